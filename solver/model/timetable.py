"""An answer to a problem."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Timetable:
    """The period of each exam, in the problem's order of exams, counted from 0."""

    periods: tuple[int, ...]
