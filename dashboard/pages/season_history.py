"""Who changed what in a season, and undoing it."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.seasons import undoing
from dashboard.actions.seasons.drafting import open_season
from dashboard.pages.listing import current_page
from dashboard.pages.seasons import SEASON, flash_outcome
from dashboard.web.context import db
from solver.season.sentences import count_by_table
from store.db.tables import HistoryEntry, Role, Season
from store.errors import ConflictError
from store.seasons.history import edits_of, entries_of, find_entry

blueprint = Blueprint("season_history", __name__, url_prefix=f"{SEASON}/history")


@blueprint.get("")
def index(season_id: int) -> str:
    season = open_season(season_id)
    page = current_page(entries_of(season).order_by(HistoryEntry.number.desc()))
    return render_template(
        "seasons/history.html", season=season, page=page, final=undoing.CANNOT_BE_UNDONE
    )


@blueprint.get("/<int:number>")
def show(season_id: int, number: int) -> str:
    return _entry_page(open_season(season_id), number)


@blueprint.post("/<int:number>/undo")
def undo(season_id: int, number: int) -> ResponseReturnValue:
    season = open_season(season_id, Role.EDITOR)
    try:
        flash_outcome(undoing.undo(season, number, "anyway" in request.form))
    except ConflictError as error:
        db().rollback()
        return _entry_page(season, number, str(error)), 409
    return redirect(url_for(".index", season_id=season_id))


def _entry_page(season: Season, number: int, refusal: str = "") -> str:
    entry = find_entry(db(), season, number)
    return render_template(
        "seasons/entry.html",
        season=season,
        entry=entry,
        tables=count_by_table(edits_of(entry)),
        refusal=refusal,
        may_insist=refusal.endswith(undoing.ANYWAY),
        final=undoing.CANNOT_BE_UNDONE,
    )
