"""Template filters: figures and times in plain words."""

from datetime import UTC, date, datetime

from flask import Flask

from solver.errors import counted
from solver.scoring.parts import PARTS
from store.tables import Run, State

STATE_LABELS = {
    State.QUEUED: "Waiting",
    State.RUNNING: "Searching",
    State.PAUSED: "Paused",
    State.FINISHED: "Finished",
    State.CANCELLED: "Cancelled",
    State.FAILED: "Failed",
}


def install(app: Flask) -> None:
    app.jinja_env.filters.update(
        number=lambda value: "–" if value is None else f"{value:,}",
        counted=counted,
        duration=duration,
        moment=moment,
        day=lambda text: f"{date.fromisoformat(text):%a %-d %b %Y}",
        budget=budget,
        seconds_left=seconds_left,
    )
    app.jinja_env.globals.update(PARTS=PARTS, STATE_LABELS=STATE_LABELS)


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    parts = ((hours, "h"), (minutes, "min"), (0 if hours else rest, "s"))
    shown = " ".join(f"{amount} {unit}" for amount, unit in parts if amount)
    return shown or ("under 1 s" if seconds else "0 s")


def moment(timestamp: float) -> str:
    return f"{datetime.fromtimestamp(timestamp, UTC).astimezone():%-d %b %H:%M}"


def budget(run: Run) -> str:
    limits = (
        run.seconds_limit and duration(run.seconds_limit),
        run.iterations_limit and counted(run.iterations_limit, "iteration"),
    )
    return " or ".join(limit for limit in limits if limit)


def seconds_left(run: Run) -> float | None:
    """Of search. With only an iteration limit, it is judged by the pace so far."""
    if run.progress > 0:
        return run.seconds * (1 - run.progress) / run.progress
    return run.seconds_limit
