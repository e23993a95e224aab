"""/api/v1/instances"""

from collections.abc import Sequence
from typing import Any

from flask import request

from dashboard import changes
from dashboard.api.answers import LISTED_AT_ONCE, InstanceSchema
from dashboard.api.parsing import ApiBlueprint
from dashboard.api.requests import ListingSchema, SharingSchema, UploadSchema
from dashboard.context import db, me
from dashboard.uploads import store_upload
from store.access import find_instance, visible_instances
from store.tables import Instance

blueprint = ApiBlueprint("api_instances", __name__, description="Problems, as they were read.")


@blueprint.route("/instances", methods=["POST"])
@blueprint.arguments(UploadSchema, location="files")
@blueprint.response(201, InstanceSchema)
def upload(asked: dict[str, Any]) -> Instance:
    """Upload a problem"""
    return store_upload(request.files.getlist("files"), asked)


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


@blueprint.route("/instances/<int:instance_id>", methods=["PATCH"])
@blueprint.arguments(SharingSchema)
@blueprint.response(200, InstanceSchema)
def share(asked: dict[str, bool], instance_id: int) -> Instance:
    """Share a problem and its runs with the department, or stop"""
    return changes.share_instance(instance_id, asked["shared"])


@blueprint.route("/instances/<int:instance_id>", methods=["DELETE"])
@blueprint.response(204)
def delete(instance_id: int) -> None:
    """Delete a problem with its student data and its runs"""
    changes.delete_instance(instance_id)
