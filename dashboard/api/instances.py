"""/api/v1/instances"""

from collections.abc import Sequence

from werkzeug.datastructures import FileStorage

from dashboard.api.schemas import ApiBlueprint, FilesSchema, InstanceSchema, ProblemOptionsSchema
from dashboard.context import db, me
from dashboard.uploads import store_upload
from store.access import find_instance, visible_instances
from store.tables import Instance

blueprint = ApiBlueprint("api_instances", __name__, description="Problems, as they were read.")


@blueprint.route("/instances", methods=["POST"])
@blueprint.arguments(FilesSchema, location="files")
@blueprint.arguments(ProblemOptionsSchema, location="form")
@blueprint.response(201, InstanceSchema)
def upload(files: dict[str, list[FileStorage]], options: dict[str, str]) -> Instance:
    """Upload a problem"""
    return store_upload(files["files"], options)


@blueprint.route("/instances")
@blueprint.response(200, InstanceSchema(many=True))
def index() -> Sequence[Instance]:
    """List problems, newest first"""
    return db().scalars(visible_instances(me()).order_by(Instance.id.desc())).all()


@blueprint.route("/instances/<int:instance_id>")
@blueprint.response(200, InstanceSchema)
def show(instance_id: int) -> Instance:
    """Read a problem's counts, warnings and obstacles"""
    return find_instance(db(), me(), instance_id)
