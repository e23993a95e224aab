"""/api/v1/seasons: a season's tables, the changes to them, and its history."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from flask import Response, jsonify, request

from dashboard.actions.downloads import workbook_response
from dashboard.actions.loaded import current_problem, state_of
from dashboard.actions.seasons import editing, undoing
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.recording import Outcome
from dashboard.api import season_shapes as shapes
from dashboard.api.answers import LISTED_AT_ONCE
from dashboard.api.parsing import FILE, ApiBlueprint
from dashboard.api.requests import ListingSchema
from dashboard.api.seasons import SEASON
from dashboard.web.context import db
from dashboard.web.heavy.pool import READING, as_export, heavy
from solver import InputError
from solver.export.problem_tables import problem_tables
from solver.export.workbook import XLSX_TYPE
from solver.season.data import schema_of
from solver.season.finding import find_rows
from solver.season.sentences import describe_edit
from solver.season.typed_change import Change
from store.db.tables import HistoryEntry, Role
from store.errors import NotFoundError
from store.seasons.history import entries_of

blueprint = ApiBlueprint("api_season_data", __name__, description="A season's data and history.")

ROWS = {"type": "array", "items": {"type": "object", "additionalProperties": {"type": "string"}}}
MOST_KEPT_SHOWN = 100


@blueprint.route(f"{SEASON}/tables/<table>")
@blueprint.arguments(shapes.RowFilterSchema, location="query")
@blueprint.response(200, ROWS)
def rows(asked: dict[str, Any], season_id: int, table: str) -> Response:
    """Read a table's rows; the header Season-Revision says of which revision"""
    season = open_season(season_id)
    try:
        schema_of(table)
    except InputError as error:
        raise NotFoundError(str(error)) from None
    found = find_rows(state_of(season).data, table, asked["q"], asked["student"])
    response = jsonify(list(islice(found, asked["limit"])))
    response.headers["Season-Revision"] = str(season.revision)
    return response


@blueprint.route(f"{SEASON}/problem.xlsx")
@blueprint.response(200, FILE, content_type=XLSX_TYPE)
def workbook(season_id: int) -> Response:
    """Download the current data as a clean workbook"""
    season = open_season(season_id)
    return as_export(
        lambda: workbook_response(problem_tables(current_problem(season).problem), season.name),
        season.stamp,
    )


@blueprint.route(f"{SEASON}/changes", methods=["POST"])
@blueprint.arguments(shapes.ChangesSchema)
@blueprint.response(200, shapes.OutcomeSchema)
def change(asked: dict[str, Any], season_id: int) -> Outcome:
    """Add, update and remove rows; 409 if someone has changed the same cells since the base"""
    changes = [
        Change(each["table"], each["add"], each["update"], each["remove"])
        for each in (asked, *asked["also"])
    ]
    season = open_season(season_id, Role.EDITOR)
    return editing.change(season, asked["base"], changes, is_preview=asked["preview"])


@blueprint.route(f"{SEASON}/files", methods=["POST"])
@blueprint.arguments(shapes.FilesSchema, location="files")
@blueprint.response(200, shapes.FilesOutcomeSchema)
@heavy(READING)
def bring_in(asked: dict[str, Any], season_id: int) -> dict[str, Any]:
    """Bring in newer files, keeping edits made by hand; 409 while a near miss has no answer"""
    season = open_season(season_id, Role.EDITOR)
    outcome, update = editing.bring_in(season, request.files.getlist("files"), asked)
    return vars(outcome) | {
        "tables": outcome.tables,
        "near_misses": [
            each._asdict() | {"question": each.question} for each in update.near_misses
        ],
        "kept": list(map(describe_edit, update.withheld[:MOST_KEPT_SHOWN])),
    }


@blueprint.route(f"{SEASON}/history")
@blueprint.arguments(ListingSchema, location="query")
@blueprint.response(200, shapes.EntrySchema(many=True))
def history(listing: dict[str, int], season_id: int) -> Sequence[HistoryEntry]:
    """List the entries of its history, newest first"""
    query = entries_of(open_season(season_id)).where(HistoryEntry.number < listing["before"])
    return db().scalars(query.order_by(HistoryEntry.number.desc()).limit(LISTED_AT_ONCE)).all()


@blueprint.route(f"{SEASON}/history/<int:number>/undo", methods=["POST"])
@blueprint.arguments(shapes.AnywaySchema)
@blueprint.response(200, shapes.OutcomeSchema)
def undo(asked: dict[str, bool], season_id: int, number: int) -> Outcome:
    """Undo an entry; 409 if that would take back a later change too"""
    return undoing.undo(open_season(season_id, Role.EDITOR), number, asked["anyway"])
