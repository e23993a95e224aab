"""What each student sits, and when."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from solver.model.problem import Problem


class Sitting(NamedTuple):
    """One exam, or several codes that sit together, which a student sits once."""

    first: int
    end: datetime | None
    last: int
    start: datetime | None
    day: int | None
    exams: tuple[int, ...]


class Sittings:
    """Of one timetable."""

    def __init__(self, problem: Problem, periods: Sequence[int]) -> None:
        self._leaders = problem.leaders
        self.of_exam = [_sitting(problem, exam, first) for exam, first in enumerate(periods)]

    def of(self, exams: Iterable[int]) -> list[Sitting]:
        """In order of time."""
        found: dict[tuple[int, int], Sitting] = {}
        for exam in exams:
            sitting = self.of_exam[exam]
            key = self._leaders[exam], sitting.first
            found[key] = _joined(found[key], sitting) if key in found else sitting
        return sorted(found.values())


def overlap(one: Sitting, other: Sitting) -> bool:
    return one.first <= other.last and other.first <= one.last


def _sitting(problem: Problem, exam: int, first: int) -> Sitting:
    period, last = problem.periods[first], min(first + problem.spans[exam], len(problem.periods))
    end = period.start and period.start + timedelta(minutes=problem.minutes_of(exam, first) or 0)
    return Sitting(first, end, last - 1, period.start, period.day, (exam,))


def _joined(one: Sitting, other: Sitting) -> Sitting:
    end = one.end and other.end and max(one.end, other.end)
    return one._replace(end=end, last=max(one.last, other.last), exams=one.exams + other.exams)
