"""Putting the Flask app together."""

from functools import partial

from flask import Flask
from jinja2 import StrictUndefined

from dashboard.actions.downloads import possible_formats, stamp_of, warning_of
from dashboard.actions.loaded import forget_loaded
from dashboard.actions.seasons.catching_up import catch_up
from dashboard.api import health, metrics
from dashboard.api import setup as api
from dashboard.pages import (
    account,
    batches,
    former_addresses,
    manual,
    people,
    published,
    publishing,
    results,
    runs,
    searching,
    season_history,
    season_requests,
    season_rules,
    season_settings,
    season_tables,
    seasons,
    sign_in,
    status,
    uploads,
    versions,
    what_ifs,
)
from dashboard.web import body_limits, context, display, errors, proxy, security
from dashboard.web.heavy import pool
from store.config import Config
from store.db.database import Database
from worker.broker import Broker, make_celery


def create_app(config: Config, database: Database) -> Flask:
    app = Flask(__name__)
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True, "undefined": StrictUndefined}
    context.install(app, context.Services(config, database, Broker(make_celery(config))))
    display.install(app, config)
    app.add_template_global(possible_formats)
    app.add_template_global(stamp_of)
    app.add_template_global(warning_of)
    general = (health, metrics, sign_in, account, people, status, manual)
    seasonal = (seasons, uploads, searching, what_ifs, publishing, season_history, season_settings)
    data = (season_tables, season_rules, season_requests)
    timetables = (results, versions, published, runs, batches, former_addresses)
    for area in (*general, *seasonal, *data, *timetables):
        app.register_blueprint(area.blueprint)
    api.install(app)
    security.install(app, config)
    body_limits.install(app)
    pool.install(app, partial(_app_for_heavy_requests, config), forget_loaded)
    security.protect_forms(app)
    app.before_request(catch_up)
    errors.install(app)
    proxy.install(app, config.public_url)
    return app


def _app_for_heavy_requests(config: Config) -> Flask:
    return create_app(config, Database(config.database_url))
