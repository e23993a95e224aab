"""A season's name and people, its scenarios, the next term, and deleting it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.loaded import current_problem
from dashboard.actions.seasons import managing
from dashboard.actions.seasons.contacts import department_of
from dashboard.actions.seasons.drafting import open_season
from dashboard.pages.seasons import SEASON, address_of
from dashboard.web.context import db
from solver import InputError
from store.db.tables import Role
from store.errors import ConflictError
from store.people import accounts

blueprint = Blueprint("season_settings", __name__, url_prefix=SEASON)


@blueprint.get("/settings")
def form(season_id: int) -> str:
    season = open_season(season_id)
    problem = current_problem(season).problem
    others = (each for each in accounts.everyone(db()) if each.id != season.owner_id)
    return render_template(
        "seasons/settings.html",
        season=season,
        scenarios=managing.scenarios_of(season),
        people=[each.name for each in others if not each.is_disabled],
        departments=sorted({department_of(exam) for exam in problem.exams} - {""}),
        is_dated=bool(problem.periods[0].start),
    )


@blueprint.post("/name")
def rename(season_id: int) -> ResponseReturnValue:
    managing.rename(season := open_season(season_id, Role.EDITOR), request.form.get("name", ""))
    flash("It is renamed.")
    return redirect(address_of(season, "settings"))


@blueprint.post("/<any(share, unshare):action>")
def share(season_id: int, action: str) -> ResponseReturnValue:
    managing.share(season := open_season(season_id, Role.OWNER), action == "share")
    return redirect(address_of(season, "settings"))


@blueprint.post("/members")
def give_role(season_id: int) -> ResponseReturnValue:
    season, typed = open_season(season_id, Role.OWNER), request.form
    name, role = typed.get("person", ""), typed.get("role") or None
    with _faults_flashed():
        if role == Role.CONTACT and not typed.getlist("departments"):
            flash(
                f"{name} has no department, so sees only exams that name them as staff.", "warning"
            )
        managing.give_role(season, name, role, typed.getlist("departments"))
    return redirect(address_of(season, "settings"))


@blueprint.post("/scenarios")
def start_scenario(season_id: int) -> ResponseReturnValue:
    season = open_season(season_id, Role.EDITOR)
    return redirect(address_of(managing.start_scenario(season, request.form.get("scenario", ""))))


@blueprint.post("/next")
def start_next_term(season_id: int) -> ResponseReturnValue:
    season, typed = open_season(season_id, Role.EDITOR), request.form
    with _faults_flashed():
        first_day = typed.get("first_day", type=date.fromisoformat)
        new, notes = managing.start_next_term(season, typed.get("next_name", ""), first_day)
        for note in notes:
            flash(note, "warning")
        return redirect(address_of(new))
    return redirect(address_of(season, "settings"))


@blueprint.post("/delete")
def delete(season_id: int) -> ResponseReturnValue:
    season = open_season(season_id, Role.EDITOR)
    parent, settings = season.parent, address_of(season, "settings")
    with _faults_flashed():
        managing.delete_season(season_id)
        flash("It is deleted, with its student data, its searches and its timetables.")
        return redirect(address_of(parent) if parent else url_for("seasons.index"))
    return redirect(settings)


@contextmanager
def _faults_flashed() -> Iterator[None]:
    try:
        yield
    except (InputError, ConflictError) as error:
        db().rollback()
        flash(str(error), "bad")
