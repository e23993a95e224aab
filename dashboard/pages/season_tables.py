"""A season's data: its tables, its dates and newer files. The pages' scripts use the API."""

from collections import Counter

from flask import Blueprint, render_template

from dashboard.actions.loaded import state_of
from dashboard.actions.seasons.drafting import open_season
from dashboard.pages.seasons import SEASON
from solver.export.listing import day_label
from solver.season.to_problem import periods_of
from store.db.tables import Role

blueprint = Blueprint("season_tables", __name__)

SHOWN_TABLES = "exams, students, enrolments, together, rooms, bookings"


@blueprint.get(f"{SEASON}/tables/<any({SHOWN_TABLES}):table>")
def show(season_id: int, table: str) -> str:
    return render_template(f"seasons/tables/{table}.html", season=open_season(season_id))


@blueprint.get(f"{SEASON}/dates")
def dates(season_id: int) -> str:
    data = state_of(season := open_season(season_id)).data
    sessions = periods_of(data) if ("sessions",) in data["settings"] else ()
    days = Counter(day_label(period) for period in sessions if not period.start)
    return render_template("seasons/dates.html", season=season, undated_days=days)


@blueprint.get(f"{SEASON}/files")
def files(season_id: int) -> str:
    return render_template("seasons/files.html", season=open_season(season_id, Role.EDITOR))
