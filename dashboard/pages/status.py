"""Workers and the queue, for everyone."""

import shutil
from pathlib import Path

from flask import Blueprint, render_template

from dashboard.actions.health import current_health
from dashboard.web.context import db, me, services
from store.queue.health import FAULTS
from store.queue.overview import read_overview

blueprint = Blueprint("status", __name__)

LITTLE_SPACE = 200_000_000


@blueprint.get("/status")
def show() -> str:
    database = services().database
    folder = Path(database.engine.url.database or "").parent
    return render_template(
        "runs/status.html",
        health=current_health(),
        faults=FAULTS,
        shows_cures=me().is_admin,
        overview=read_overview(db()),
        is_short_of_space=database.is_sqlite and shutil.disk_usage(folder).free < LITTLE_SPACE,
    )
