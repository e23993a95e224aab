"""/api/v1/runs"""

from typing import Any

from dashboard.actions import changes
from dashboard.actions.seasons import drafting
from dashboard.actions.submissions import as_asked, submit_run
from dashboard.api.answers import LISTED_AT_ONCE, RunSchema, describe_runs
from dashboard.api.parsing import ApiBlueprint
from dashboard.api.requests import ListingSchema, MoreTimeSchema, NewRunSchema, RunChangesSchema
from dashboard.web.context import db, me
from store.db.tables import Role, Run
from store.people.access import find_run, visible_runs

blueprint = ApiBlueprint("api_runs", __name__, description="Searches and their timetables.")


@blueprint.route("/runs", methods=["POST"])
@blueprint.arguments(NewRunSchema)
@blueprint.response(201, RunSchema)
def start(asked: dict[str, Any]) -> dict[str, Any]:
    """Start a run; that of a season becomes its draft when it finishes"""
    if "season" in asked:
        return _describe(drafting.search(drafting.open_season(asked["season"], Role.EDITOR), asked))
    return _describe(submit_run(asked["instance"], asked))


@blueprint.route("/runs")
@blueprint.arguments(ListingSchema, location="query")
@blueprint.response(200, RunSchema(many=True))
def index(listing: dict[str, int]) -> list[dict[str, Any]]:
    """List runs, newest first"""
    query = visible_runs(me()).where(Run.id < listing["before"]).order_by(Run.id.desc())
    return describe_runs(db().scalars(query.limit(LISTED_AT_ONCE)).all())


@blueprint.route("/runs/<int:run_id>")
@blueprint.response(200, RunSchema)
def show(run_id: int) -> dict[str, Any]:
    """Read a run's state, progress and best score"""
    return _describe(find_run(db(), me(), run_id))


@blueprint.route("/runs/<int:run_id>/<any(cancel, pause, resume):action>", methods=["POST"])
@blueprint.response(200, RunSchema)
def control(run_id: int, action: str) -> dict[str, Any]:
    """Cancel, pause or resume a run; it keeps its best timetable"""
    return _describe(changes.control_run(run_id, action))


@blueprint.route("/runs/<int:run_id>/extend", methods=["POST"])
@blueprint.arguments(MoreTimeSchema)
@blueprint.response(200, RunSchema)
def extend(asked: dict[str, Any], run_id: int) -> dict[str, Any]:
    """Give more time to a run that has ended"""
    return _describe(changes.extend_run(run_id, asked["time"]))


@blueprint.route("/runs/<int:run_id>/copy", methods=["POST"])
@blueprint.arguments(RunChangesSchema)
@blueprint.response(201, RunSchema)
def copy(asked: dict[str, Any], run_id: int) -> dict[str, Any]:
    """Start a new run like this one, with changes"""
    run = find_run(db(), me(), run_id)
    return _describe(submit_run(asked.get("instance", run.instance_id), as_asked(run) | asked))


@blueprint.route("/runs/<int:run_id>", methods=["DELETE"])
@blueprint.response(204)
def delete(run_id: int) -> None:
    """Delete a run and its timetable"""
    changes.delete_run(run_id)


def _describe(run: Run) -> dict[str, Any]:
    return describe_runs([run])[0]
