"""/api/v1/seasons: a season's members, and its contacts' requests."""

from collections.abc import Sequence
from typing import Any

from dashboard.actions.seasons import contacts, managing
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.recording import Outcome
from dashboard.api import season_shapes as shapes
from dashboard.api.parsing import ApiBlueprint
from dashboard.api.requests import RuleSchema
from dashboard.api.seasons import SEASON
from dashboard.web.context import db
from store.db.tables import Role, RuleRequest, Season
from store.people.accounts import plain_name

blueprint = ApiBlueprint("api_season_people", __name__, description="Members and requests.")

REQUEST = f"{SEASON}/requests/<int:request_id>"


@blueprint.route(f"{SEASON}/members")
@blueprint.response(200, shapes.MemberSchema(many=True))
def members(season_id: int) -> list[dict[str, Any]]:
    """List who works in the season, its owner first"""
    return _members(open_season(season_id))


@blueprint.route(f"{SEASON}/members/<name>", methods=["PUT"])
@blueprint.arguments(shapes.RoleSchema)
@blueprint.response(200, shapes.MemberSchema)
def give_role(asked: dict[str, Any], season_id: int, name: str) -> dict[str, Any]:
    """Make someone an editor, a viewer or a contact"""
    season = open_season(season_id, Role.OWNER)
    managing.give_role(season, name, asked["role"], asked["departments"] or ())
    db().expire_all()
    return next(each for each in _members(season) if each["name"] == plain_name(name))


@blueprint.route(f"{SEASON}/members/<name>", methods=["DELETE"])
@blueprint.response(204)
def remove(season_id: int, name: str) -> None:
    """Take someone out of the season"""
    managing.give_role(open_season(season_id, Role.OWNER), name, None)


@blueprint.route(f"{SEASON}/own-exams")
@blueprint.response(200, shapes.OwnExamSchema(many=True))
def own_exams(season_id: int) -> list[dict[str, Any]]:
    """Read where the draft has a contact's own exams"""
    return contacts.own_exams(open_season(season_id, Role.CONTACT))


@blueprint.route(f"{SEASON}/requests")
@blueprint.response(200, shapes.RuleRequestSchema(many=True))
def requests(season_id: int) -> Sequence[RuleRequest]:
    """List requests, newest first; a contact gets only their own"""
    return contacts.requests_of(open_season(season_id, Role.CONTACT))


@blueprint.route(f"{SEASON}/requests", methods=["POST"])
@blueprint.arguments(RuleSchema)
@blueprint.response(201, shapes.RuleRequestSchema)
def send(asked: dict[str, Any], season_id: int) -> RuleRequest:
    """As a contact, ask for a rule about your own exams"""
    return contacts.send_request(open_season(season_id, Role.CONTACT), asked)


@blueprint.route(f"{REQUEST}/effect")
@blueprint.response(200, shapes.OutcomeSchema)
def effect(season_id: int, request_id: int) -> Outcome:
    """See what accepting a request would do to the draft"""
    season = open_season(season_id)
    return contacts.effect_of(season, contacts.find_request(season, request_id))


@blueprint.route(f"{REQUEST}/accept", methods=["POST"])
@blueprint.arguments(shapes.ReplySchema)
@blueprint.response(200, shapes.OutcomeSchema)
def accept(asked: dict[str, str], season_id: int, request_id: int) -> Outcome:
    """Accept a request, which adds its rule"""
    return contacts.accept(open_season(season_id, Role.EDITOR), request_id, asked["reply"])


@blueprint.route(f"{REQUEST}/decline", methods=["POST"])
@blueprint.arguments(shapes.ReplySchema)
@blueprint.response(200, shapes.RuleRequestSchema)
def decline(asked: dict[str, str], season_id: int, request_id: int) -> RuleRequest:
    """Decline a request"""
    return contacts.decline(open_season(season_id, Role.EDITOR), request_id, asked["reply"])


def _members(season: Season) -> list[dict[str, Any]]:
    owner = {"name": season.owner.name, "role": Role.OWNER, "departments": []}
    others = [
        {"name": each.user.name, "role": each.role, "departments": each.departments}
        for each in season.main.members
    ]
    return [owner, *others]
