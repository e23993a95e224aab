"""Template filters: figures and times in plain words."""

import re
from datetime import date
from typing import Any

from flask import Flask, request, url_for

from dashboard.web.context import db, me
from solver.costs.registry import PARTS
from solver.errors import counted, some_of
from solver.export.listing import day_label
from solver.export.registry import DOOR_LIST_FORMATS
from solver.read.options import as_assignments
from store.config import Config
from store.db.tables import Run, State
from store.people.access import can_change, role_in
from store.queue.schedule import PRIORITY_NAMES
from store.queue.turns import is_night_only, seconds_left
from store.queue.workers import live_workers
from store.seasons.drafts import publication_of

STATE_LABELS = {
    State.QUEUED: "Waiting",
    State.RUNNING: "Searching",
    State.PAUSED: "Paused",
    State.FINISHED: "Finished",
    State.CANCELLED: "Cancelled",
    State.FAILED: "Failed",
}


def install(app: Flask, config: Config) -> None:
    def moment(timestamp: float) -> str:
        return f"{config.hours.local(timestamp):%-d %b %H:%M}"

    app.jinja_env.filters.update(
        number=lambda value: "–" if value is None else f"{value:,}",
        counted=counted,
        some_of=some_of,
        without_options=without_options,
        duration=duration,
        moment=moment,
        day=lambda text: f"{date.fromisoformat(text):%a %-d %b %Y}",
        day_label=day_label,
        budget=budget,
        seconds_left=seconds_left,
        assignments=as_assignments,
    )
    app.jinja_env.globals.update(
        url_for=_url_for,
        PARTS=PARTS,
        DOOR_LIST_FORMATS=DOOR_LIST_FORMATS,
        STATE_LABELS=STATE_LABELS,
        PRIORITY_NAMES=PRIORITY_NAMES,
        hours=config.hours,
        sends_mail=bool(config.smtp_url),
        can_change=lambda record: can_change(me(), record),
        role_in=lambda season: role_in(season, me()),
        publication_of=lambda season: publication_of(db(), season),
        is_night_only=lambda run: is_night_only(run, config.hours),
        has_workers=lambda: bool(live_workers(db())),
    )


def _url_for(endpoint: str, **values: Any) -> str:
    """Every page names several static files, whose addresses are slow to build and never change."""
    if endpoint == "static":
        return f"{request.script_root}/static/{values['filename']}"
    return url_for(endpoint, **values)


def without_options(message: str) -> str:
    """Messages name a command's options only in brackets, which a page has no use for."""
    return re.sub(r" \(--[^)]*\)", "", message)


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    parts = ((hours, "h"), (minutes, "min"), (0 if hours else rest, "s"))
    view = " ".join(f"{amount} {unit}" for amount, unit in parts if amount)
    return view or ("under 1 s" if seconds else "0 s")


def budget(run: Run) -> str:
    limits = (
        run.seconds_limit and duration(run.seconds_limit),
        run.iterations_limit and counted(run.iterations_limit, "iteration"),
    )
    return " or ".join(limit for limit in limits if limit)
