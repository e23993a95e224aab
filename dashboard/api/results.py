"""What any timetable offers under /api/v1: its files, its report and its rooms."""

from functools import partial

from flask import Response

from dashboard.actions import downloads
from dashboard.actions.timetable_view import SOURCE, find_source, find_view
from dashboard.api.answers import ReportSchema, RoomUseSchema
from dashboard.api.parsing import FILE, ApiBlueprint
from dashboard.api.requests import endings_of
from solver import Report, report
from solver.export.registry import DOOR_LIST_FORMATS, TIMETABLE_FORMATS, timetable_format
from solver.export.room_use import RoomUse, room_use

blueprint = ApiBlueprint("api_results", __name__, description="Of a run's best, or of a version.")


@blueprint.route(f"{SOURCE}/timetable.<ending>")
@blueprint.doc(summary=f"Download the timetable, as {endings_of(TIMETABLE_FORMATS)}")
@blueprint.response(200, FILE, content_type="application/octet-stream")
def timetable(kind: str, key: int, ending: str) -> Response:
    timetable_format(f"timetable.{ending}")
    return downloads.timetable_response(find_source(kind, key), ending)


@blueprint.route(f"{SOURCE}/report")
@blueprint.response(200, ReportSchema)
def who_is_affected(kind: str, key: int) -> Report:
    """Read what the timetable means for students, and the rules that it breaks"""
    view = find_view(kind, key)
    return report(view.problem, view.timetable)


@blueprint.route(f"{SOURCE}/report.csv")
@blueprint.response(200, FILE, content_type="text/csv")
def report_table(kind: str, key: int) -> Response:
    """Download the report, with a row for each person affected"""
    return downloads.export_of(find_source(kind, key), downloads.report_response)


@blueprint.route(f"{SOURCE}/clashes.csv")
@blueprint.response(200, FILE, content_type="text/csv")
def clashes(kind: str, key: int) -> Response:
    """Download who has two exams at once"""
    return downloads.export_of(find_source(kind, key), downloads.clashes_response)


@blueprint.route(f"{SOURCE}/rooms")
@blueprint.response(200, RoomUseSchema(many=True))
def rooms(kind: str, key: int) -> list[RoomUse]:
    """Read each room's exams and seats in each period"""
    view = find_view(kind, key)
    return room_use(view.problem, view.timetable)


@blueprint.route(f"{SOURCE}/doors.<ending>")
@blueprint.doc(summary=f"Download the door lists, as {endings_of(DOOR_LIST_FORMATS)}")
@blueprint.response(200, FILE, content_type="application/octet-stream")
def doors(kind: str, key: int, ending: str) -> Response:
    return downloads.export_of(
        find_source(kind, key), partial(downloads.doors_response, ending=ending)
    )
