"""Requests for rules: a contact sends them, and the office answers."""

from typing import NamedTuple

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.loaded import current_problem
from dashboard.actions.seasons import contacts
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.rule_reading import PRIORITIES, effect_words, reading_of
from dashboard.actions.timetable_view import draft_view
from dashboard.pages.seasons import SEASON, flash_outcome
from dashboard.web.context import db, me
from solver import InputError
from store.db.tables import Role, RuleRequest, Season
from store.errors import ConflictError
from store.people.access import role_in

blueprint = Blueprint("season_requests", __name__, url_prefix=f"{SEASON}/requests")
blueprint.add_app_template_global(contacts.standing_of)

EFFECTS_AT_ONCE = 8  # each one judges the whole draft


class Effect(NamedTuple):
    sentences: list[str]
    style: str  # of its notice
    is_possible: bool = True


@blueprint.get("")
def index(season_id: int) -> str:
    season = open_season(season_id, Role.CONTACT)
    requests, problem = contacts.requests_of(season), current_problem(season).problem
    readings = {each.id: reading_of(problem, each.rule) for each in requests}
    if role_in(season, me()) == Role.CONTACT:
        return render_template(
            "seasons/own_requests.html",
            season=season,
            exams=contacts.own_exams(season),
            requests=requests,
            readings=readings,
            PRIORITIES=PRIORITIES,
        )
    waiting = contacts.waiting_requests(season)
    asked = [each for each in waiting if each.id == request.args.get("effect", type=int)]
    return render_template(
        "seasons/requests.html",
        season=season,
        draft=draft_view(season),
        waiting=waiting,
        decided=[each for each in requests if each not in waiting],
        readings=readings,
        effects={each.id: _effect(season, each) for each in waiting[:EFFECTS_AT_ONCE] + asked},
    )


@blueprint.post("/<int:request_id>")
def decide(season_id: int, request_id: int) -> ResponseReturnValue:
    season, reply = open_season(season_id, Role.EDITOR), request.form.get("reply", "")
    try:
        if request.form["answer"] == "accept":
            flash_outcome(contacts.accept(season, request_id, reply))
        else:
            declined = contacts.decline(season, request_id, reply)
            flash(f"You declined {declined.author.name}'s request.")
    except (InputError, ConflictError) as error:
        db().rollback()
        flash(str(error), "bad")
    return redirect(url_for(".index", season_id=season_id))


def _effect(season: Season, asked: RuleRequest) -> Effect:
    try:
        outcome = contacts.effect_of(season, asked)
    except InputError as error:
        return Effect(["It no longer fits the season's data.", *error.faults], "bad", False)
    style = "warning" if outcome.effect or outcome.warnings else ""
    return Effect(effect_words(season, outcome), style)
