"""The reference scorer. It works from each student's own list of exams."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.model.problem import Problem
from solver.model.spread import SPREADS
from solver.model.timetable import Timetable


@dataclass(frozen=True)
class Score:
    """`hard` counts breaches and `soft` holds weighted costs, each by name."""

    hard: dict[str, int]
    soft: dict[str, int]
    students: int

    @property
    def violations(self) -> int:
        return sum(self.hard.values())

    @property
    def feasible(self) -> bool:
        return self.violations == 0

    @property
    def cost(self) -> int:
        return sum(self.soft.values())

    @property
    def cost_per_student(self) -> float:
        return self.cost / max(1, self.students)

    def as_json(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "cost": self.cost,
            "cost_per_student": self.cost_per_student,
            "hard": self.hard,
            "soft": self.soft,
        }


class Scorer:
    """Scores many timetables of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        by_length = defaultdict(list)
        for student in problem.students:
            by_length[len(student.exams)].append(student.exams)
        self._exam_lists = [np.array(lists) for length, lists in by_length.items() if length > 1]
        self._spread_tables = {
            name: SPREADS[name].table(problem.periods) * weight
            for name, weight in problem.weights.spreads
        }
        self._rules = [
            (rule.weight, problem.exams_under(rule), set(problem.periods_against(rule)))
            for rule in problem.rules
        ]

    def score(self, timetable: Timetable) -> Score:
        problem, weights, periods = self._problem, self._problem.weights, timetable.periods
        if len(periods) != len(problem.exams) or not set(periods) <= {*range(len(problem.periods))}:
            raise InputError(
                "The timetable must give each of the problem's exams one of its periods."
            )
        sittings = self._pairs_of_sittings(np.array(periods))
        hard: dict[str, int] = {}
        soft = {name: int((sittings * costs).sum()) for name, costs in self._spread_tables.items()}

        def count(name: str, amount: int, weight: int | None) -> None:
            parts = hard if weight is None else soft
            parts[name] = parts.get(name, 0) + amount * (1 if weight is None else weight)

        count("clashes", int(sittings.trace()), weights.clashes)
        if any(seats is not None for seats in problem.period_seats):
            count("seats", self._students_without_seats(periods), weights.seats)
        for weight, exams, against in self._rules:
            broken = sum(periods[exam] in against for exam in exams)
            if weight is None:
                count("rules", broken, None)
            else:
                count("wishes", broken, weight * weights.wishes)
        placed = [
            (exam, problem.periods[p]) for exam, p in zip(problem.exams, periods, strict=True)
        ]
        if any(exam.minutes and period.minutes for exam, period in placed):
            count("duration", sum(not exam.fits(period) for exam, period in placed), None)
        if any(period.penalty for period in problem.periods):
            count("periods", sum(period.penalty for _, period in placed), weights.periods)
        return Score(hard, soft, len(problem.students))

    def _pairs_of_sittings(self, periods: NDArray[np.int64]) -> NDArray[np.int64]:
        """How often one student sits two exams in each pair of periods."""
        width = len(self._problem.periods)
        counts = np.zeros(width * width, np.int64)
        for exam_lists in self._exam_lists:
            sittings = periods[exam_lists]
            for later in range(1, sittings.shape[1]):
                pairs = sittings[:, :later] * width + sittings[:, later, None]
                counts += np.bincount(pairs.ravel(), minlength=len(counts))
        return counts.reshape(width, width)

    def _students_without_seats(self, periods: tuple[int, ...]) -> int:
        present = [0] * len(self._problem.periods)
        for period, size in zip(periods, self._problem.exam_sizes, strict=True):
            present[period] += size
        return sum(
            max(0, students - seats)
            for students, seats in zip(present, self._problem.period_seats, strict=True)
            if seats is not None
        )


def score(problem: Problem, timetable: Timetable) -> Score:
    """The timetable's broken hard rules and its cost."""
    return Scorer(problem).score(timetable)
