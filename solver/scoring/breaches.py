"""Where a timetable breaks the problem's rules, straight from their definitions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple, assert_never

from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.sittings import Agenda, Sitting, Sittings
from solver.rules.extra_time import RUNNING_ON, with_extra_time
from solver.rules.forms import Limit
from solver.rules.limits import LimitRule
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of, rules_of_shape
from solver.rules.rooms import RoomRule
from solver.seating.occupancy import Occupancy

SittingsOf = Callable[[Agenda], Sequence[Sitting]]


class Breach(NamedTuple):
    amount: int
    exams: tuple[int, ...]
    people: Sequence[str] = ()
    rooms: tuple[int, ...] = ()


class RuleChecker:
    """Judges many timetables of one problem."""

    def __init__(self, problem: Problem, *, skips_wished_limits: bool = False) -> None:
        """Limits are the slow rules, so those that are wishes can be taken as kept."""
        self._problem = problem
        # By rule, what is the same for all timetables.
        self._by_start = {
            index: kind.breaches_by_exam(problem, rule)
            for index, rule, kind in rules_of_shape(problem, PeriodRule)
        }
        self._limited = {
            index: {}
            if skips_wished_limits and rule.weight is not None
            else kind.limited(problem, rule)
            for index, rule, kind in rules_of_shape(problem, LimitRule)
        }

    def breaches(self, periods: Sequence[int], occupancy: Occupancy) -> Iterator[list[Breach]]:
        """For each rule in turn."""
        sittings = self._sittings_of(periods)
        in_rooms = occupancy.rule_breaches()
        for index, rule in enumerate(self._problem.rules):
            match kind := kind_of(rule):
                case PeriodRule():
                    amounts = ((e, its[periods[e]]) for e, its in self._by_start[index].items())
                    yield [Breach(amount, (exam,)) for exam, amount in amounts if amount]
                case PairRule():
                    pairs = kind.pairs(self._problem, rule)
                    yield [
                        Breach(1, two) for two in pairs if self._breaks(kind, rule, periods, two)
                    ]
                case LimitRule():
                    yield self._beyond(kind.limit(rule), self._limited[index], sittings)
                case RoomRule():
                    yield [Breach(f.amount, f.exams, rooms=f.rooms) for f in in_rooms[index]]
                case _:
                    assert_never(kind)

    def staff_clashes(self, periods: Sequence[int]) -> list[tuple[str, int, int]]:
        return [
            (name, first, second)
            for name, first, second in self._problem.staff_pairs
            if self._breaks(*STAFF_APART, periods, (first, second))
        ]

    def running_on(self, periods: Sequence[int]) -> list[Breach]:
        """Where extra time runs into a student's next exam."""
        return self._beyond(RUNNING_ON, with_extra_time(self._problem), self._sittings_of(periods))

    def _sittings_of(self, periods: Sequence[int]) -> SittingsOf:
        """Each agenda's are worked out once, however many rules limit it."""
        sittings = cache(lambda: Sittings(self._problem, periods))
        return cache(lambda agenda: sittings().of(*agenda))

    def _breaks(
        self, kind: PairRule, rule: Rule, periods: Sequence[int], exams: tuple[int, int]
    ) -> bool:
        first, second = (self._problem.periods_taken(exam, periods[exam]) for exam in exams)
        return not kind.is_kept(self._problem, rule, first, second)

    def _beyond(
        self, limit: Limit, people: Mapping[Agenda, list[str]], sittings: SittingsOf
    ) -> list[Breach]:
        return [
            Breach(len(names), tuple(exam for each in run for exam in each.exams), names)
            for agenda, names in people.items()
            for run in limit.breaches(self._problem, sittings(agenda))
        ]
