"""An answer to a problem."""

from dataclasses import dataclass

# A room's position, and how many of an exam's students sit in it.
Share = tuple[int, int]


@dataclass(frozen=True)
class Timetable:
    """Each exam's period, from 0, and its shares of rooms, in the problem's order of exams.

    Without `rooms`, a problem that has some gives them out plainly wherever they are needed.
    """

    periods: tuple[int, ...]
    rooms: tuple[tuple[Share, ...], ...] = ()
