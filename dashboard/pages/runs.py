"""The list of runs, and one run's live page."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions import changes
from dashboard.actions.comparison import changes_between
from dashboard.actions.seasons.catching_up import catch_up
from dashboard.actions.timetable_view import view_of
from dashboard.actions.waiting import forecasts
from dashboard.pages.listing import current_page
from dashboard.web.context import db, me
from solver import InputError
from solver.editing.overview import overview
from solver.scoring.report import HARDSHIPS
from store.db.tables import Batch, Run, State, Version
from store.errors import ConflictError
from store.people.access import find_run, visible_batches, visible_runs, visible_versions
from store.queue.slices import waits_for_compiler
from store.records.batches import summaries
from store.seasons.drafts import draft_of

blueprint = Blueprint("runs", __name__)

BATCHES_ON_TOP = 6


@blueprint.get("/runs")
def index() -> str:
    page = current_page(visible_runs(me()).order_by(Run.id.desc()))
    newest = visible_batches(me()).order_by(Batch.id.desc()).limit(BATCHES_ON_TOP)
    on_top = summaries(db(), me(), db().scalars(newest).all()) if page.number == 1 else []
    return render_template(
        "runs/runs.html", page=page, summaries=on_top, ahead=forecasts(page.rows)
    )


@blueprint.get("/runs/<int:run_id>")
def show(run_id: int) -> str:
    run = find_run(db(), me(), run_id)
    if run.state == State.FINISHED and run.replaces_draft is not None:
        catch_up()  # it has ended this moment, and the page will not be fetched again
    draft, versions = draft_of(db(), run.instance.season), visible_versions(me())
    origin = db().scalar(versions.where(Version.id == run.origin_id)) if run.origin_id else None
    # An open run's page is fetched every second, so it does not load the problem.
    view = view_of(run) if run.score and not run.state.is_open else None
    return render_template(
        "runs/run.html",
        run=run,
        ahead=forecasts([run]),
        waits_for_compiler=waits_for_compiler(db(), run),
        origin=origin,
        changes=changes_between(view_of(origin), view) if origin and view else None,
        view=view,
        is_draft=bool(
            view and draft and draft.run_id == run.id and view_of(draft).timetable == view.timetable
        ),
        overview=overview(view.loaded.edit_context, view.timetable) if view else None,
        hardship_titles=HARDSHIPS,
    )


@blueprint.post("/runs/<int:run_id>/<any(cancel, pause, resume, extend):action>")
def control(run_id: int, action: str) -> ResponseReturnValue:
    try:
        if action == "extend":
            changes.extend_run(run_id, request.form.get("time", ""))
        else:
            changes.control_run(run_id, action)
    except (ConflictError, InputError) as error:
        flash(str(error), "bad")
    return redirect(url_for(".show", run_id=run_id))


@blueprint.post("/runs/<int:run_id>/delete")
def delete(run_id: int) -> ResponseReturnValue:
    changes.delete_run(run_id)
    flash(f"Run {run_id} is deleted.")
    return redirect(url_for(".index"))
