"""/api/v1/batches"""

from typing import Any

from flask import Response

from dashboard.actions import changes, downloads
from dashboard.actions.seasons.drafting import search_in_batch
from dashboard.api.answers import LISTED_AT_ONCE, BatchSchema, describe_runs, describe_summary
from dashboard.api.parsing import FILE, ApiBlueprint
from dashboard.api.requests import BestSchema, ListingSchema, NewBatchSchema, ZipSchema
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import as_export
from store.db.tables import Batch
from store.people.access import find_batch, visible_batches
from store.records.batches import ranked_runs, summaries

blueprint = ApiBlueprint("api_batches", __name__, description="Many runs, submitted at once.")


@blueprint.route("/batches", methods=["POST"])
@blueprint.arguments(NewBatchSchema)
@blueprint.response(201, BatchSchema)
def start(asked: dict[str, Any]) -> dict[str, Any]:
    """Start a run for every instance, engine, seed and variant"""
    return _describe(search_in_batch(asked))


@blueprint.route("/batches")
@blueprint.arguments(ListingSchema, location="query")
@blueprint.response(200, BatchSchema(many=True))
def index(listing: dict[str, int]) -> list[dict[str, Any]]:
    """List batches, newest first"""
    query = visible_batches(me()).where(Batch.id < listing["before"]).order_by(Batch.id.desc())
    listed = db().scalars(query.limit(LISTED_AT_ONCE)).all()
    return list(map(describe_summary, summaries(db(), me(), listed)))


@blueprint.route("/batches/<int:batch_id>")
@blueprint.response(200, BatchSchema)
def show(batch_id: int) -> dict[str, Any]:
    """Read a batch and its ranked runs"""
    return _describe(find_batch(db(), me(), batch_id))


@blueprint.route("/batches/<int:batch_id>/timetable.<ending>")
@blueprint.arguments(BestSchema, location="query")
@blueprint.response(200, FILE, content_type="application/octet-stream")
def best(which: dict[str, int | None], batch_id: int, ending: str) -> Response:
    """Download the best timetable so far"""
    run = downloads.best_of(find_batch(db(), me(), batch_id), which["instance"])
    return downloads.timetable_response(run, ending)


@blueprint.route("/batches/<int:batch_id>/timetables.zip")
@blueprint.arguments(ZipSchema, location="query")
@blueprint.response(200, FILE, content_type="application/zip")
def everything(wanted: dict[str, str], batch_id: int) -> Response:
    """Download every timetable so far, with summary.csv"""
    batch = find_batch(db(), me(), batch_id)
    return as_export(lambda: downloads.zip_response(batch, wanted["format"]))


@blueprint.route("/batches/<int:batch_id>/<any(cancel, pause, resume):action>", methods=["POST"])
@blueprint.response(200, BatchSchema)
def control(batch_id: int, action: str) -> dict[str, Any]:
    """Cancel, pause or resume the runs that have not ended"""
    return _describe(changes.control_batch(batch_id, action))


@blueprint.route("/batches/<int:batch_id>", methods=["DELETE"])
@blueprint.response(204)
def delete(batch_id: int) -> None:
    """Delete a batch and its runs"""
    changes.delete_batch(batch_id)


def _describe(batch: Batch) -> dict[str, Any]:
    (summary,) = summaries(db(), me(), [batch])
    return describe_summary(summary) | {"runs": describe_runs(ranked_runs(db(), me(), batch))}
