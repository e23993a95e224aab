"""The reference scorer. It works from each student's own list of exams."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solver.costs.core import EXTRA_TIME
from solver.costs.days import LEVEL_DAYS
from solver.costs.registry import ITC2007_PARTS, PERIOD_COSTS, ROOM_COSTS, part_of
from solver.costs.spreads import SPREADS
from solver.model.checks import check_timetable
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.rules.extra_time import with_extra_time
from solver.scoring.breaches import RuleChecker
from solver.scoring.student_counts import StudentCounter
from solver.seating.occupancy import Occupancy, total
from solver.seating.seater import with_rooms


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
        self._problem, self._checker = problem, RuleChecker(problem)
        self._students = StudentCounter(problem)
        self._spread_tables = {
            name: SPREADS[name].table(problem) * weight for name, weight in problem.weights.spreads
        }
        self._latest: tuple[Timetable, Score] | None = None

    def score(self, timetable: Timetable) -> Score:
        latest = self._latest  # another thread may replace it
        if latest is None or latest[0] != timetable:
            check_timetable(self._problem, timetable)
            latest = self._latest = timetable, self._score(with_rooms(self._problem, timetable))
        return latest[1]

    def _score(self, timetable: Timetable) -> Score:
        problem, weights, periods = self._problem, self._problem.weights, timetable.periods
        occupancy = Occupancy(problem, timetable)
        present, pairs = self._students.count(periods)
        hard: dict[str, int] = {}
        soft = dict.fromkeys(ITC2007_PARTS if problem.is_itc2007 else (), 0)
        soft |= {name: int((pairs * costs).sum()) for name, costs in self._spread_tables.items()}

        def count(name: str, amount: int, weight: int | None) -> None:
            parts = hard if weight is None else soft
            parts[name] = parts.get(name, 0) + amount * (1 if weight is None else weight)

        count("clashes", int(pairs.trace()), weights.clashes)
        if with_extra_time(problem):
            running_on = self._checker.running_on(periods)
            count(EXTRA_TIME.name, sum(breach.amount for breach in running_on), weights.clashes)
        limits = zip(present.tolist(), (period.seats for period in problem.periods), strict=True)
        if lacking := [max(0, taken - seats) for taken, seats in limits if seats is not None]:
            count("seats", sum(lacking), weights.seats)
        for part in room_parts(problem, occupancy):
            count(*part)
        for index, breaches in self._checker.breaches(
            periods, occupancy, range(len(problem.rules))
        ):
            name, weight = part_of(problem, problem.rules[index])
            count(name, sum(breach.amount for breach in breaches), weight)
        if problem.staff_pairs:
            count("staff", len(self._checker.staff_clashes(periods)), weights.staff)
        is_timed = problem.periods[0].minutes and any(exam.minutes for exam in problem.exams)
        overruns = sum(not problem.fits(exam, start) for exam, start in enumerate(periods))
        if is_timed or overruns:
            count("duration", overruns, None)
        for cost in PERIOD_COSTS:
            if cost.applies_to(problem):
                taken = zip(periods, problem.spans, strict=True)
                amount = sum(cost.amount(problem.periods[at : at + span]) for at, span in taken)
                count(cost.name_in(problem), amount, cost.weight(weights))
        if LEVEL_DAYS.applies_to(problem):
            count(LEVEL_DAYS.name, LEVEL_DAYS.amount(problem, periods), weights.level_days)
        return Score(hard, soft, len(problem.students))


def room_parts(problem: Problem, occupancy: Occupancy) -> Iterator[tuple[str, int, int | None]]:
    """The name, amount and weight of each part that the problem's rooms can have."""
    if not problem.rooms:
        return
    yield "seats", total(occupancy.seats_lacking()), problem.weights.seats
    for cost in ROOM_COSTS:
        if cost.applies_to(problem):
            yield cost.name, total(cost.faults(problem, occupancy)), cost.weight(problem.weights)


def score(problem: Problem, timetable: Timetable) -> Score:
    """The timetable's broken hard rules and its cost."""
    return Scorer(problem).score(timetable)
