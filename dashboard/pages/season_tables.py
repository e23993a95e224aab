"""A season's data: its tables, its dates and newer files. The pages' scripts use the API."""

from flask import Blueprint, render_template

from dashboard.actions.seasons.drafting import open_season
from dashboard.pages.seasons import SEASON
from store.db.tables import Role

blueprint = Blueprint("season_tables", __name__)


@blueprint.get(f"{SEASON}/tables/<any(exams, students, enrolments, together, rooms):table>")
def show(season_id: int, table: str) -> str:
    return render_template(f"seasons/tables/{table}.html", season=open_season(season_id))


@blueprint.get(f"{SEASON}/dates")
def dates(season_id: int) -> str:
    return render_template("seasons/dates.html", season=open_season(season_id))


@blueprint.get(f"{SEASON}/files")
def files(season_id: int) -> str:
    return render_template("seasons/files.html", season=open_season(season_id, Role.EDITOR))
