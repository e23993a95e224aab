"""An earlier timetable that a search starts from and stays near."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from solver.model.calendar import Period
from solver.model.timetable import Share

# In place of a period: the exam is new, or its period is no longer there.
NEW, GONE = -1, -2
# A period that starts so much earlier or later is still the same period.
MOST_SHIFT = timedelta(minutes=90)


class Told(NamedTuple):
    """What a timetable's file said of an exam, which the problem may no longer be able to say."""

    start: str = ""  # as a period's label
    end: str = ""
    rooms: str = ""  # all of them, but only if one or its period is no longer there
    is_recounted: bool = False  # it has several rooms, and their numbers of students have changed


@dataclass(frozen=True)
class Origin:
    """Like a timetable, it goes by the positions of the problem that is searched."""

    periods: tuple[int, ...]
    rooms: tuple[tuple[Share, ...], ...] = ()
    pins: tuple[int, ...] = ()  # exams that keep their period
    # What an exam's move must save to be made. None makes as few moves as the hard rules allow.
    move_cost: int | None = None
    withdrawn: tuple[str, ...] = ()  # exams that it had and the problem has not
    told: tuple[Told, ...] = field(default=(), compare=False)  # for each exam, or for none


def periods_at(starts: Sequence[datetime], periods: Sequence[Period]) -> list[int]:
    """For each start the nearest period, or `GONE`. No period is given to two."""
    near = sorted(
        (abs(period.start - start), old, new)
        for old, start in enumerate(starts)
        for new, period in enumerate(periods)
        if period.start and abs(period.start - start) <= MOST_SHIFT
    )
    found = [GONE] * len(starts)
    for _, old, new in near:
        if found[old] == GONE and new not in found:
            found[old] = new
    return found
