"""A season's searches, and the timetables that it has kept."""

from collections.abc import Mapping, Sequence
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions import versioning
from dashboard.actions.seasons import drafting
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.submissions import as_asked
from dashboard.actions.timetable_view import draft_view
from dashboard.actions.waiting import forecasts
from dashboard.pages.listing import current_page
from dashboard.pages.run_form import asked_in_form, move_cost_in_form
from dashboard.pages.seasons import SEASON, address_of
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import READING, heavy
from solver import InputError
from store.db.tables import Instance, Role, Run, Season, Version
from store.people.access import find_run, visible_runs, visible_versions

blueprint = Blueprint("searching", __name__, url_prefix=SEASON)

VERSIONS_SHOWN = 100


@blueprint.get("/search")
def form(season_id: int) -> str:
    typed: dict[str, Any] = {}
    if original := request.args.get("copy", type=int):
        asked = as_asked(find_run(db(), me(), original))
        typed = asked | {"other_time": asked["time"]}
    return search_page(open_season(season_id), typed)


@blueprint.post("/search")
def start(season_id: int) -> ResponseReturnValue:
    season = open_season(season_id, Role.EDITOR)
    try:
        run = drafting.search(season, asked_in_form())
    except InputError as error:
        return search_page(season, request.form, search=error.faults), 400
    return redirect(url_for("runs.show", run_id=run.id))


@blueprint.post("/mend")
def mend(season_id: int) -> ResponseReturnValue:
    season = open_season(season_id, Role.EDITOR)
    try:
        run = drafting.mend(season, request.form.get("time"), move_cost_in_form())
    except InputError as error:
        return search_page(season, {}, mend=error.faults), 400
    return redirect(url_for("runs.show", run_id=run.id))


@blueprint.post("/draft/<int:version_id>")
def use_as_draft(season_id: int, version_id: int) -> ResponseReturnValue:
    drafting.use_as_draft(season := open_season(season_id, Role.EDITOR), version_id)
    flash("That timetable is now the draft. You can undo this in the history.")
    return redirect(address_of(season))


@blueprint.post("/timetables")
@heavy(READING)
def upload(season_id: int) -> ResponseReturnValue:
    return check_timetable(drafting.snapshot(open_season(season_id, Role.EDITOR)))


def check_timetable(instance: Instance) -> ResponseReturnValue:
    season = instance.season
    try:
        version = versioning.store_timetable(instance.id, request.files.get("file"))
    except InputError as error:
        return search_page(season, {}, timetable=error.faults), 400
    if season.draft_id != version.id:
        pair = [f"timetables/{version.id}", f"seasons/{season.id}"]
        return redirect(url_for("versions.compare", of=pair))
    flash("It is now the draft. Start a search to see whether there is a better timetable.")
    return redirect(url_for("results.who_is_affected", kind="seasons", key=season.id))


def search_page(season: Season, typed: Mapping[str, Any], **faults: Sequence[str]) -> str:
    """`faults` are by form."""
    db().rollback()
    is_own = Instance.season_id == season.id
    page = current_page(visible_runs(me()).where(is_own).order_by(Run.id.desc()))
    versions = visible_versions(me()).where(is_own).order_by(Version.id.desc())
    return render_template(
        "seasons/search.html",
        season=season,
        draft=draft_view(season),
        versions=db().scalars(versions.limit(VERSIONS_SHOWN)).all(),
        page=page,
        ahead=forecasts(page.rows),
        typed=typed,
        faults=faults,
    )
