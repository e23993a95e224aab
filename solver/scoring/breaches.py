"""Where a timetable breaks the problem's rules, straight from their definitions."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple, assert_never

from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.sittings import Sittings
from solver.rules.extra_time import RUNNING_ON, with_extra_time
from solver.rules.forms import Limit
from solver.rules.limits import LimitRule
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule
from solver.scoring.limit_checker import LimitChecker
from solver.seating.occupancy import Occupancy


class Breach(NamedTuple):
    amount: int
    exams: tuple[int, ...]
    students: Sequence[int] = ()
    rooms: tuple[int, ...] = ()


class RuleChecker:
    """Judges many timetables of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # By rule, what is the same for all timetables. Each is worked out when first asked for.
        self._by_start: dict[int, dict[int, list[int]]] = {}
        self._limited: dict[int, LimitChecker] = {}

    def breaches(
        self, periods: Sequence[int], occupancy: Occupancy, rules: Iterable[int]
    ) -> Iterator[tuple[int, list[Breach]]]:
        """Those of each of these rules in turn, with its position."""
        problem, in_rooms = self._problem, occupancy.rule_breaches()
        sittings = cache(lambda: Sittings(problem, periods))
        for index in rules:
            rule = problem.rules[index]
            match kind := kind_of(rule):
                case PeriodRule():
                    if index not in self._by_start:
                        self._by_start[index] = kind.breaches_by_exam(problem, rule)
                    amounts = ((e, its[periods[e]]) for e, its in self._by_start[index].items())
                    found = [Breach(amount, (exam,)) for exam, amount in amounts if amount]
                case PairRule():
                    pairs = kind.pairs(problem, rule)
                    found = [
                        Breach(1, two) for two in pairs if self._breaks(kind, rule, periods, two)
                    ]
                case LimitRule():
                    if index not in self._limited:
                        self._limited[index] = LimitChecker(problem, kind.limited(problem, rule))
                    found = _beyond(self._limited[index], kind.limit(rule), sittings())
                case RoomRule():
                    found = [Breach(f.amount, f.exams, rooms=f.rooms) for f in in_rooms[index]]
                case _:
                    assert_never(kind)
            yield index, found

    def staff_clashes(self, periods: Sequence[int]) -> list[tuple[str, int, int]]:
        return [
            (name, first, second)
            for name, first, second in self._problem.staff_pairs
            if self._breaks(*STAFF_APART, periods, (first, second))
        ]

    def running_on(self, periods: Sequence[int]) -> list[Breach]:
        """Where extra time runs into a student's next exam."""
        return _beyond(self._with_extra_time, RUNNING_ON, Sittings(self._problem, periods))

    @cached_property
    def _with_extra_time(self) -> LimitChecker:
        return LimitChecker(self._problem, with_extra_time(self._problem))

    def _breaks(
        self, kind: PairRule, rule: Rule, periods: Sequence[int], exams: tuple[int, int]
    ) -> bool:
        first, second = (self._problem.periods_taken(exam, periods[exam]) for exam in exams)
        return not kind.is_kept(self._problem, rule, first, second)


def _beyond(checker: LimitChecker, limit: Limit, sittings: Sittings) -> list[Breach]:
    return [
        Breach(len(students), tuple(exam for each in run for exam in each.exams), students)
        for run, students in checker.breaches(limit, sittings)
    ]
