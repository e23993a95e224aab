"""The list of seasons, and a season's overview."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Select

from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.managing import scenarios_of
from dashboard.actions.seasons.overview import Overview, open_runs
from dashboard.actions.seasons.recording import Outcome
from dashboard.actions.waiting import forecasts
from dashboard.pages.listing import current_page
from dashboard.web.context import db, me
from solver.scoring.report import HARDSHIPS
from store.db.tables import HistoryEntry, Role, Season
from store.people.access import role_in, visible_seasons
from store.seasons.history import entries_of
from store.seasons.what_ifs import what_ifs_of

blueprint = Blueprint("seasons", __name__)

SEASON = "/seasons/<int:season_id>"
ENTRIES_SHOWN = 5
SENTENCES_FLASHED = 5  # they travel in a cookie


@blueprint.get("/")
def index() -> str:
    page = current_page(visible_seasons(me()).order_by(Season.id.desc()))
    staffed = [season for season in page.rows if role_in(season, me()) != Role.CONTACT]
    running = {season.id: open_runs(season) for season in staffed}
    latest = {season.id: db().scalar(_newest_first(season).limit(1)) for season in staffed}
    return render_template("seasons/index.html", page=page, running=running, latest=latest)


@blueprint.get(SEASON)
def show(season_id: int) -> ResponseReturnValue:
    season = open_season(season_id, Role.CONTACT)
    if role_in(season, me()) == Role.CONTACT:
        return redirect(address_of(season, "requests"))
    overview = Overview(season)
    return render_template(
        "seasons/overview.html",
        season=season,
        overview=overview,
        ahead=forecasts(overview.runs),
        entries=db().scalars(_newest_first(season).limit(ENTRIES_SHOWN)).all(),
        scenarios=scenarios_of(season),
        what_if=db().scalar(what_ifs_of(season).limit(1)),
        HARDSHIPS=HARDSHIPS,
    )


@blueprint.app_template_global()
def address_of(season: Season, page: str = "") -> str:
    return url_for("seasons.show", season_id=season.id) + (f"/{page}" if page else "")


def flash_outcome(outcome: Outcome) -> None:
    flash(f"You {outcome.summary}.")
    for sentence in (*outcome.effect, *outcome.warnings)[:SENTENCES_FLASHED]:
        flash(sentence, "warning")


def _newest_first(season: Season) -> Select[HistoryEntry]:
    return entries_of(season).order_by(HistoryEntry.number.desc())
