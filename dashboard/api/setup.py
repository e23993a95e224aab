"""Mounting the API and its OpenAPI description."""

from flask import Flask
from flask_smorest import Api

from dashboard.api import (
    batches,
    instances,
    results,
    review,
    runs,
    season_data,
    season_people,
    seasons,
    versions,
    what_ifs,
    work,
)
from dashboard.api.answers import ErrorSchema
from dashboard.web.context import API_PREFIX


class ExamplanApi(Api):  # type: ignore[misc]
    ERROR_SCHEMA = ErrorSchema


def install(app: Flask) -> None:
    app.config.update(
        API_TITLE="examplan",
        API_VERSION="1",
        OPENAPI_VERSION="3.0.3",
        OPENAPI_URL_PREFIX=API_PREFIX,
        API_SPEC_OPTIONS={"security": [{"token": []}]},
    )
    api = ExamplanApi(app)
    api.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    for area in (
        seasons,
        season_data,
        season_people,
        what_ifs,
        instances,
        runs,
        batches,
        results,
        review,
        versions,
        work,
    ):
        api.register_blueprint(area.blueprint, url_prefix=API_PREFIX)
