"""/api/v1/what-ifs"""

from typing import Any

from flask import Response

from dashboard.actions.seasons import what_ifs
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.recording import Outcome
from dashboard.actions.seasons.what_if_adoption import AnswerAdoption
from dashboard.actions.seasons.what_ifs import WhatIfView, open_what_if
from dashboard.api import what_if_shapes as shapes
from dashboard.api.answers import LISTED_AT_ONCE
from dashboard.api.parsing import FILE, ApiBlueprint
from dashboard.api.requests import ListingSchema
from dashboard.api.season_shapes import OutcomeSchema
from dashboard.api.seasons import SEASON
from dashboard.web.context import db
from store.db.tables import Role, WhatIf
from store.seasons.what_ifs import what_ifs_of

blueprint = ApiBlueprint(
    "api_what_ifs", __name__, description="What a season's length, rules and rooms cost students."
)

WHAT_IF = "/what-ifs/<int:what_if_id>"
ANSWER = f"{WHAT_IF}/answers/<int:number>"


@blueprint.route(f"{SEASON}/what-ifs", methods=["POST"])
@blueprint.arguments(shapes.NewWhatIfSchema)
@blueprint.response(201, shapes.WhatIfSchema)
def start(asked: dict[str, Any], season_id: int) -> dict[str, Any]:
    """Start a what-if on the season's current data; with no limit, it ends by the morning"""
    return shapes.describe(WhatIfView(what_ifs.start(open_season(season_id, Role.EDITOR), asked)))


@blueprint.route(f"{SEASON}/what-ifs")
@blueprint.arguments(ListingSchema, location="query")
@blueprint.response(200, shapes.WhatIfSchema(many=True))
def index(listing: dict[str, int], season_id: int) -> list[dict[str, Any]]:
    """List the season's what-ifs, newest first, without their answers"""
    query = what_ifs_of(open_season(season_id)).where(WhatIf.id < listing["before"])
    return [shapes.outline(WhatIfView(each)) for each in db().scalars(query.limit(LISTED_AT_ONCE))]


@blueprint.route(WHAT_IF)
@blueprint.response(200, shapes.WhatIfSchema)
def show(what_if_id: int) -> dict[str, Any]:
    """Read a what-if's state, and its answers so far"""
    return shapes.describe(open_what_if(what_if_id))


@blueprint.route(f"{WHAT_IF}/cancel", methods=["POST"])
@blueprint.response(200, shapes.WhatIfSchema)
def cancel(what_if_id: int) -> dict[str, Any]:
    """Stop a what-if; it keeps its answers so far"""
    return shapes.describe(WhatIfView(what_ifs.cancel(what_if_id)))


@blueprint.route(WHAT_IF, methods=["DELETE"])
@blueprint.response(204)
def delete(what_if_id: int) -> None:
    """Delete a what-if, with its answers and their timetables"""
    what_ifs.delete(what_if_id)


@blueprint.route(f"{ANSWER}/timetable.csv")
@blueprint.response(200, FILE, content_type="text/csv")
def timetable(what_if_id: int, number: int) -> Response:
    """Download the best timetable that was found for an answer"""
    return AnswerAdoption(open_what_if(what_if_id), number).download()


@blueprint.route(f"{ANSWER}/adopt", methods=["POST"])
@blueprint.arguments(shapes.AnswerAdoptionSchema)
@blueprint.response(200, OutcomeSchema)
def adopt(asked: dict[str, bool], what_if_id: int, number: int) -> Outcome:
    """Bring an answer's change and timetable into the season; 409 on a conflict with a later one"""
    adoption = AnswerAdoption(open_what_if(what_if_id, to_change=True), number)
    wanted, anyway = asked["timetable"], asked["anyway"]
    if asked["preview"]:
        return adoption.foreseen(with_timetable=wanted)
    return adoption.adopt(with_timetable=wanted, wins_cells=anyway, wins_draft=anyway)
