"""An earlier timetable that a search starts from and stays near."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.timetable import Share

# In place of a period: the exam is new, or its period is no longer there.
NEW, GONE = -1, -2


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
