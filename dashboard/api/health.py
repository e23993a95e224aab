"""`/healthz`, for monitors and for `examplan up`."""

from flask import Blueprint
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import SQLAlchemyError

from dashboard.web.context import db, services
from dashboard.web.security import public
from store.queue.workers import live_workers

blueprint = Blueprint("health", __name__)


@blueprint.get("/healthz")
@public
def healthz() -> ResponseReturnValue:
    try:
        checks = {"database": True, "worker": bool(live_workers(db()))}
    except SQLAlchemyError:
        checks = {"database": False, "worker": False}
    checks["broker"] = services().broker.answers()
    return checks, 200 if all(checks.values()) else 503
