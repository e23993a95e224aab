"""A season's rules as sentences, and what the rule builder asks the server."""

from typing import Any

from flask import Blueprint, render_template, request

from dashboard.actions.loaded import state_of
from dashboard.actions.seasons import contacts, editing, priorities, rule_choices, rule_reading
from dashboard.actions.seasons.drafting import open_season
from dashboard.pages.seasons import SEASON
from dashboard.web.context import me
from solver import InputError
from solver.costs.registry import MAY_BE_HARD
from solver.read.tables.rules import COLUMNS
from solver.season.cells import read_cells
from solver.season.typed_change import Change
from store.db.tables import Role, Season
from store.people.access import role_in

blueprint = Blueprint("season_rules", __name__, url_prefix=f"{SEASON}/rules")


@blueprint.get("")
def index(season_id: int) -> str:
    season = open_season(season_id)
    state = state_of(season)
    boxes = priorities.weight_boxes(state.built.problem)
    return render_template(
        "seasons/rules.html",
        season=season,
        groups=rule_reading.grouped_rules(season),
        cross_listings=rule_reading.cross_listing_rules(season),
        presets=rule_choices.presets(state.built.problem),
        waiting=len(contacts.waiting_requests(season)),
        boxes=boxes,
        priorities=priorities.plain_priorities(state.built.problem, boxes),
        stated=priorities.stated_weights(state.data),
        MAY_BE_HARD=MAY_BE_HARD,
        PRIORITIES=rule_reading.PRIORITIES,
        OPEN_GROUPS=(rule_reading.FOR_REVIEW, rule_reading.IN_NEED),
    )


@blueprint.get("/choices")
def choices(season_id: int) -> dict[str, Any]:
    season = open_season(season_id, Role.CONTACT)
    if role_in(season, me()) == Role.CONTACT:
        return rule_choices.contact_choices(season)
    return rule_choices.office_choices(season)


@blueprint.post("/reading")
def reading(season_id: int) -> dict[str, Any]:
    """A rule that is half built is no error, so its fault is an ordinary answer."""
    season = open_season(season_id, Role.CONTACT)
    is_contact = role_in(season, me()) == Role.CONTACT
    read = rule_reading.read_request_back if is_contact else rule_reading.read_back
    try:
        found = read(season, _cells())
    except InputError as error:
        return {"fault": str(error)}
    return {"sentence": found.sentence, "lines": found.covers}


@blueprint.post("/effect")
def effect(season_id: int) -> dict[str, Any]:
    season = open_season(season_id, Role.EDITOR)
    try:
        return {"sentence": "If it is saved", "lines": _effect(season, request.form.get("id", ""))}
    except InputError as error:
        return {"fault": str(error)}


def _effect(season: Season, key: str) -> list[str]:
    change = Change("rules", add=[_cells()])
    if key:
        change = Change("rules", update=[_cells() | {"id": key, "review": ""}])
    outcome = editing.change(season, season.revision, [change], is_preview=True)
    return rule_reading.effect_words(season, outcome)


def _cells() -> dict[str, str]:
    return read_cells("rules", {column: request.form.get(column, "") for column in COLUMNS})
