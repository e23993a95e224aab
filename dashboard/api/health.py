"""`/healthz`, for monitors and for `examplan up`. It is public, so it says only yes or no."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from dashboard.actions.health import current_health
from dashboard.web.security import public

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@public
def healthz() -> ResponseReturnValue:
    health = current_health()
    # Broken mail is no reason for a load balancer to turn people away.
    return health.checks, 200 if health.can_search else 503
