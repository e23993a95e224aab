"""/api/v1/runs"""

from typing import Any

from flask import Response

from dashboard.api.schemas import ApiBlueprint, NewRunSchema, RunSchema
from dashboard.context import db, me
from dashboard.downloads import timetable_response
from solver import Settings
from store import runs
from store.access import find_instance, find_run
from store.tables import Run

blueprint = ApiBlueprint("api_runs", __name__, description="Searches and their timetables.")

FILE = {"type": "string", "format": "binary"}


@blueprint.route("/runs", methods=["POST"])
@blueprint.arguments(NewRunSchema)
@blueprint.response(201, RunSchema)
def start(asked: dict[str, Any]) -> Run:
    """Start a run"""
    instance = find_instance(db(), me(), asked.pop("instance"))
    run = runs.add_run(db(), me(), instance, Settings.parse(**asked))
    db().commit()
    return run


@blueprint.route("/runs/<int:run_id>")
@blueprint.response(200, RunSchema)
def show(run_id: int) -> Run:
    """Read a run's state, progress and best score"""
    return find_run(db(), me(), run_id)


@blueprint.route("/runs/<int:run_id>/timetable.<ending>")
@blueprint.response(200, FILE, content_type="application/octet-stream")
def timetable(run_id: int, ending: str) -> Response:
    """Download the best timetable so far, as csv or sol"""
    return timetable_response(find_run(db(), me(), run_id), ending)


@blueprint.route("/runs/<int:run_id>/<any(cancel, pause, resume):action>", methods=["POST"])
@blueprint.response(200, RunSchema)
def control(run_id: int, action: str) -> Run:
    """Cancel, pause or resume a run; it keeps its best timetable"""
    run = find_run(db(), me(), run_id)
    runs.CONTROLS[action](db(), run)
    db().commit()
    return run
