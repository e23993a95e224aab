"""Putting the Flask app together."""

from flask import Flask
from jinja2 import StrictUndefined

from dashboard.actions.downloads import possible_formats
from dashboard.api import health, metrics
from dashboard.api import setup as api
from dashboard.pages import (
    account,
    batches,
    instances,
    people,
    published,
    publishing,
    results,
    rules,
    runs,
    sign_in,
    status,
    uploads,
    versions,
)
from dashboard.web import context, display, errors, proxy, security
from solver.limits import MOST_BYTES
from store.config import Config
from store.db.database import Database
from worker.broker import Broker, make_celery


def create_app(config: Config, database: Database) -> Flask:
    app = Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    app.config["MAX_FORM_MEMORY_SIZE"] = MOST_BYTES // 10  # the rules editor is one form
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True, "undefined": StrictUndefined}
    context.install(app, context.Services(config, database, Broker(make_celery(config))))
    display.install(app, config)
    app.add_template_global(possible_formats)
    problems = (uploads, instances, rules, results, versions, publishing, published)
    for area in (health, metrics, sign_in, account, people, status, *problems, runs, batches):
        app.register_blueprint(area.blueprint)
    api.install(app)
    security.install(app, config)
    errors.install(app)
    proxy.install(app, config.public_url)
    return app
