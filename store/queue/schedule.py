"""When a run may be searched, and how urgently."""

from dataclasses import dataclass
from typing import Self

from solver import InputError
from solver.errors import quoted
from solver.limits import MOST_SECONDS
from store.hours import Hours

PRIORITIES = {"low": -1, "normal": 0, "high": 1}
PRIORITY_NAMES = {level: name for name, level in PRIORITIES.items()}


@dataclass(frozen=True)
class Schedule:
    priority: int = 0  # among the owner's own runs
    start_at: float | None = None
    finish_by: float | None = None
    at_night: bool = False

    @classmethod
    def parse(
        cls,
        hours: Hours,
        now: float,
        priority: str | None = None,
        start_at: str | None = None,
        finish_by: str | None = None,
        night: bool = False,
    ) -> Self:
        level = PRIORITIES.get((priority or "normal").strip().lower())
        if level is None:
            raise InputError(f"The priority is {quoted(priority)}. Use {', '.join(PRIORITIES)}.")
        start = hours.read_moment(start_at, "The start", now) if start_at else None
        if start and start < now - 60:
            raise InputError("The start is in the past. Give a later one, or none to start now.")
        begins = max(now, start or 0)
        finish = hours.read_moment(finish_by, "The deadline", begins) if finish_by else None
        if finish and not begins < finish <= begins + MOST_SECONDS:
            raise InputError("The deadline must come after the start, within 30 days. Change it.")
        if finish and night:
            raise InputError("A run cannot have both a deadline and only nights. Give it a start.")
        return cls(level, start, finish, night)
