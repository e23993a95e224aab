"""The list of runs, and one run's live page."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from dashboard.context import db, me
from dashboard.pages.listing import current_page
from store import runs
from store.access import find_run, visible_runs
from store.errors import ConflictError
from store.tables import Run
from store.workers import live_workers

blueprint = Blueprint("runs", __name__)


@blueprint.get("/")
def index() -> str:
    page = current_page(visible_runs(me()).order_by(Run.id.desc()))
    return render_template("runs.html", page=page, has_workers=bool(live_workers(db())))


@blueprint.get("/runs/<int:run_id>")
def show(run_id: int) -> str:
    run = find_run(db(), me(), run_id)
    return render_template("run.html", run=run, has_workers=bool(live_workers(db())))


@blueprint.post("/runs/<int:run_id>/<any(cancel, pause, resume):action>")
def control(run_id: int, action: str) -> ResponseReturnValue:
    try:
        runs.CONTROLS[action](db(), find_run(db(), me(), run_id))
    except ConflictError as error:  # the run ended while the page was open
        flash(str(error))
    db().commit()
    return redirect(url_for(".show", run_id=run_id))
