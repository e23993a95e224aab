"""/api/v1/instances"""

from collections.abc import Sequence
from typing import Any

from flask import Response, request

from dashboard.actions.downloads import workbook_response
from dashboard.actions.seasons import revisions
from dashboard.actions.uploads import preview_upload, store_upload
from dashboard.api.answers import LISTED_AT_ONCE, InstanceSchema, PreviewSchema
from dashboard.api.parsing import FILE, ApiBlueprint
from dashboard.api.requests import (
    ListingSchema,
    RevisionSchema,
    RulesSchema,
    SharingSchema,
    UploadSchema,
)
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import READING, as_export, heavy
from solver.export.problem_tables import problem_tables
from solver.export.template import template_tables
from solver.export.workbook import XLSX_TYPE
from solver.read.preview import Preview
from solver.read.tables.rules import rule_cells
from solver.read.tables.settings import weights_of
from store.db.tables import Instance
from store.people.access import find_instance, visible_instances
from store.records.instances import problem_of

blueprint = ApiBlueprint("api_instances", __name__, description="Snapshots of seasons' data.")


@blueprint.route("/instances", methods=["POST"])
@blueprint.arguments(UploadSchema, location="files")
@blueprint.response(201, InstanceSchema)
@heavy(READING)
def upload(asked: dict[str, Any]) -> Instance:
    """Upload a problem, which starts a season"""
    return store_upload(request.files.getlist("files"), asked)


@blueprint.route("/instances/preview", methods=["POST"])
@blueprint.arguments(UploadSchema, location="files")
@blueprint.response(200, PreviewSchema)
@heavy(READING)
def preview(asked: dict[str, Any]) -> Preview:
    """See how an upload would be read, and all its faults, storing nothing"""
    return preview_upload(request.files.getlist("files"), asked)


@blueprint.route("/template.xlsx")
@blueprint.response(200, FILE, content_type=XLSX_TYPE)
def template() -> Response:
    """Download a workbook to fill in"""
    return workbook_response(template_tables(), "template")


@blueprint.route("/instances")
@blueprint.arguments(ListingSchema, location="query")
@blueprint.response(200, InstanceSchema(many=True))
def index(listing: dict[str, int]) -> Sequence[Instance]:
    """List problems, newest first"""
    query = visible_instances(me()).where(Instance.id < listing["before"])
    return db().scalars(query.order_by(Instance.id.desc()).limit(LISTED_AT_ONCE)).all()


@blueprint.route("/instances/<int:instance_id>")
@blueprint.response(200, InstanceSchema)
def show(instance_id: int) -> Instance:
    """Read a problem's counts, warnings and obstacles"""
    return find_instance(db(), me(), instance_id)


@blueprint.route("/instances/<int:instance_id>/problem.xlsx")
@blueprint.response(200, FILE, content_type=XLSX_TYPE)
def workbook(instance_id: int) -> Response:
    """Download a problem as a clean workbook"""
    instance = find_instance(db(), me(), instance_id)
    return as_export(
        lambda: workbook_response(problem_tables(problem_of(db(), instance.id)), instance.name),
        (instance.created_at, instance.name, instance.season.stamp),
    )


@blueprint.route("/instances/<int:instance_id>/rules")
@blueprint.response(200, RulesSchema)
def rules(instance_id: int) -> dict[str, Any]:
    """Read a problem's rules and weights"""
    problem = problem_of(db(), find_instance(db(), me(), instance_id).id)
    return {"rules": rule_cells(problem), "weights": weights_of(problem)}


@blueprint.route("/instances/<int:instance_id>/rules", methods=["POST"])
@blueprint.arguments(RulesSchema)
@blueprint.response(200, InstanceSchema)
def change_rules(asked: dict[str, Any], instance_id: int) -> Instance:
    """Replace the rules or change weights; a problem with runs is copied, and has a new id"""
    return revisions.revise(instance_id, asked.get("rules"), asked.get("weights", {}))


@blueprint.route("/instances/<int:instance_id>/revisions", methods=["POST"])
@blueprint.arguments(RevisionSchema, location="files")
@blueprint.response(201, InstanceSchema)
@heavy(READING)
def renew(asked: dict[str, Any], instance_id: int) -> Instance:
    """Make a new problem from newer files; what they do not give comes from this one"""
    revision = revisions.store_revision(instance_id, request.files.getlist("files"), asked)
    db().commit()
    return revision


@blueprint.route("/instances/<int:instance_id>", methods=["PATCH"])
@blueprint.arguments(SharingSchema)
@blueprint.response(200, InstanceSchema)
def share(asked: dict[str, bool], instance_id: int) -> Instance:
    """Let everyone who can sign in read the problem's whole season, or stop"""
    return revisions.share_instance(instance_id, asked["shared"])


@blueprint.route("/instances/<int:instance_id>", methods=["DELETE"])
@blueprint.response(204)
def delete(instance_id: int) -> None:
    """Delete one snapshot with its runs; a season goes with its last"""
    revisions.delete_instance(instance_id)
