"""/api/v1/work"""

from marshmallow import Schema, fields

from dashboard.api.parsing import ApiBlueprint
from dashboard.web.context import me
from dashboard.web.heavy.pool import current_pool

blueprint = ApiBlueprint("api_work", __name__, description="Uploads and downloads in hand.")


class TaskSchema(Schema):
    label = fields.String()
    ahead = fields.Integer(metadata={"description": "How many others must end before it begins."})
    seconds = fields.Float()
    progress = fields.String()


@blueprint.route("/work")
@blueprint.response(200, TaskSchema(many=True))
def index() -> list[dict[str, object]]:
    """List your uploads, publishings and downloads that have no answer yet"""
    pool = current_pool()
    return pool.waiting.report_for(me().id) if pool else []
