"""What a view can reach: the services, its database session and the signed-in user."""

from dataclasses import dataclass
from typing import cast

from flask import Flask, current_app, g, request
from flask_login import current_user
from sqlalchemy.orm import Session

from store.config import Config
from store.db.database import Database
from store.db.tables import User
from worker.broker import Broker

API_PREFIX = "/api/v1"


@dataclass(frozen=True)
class Services:
    config: Config
    database: Database
    broker: Broker


def install(app: Flask, provided: Services) -> None:
    app.extensions["examplan"] = provided

    @app.teardown_appcontext
    def close_session(_: BaseException | None) -> None:
        if session := g.pop("session", None):
            session.close()


def services() -> Services:
    return cast(Services, current_app.extensions["examplan"])


def db() -> Session:
    """The request's session. What a view does not commit is rolled back."""
    if "session" not in g:
        g.session = services().database.session()
    return cast(Session, g.session)


def me() -> User:
    return cast(User, current_user.user)


def is_api_request() -> bool:
    return request.path.startswith("/api/") or request.path == "/metrics"
