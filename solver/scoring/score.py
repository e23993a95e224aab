"""The reference scorer. It works from each student's own list of exams."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.costs.spreads import SPREADS
from solver.errors import InputError
from solver.model.problem import Problem
from solver.model.rules import LINKING_KINDS, PLACING_KINDS, ROOM_KINDS, Rule
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable
from solver.scoring.breaches import RuleChecker
from solver.seating.occupancy import Occupancy, RoomFault
from solver.seating.seater import with_rooms

Counts = NDArray[np.int64]

HARD_PARTS = {
    **dict.fromkeys(PLACING_KINDS, "rules"),
    **dict.fromkeys(LINKING_KINDS, "links"),
    **dict.fromkeys(ROOM_KINDS, "room_rules"),
    "at most": "limits",
}
ITC2007_PARTS = (
    *("two_in_a_row", "two_in_a_day", "period_spread", "mixed_durations", "front_load"),
    *("room_penalty", "period_penalty"),
)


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
        # Most students sit each exam once, in one period, and are counted in arrays.
        by_length, self._other_lists = defaultdict(list), Counter[tuple[int, ...]]()
        leaders, spans = problem.leaders, problem.spans
        unusual = {exam for exam, leader in enumerate(leaders) if leader != exam or spans[exam] > 1}
        for student in problem.students:
            if unusual.isdisjoint(student.exams):
                by_length[len(student.exams)].append(student.exams)
            else:
                self._other_lists[student.exams] += 1
        self._exam_lists = [np.array(lists) for length, lists in by_length.items() if length]
        self._spread_tables = {
            name: SPREADS[name].table(problem.periods, problem.weights.spread_gap) * weight
            for name, weight in problem.weights.spreads
        }
        self._latest: tuple[Timetable, Score] | None = None

    def score(self, timetable: Timetable) -> Score:
        problem, periods = self._problem, timetable.periods
        if len(periods) != len(problem.exams) or not set(periods) <= {*range(len(problem.periods))}:
            raise InputError(
                "The timetable must give each of the problem's exams one of its periods."
            )
        latest = self._latest  # another thread may replace it
        if latest is None or latest[0] != timetable:
            _check_rooms(problem, timetable)
            latest = self._latest = timetable, self._score(with_rooms(problem, timetable))
        return latest[1]

    def _score(self, timetable: Timetable) -> Score:
        problem, weights, periods = self._problem, self._problem.weights, timetable.periods
        occupancy = Occupancy(problem, timetable)
        present, pairs = self._count_sittings(periods)
        hard: dict[str, int] = {}
        soft = dict.fromkeys(ITC2007_PARTS if problem.is_itc2007 else (), 0)
        soft |= {name: int((pairs * costs).sum()) for name, costs in self._spread_tables.items()}

        def count(name: str, amount: int, weight: int | None) -> None:
            parts = hard if weight is None else soft
            parts[name] = parts.get(name, 0) + amount * (1 if weight is None else weight)

        count("clashes", int(pairs.trace()), weights.clashes)
        limits = zip(present.tolist(), (period.seats for period in problem.periods), strict=True)
        if lacking := [max(0, taken - seats) for taken, seats in limits if seats is not None]:
            count("seats", sum(lacking), weights.seats)
        for part in room_parts(problem, occupancy):
            count(*part)
        by_rule = self._checker.breaches(periods, occupancy)
        for rule, breaches in zip(problem.rules, by_rule, strict=True):
            name, weight = part_of(problem, rule)
            count(name, sum(breach.amount for breach in breaches), weight)
        if problem.staff_pairs:
            count("staff", len(self._checker.staff_clashes(periods)), weights.staff)
        is_timed = problem.periods[0].minutes and any(exam.minutes for exam in problem.exams)
        overruns = sum(not problem.fits(exam, start) for exam, start in enumerate(periods))
        if is_timed or overruns:
            count("duration", overruns, None)
        if any(period.penalty for period in problem.periods):
            taken = zip(periods, problem.spans, strict=True)
            used = (period for at, span in taken for period in problem.periods[at : at + span])
            count(period_part(problem), sum(period.penalty for period in used), weights.periods)
        return Score(hard, soft, len(problem.students))

    def _count_sittings(self, periods: tuple[int, ...]) -> tuple[Counts, Counts]:
        """The students in each period, and how often one sits two exams in each two periods."""
        width, by_exam = len(self._problem.periods), np.array(periods)
        present, pairs = np.zeros(width, np.int64), np.zeros((width, width), np.int64)
        for exam_lists in self._exam_lists:
            sat = by_exam[exam_lists]
            present += np.bincount(sat.ravel(), minlength=width)
            for later in range(1, sat.shape[1]):
                keys = sat[:, :later] * width + sat[:, later, None]
                pairs += np.bincount(keys.ravel(), minlength=pairs.size).reshape(pairs.shape)
        if self._other_lists:
            sittings = Sittings(self._problem, periods)
            for exams, students in self._other_lists.items():
                taken = [range(each.first, each.last + 1) for each in sittings.of(exams)]
                for period in (period for each in taken for period in each):
                    present[period] += students
                for pair in (pair for two in combinations(taken, 2) for pair in product(*two)):
                    pairs[pair] += students
        return present, pairs


def part_of(problem: Problem, rule: Rule) -> tuple[str, int | None]:
    """The part that its breaches count in, and their weight."""
    if rule.weight is None:
        return HARD_PARTS[rule.kind], None
    return rule.part, rule.weight * problem.weights.wishes


def period_part(problem: Problem) -> str:
    return "period_penalty" if problem.is_itc2007 else "periods"


def room_parts(problem: Problem, occupancy: Occupancy) -> Iterator[tuple[str, int, int | None]]:
    """The name, amount and weight of each part that the problem's rooms can have."""
    rooms, weights = problem.rooms, problem.weights
    if not rooms:
        return
    yield "seats", _total(occupancy.seats_lacking()), weights.seats
    yield "splits", _total(occupancy.splits()), weights.splits
    if len({room.building for room in rooms}) > 1:
        yield "buildings", _total(occupancy.buildings()), weights.buildings
    if any(exam.minutes for exam in problem.exams):
        yield "mixed_durations", _total(occupancy.mixed_durations()), weights.mixed_durations
    if any(room.penalty for room in rooms):
        yield "room_penalty", occupancy.penalties(), weights.room_penalty


def _total(faults: Iterable[RoomFault]) -> int:
    return sum(fault.amount for fault in faults)


def _check_rooms(problem: Problem, timetable: Timetable) -> None:
    rooms = range(len(problem.rooms))
    is_sound = len(timetable.rooms) in (0, len(problem.exams) * bool(rooms)) and all(
        len(dict(shares)) == len(shares) and all(room in rooms and n >= 0 for room, n in shares)
        for shares in timetable.rooms
    )
    if not is_sound:
        raise InputError(
            "The timetable must give each exam a list of (room, students), with each of the "
            "problem's rooms at most once; or give no rooms at all."
        )


def score(problem: Problem, timetable: Timetable) -> Score:
    """The timetable's broken hard rules and its cost."""
    return Scorer(problem).score(timetable)
