"""The one model that every reader fills. Parts refer to each other by position."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from solver.model.calendar import Period
from solver.model.rules import PeriodRule
from solver.model.weights import Weights


@dataclass(frozen=True)
class Exam:
    name: str
    title: str = ""
    minutes: int | None = None

    def fits(self, period: Period) -> bool:
        return self.minutes is None or period.minutes is None or self.minutes <= period.minutes


@dataclass(frozen=True, slots=True)
class Student:
    name: str
    exams: tuple[int, ...]  # distinct and ascending
    group: str = ""


@dataclass(frozen=True)
class Room:
    name: str
    seats: int


@dataclass(frozen=True, repr=False)
class Problem:
    """What is to be timetabled. With no periods it can be inspected but not solved."""

    exams: tuple[Exam, ...]
    students: tuple[Student, ...]
    periods: tuple[Period, ...] = ()
    rules: tuple[PeriodRule, ...] = ()
    rooms: tuple[Room, ...] = ()
    weights: Weights = field(default_factory=Weights)
    name: str = "problem"
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        sizes = f"{len(self.exams)} exams, {len(self.students)} students"
        return f"<Problem {self.name!r}: {sizes}, {len(self.periods)} periods>"

    @cached_property
    def exam_sizes(self) -> tuple[int, ...]:
        takers = Counter(exam for student in self.students for exam in student.exams)
        return tuple(takers[exam] for exam in range(len(self.exams)))

    @cached_property
    def period_seats(self) -> tuple[int | None, ...]:
        """Each period's own limit, or else all the rooms' seats, or else None."""
        in_rooms = sum(room.seats for room in self.rooms) if self.rooms else None
        return tuple(in_rooms if period.seats is None else period.seats for period in self.periods)

    def exams_under(self, rule: PeriodRule) -> list[int]:
        exams = set(rule.exams or range(len(self.exams)))
        if rule.students:
            exams &= {exam for student in rule.students for exam in self.students[student].exams}
        return sorted(exams)

    def periods_against(self, rule: PeriodRule) -> list[int]:
        """The periods in which an exam breaks the rule."""
        named = set(rule.periods)
        return sorted(named if rule.kind == "not" else set(range(len(self.periods))) - named)
