"""Where a timetable breaks the problem's rules, straight from their definitions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.rules import LINKING_KINDS, PLACING_KINDS, ROOM_KINDS, Kind, Rule
from solver.model.sittings import Sittings, crowded_runs
from solver.seating.occupancy import Occupancy


class Breach(NamedTuple):
    amount: int
    exams: tuple[int, ...]
    students: Sequence[int] = ()
    rooms: tuple[int, ...] = ()


def keeps_link(kind: Kind, first: int, first_span: int, second: int, second_span: int) -> bool:
    """Whether two exams that begin in these periods keep a rule that links them."""
    if kind == "together":
        return first == second
    if kind == "order":
        return first + first_span <= second
    if kind == "next":
        return first + first_span == second
    return first + first_span <= second or second + second_span <= first


def limited_lists(problem: Problem, rule: Rule) -> dict[tuple[int, ...], list[int]]:
    """The students who have enough exams to break an `at most` rule, by those exams."""
    covered, lists = set(problem.exams_under(rule)), defaultdict(list)
    for student in rule.students or range(len(problem.students)):
        exams = tuple(exam for exam in problem.students[student].exams if exam in covered)
        if len(exams) > rule.count:
            lists[exams].append(student)
    return lists


class RuleChecker:
    """Judges many timetables of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._exams_under = cache(lambda index: problem.exams_under(problem.rules[index]))
        self._breaches = cache(lambda index, span: problem.breaches(problem.rules[index], span))
        self._lists = cache(lambda index: limited_lists(problem, problem.rules[index]))

    def breaches(self, periods: Sequence[int], occupancy: Occupancy) -> Iterator[list[Breach]]:
        """For each rule in turn."""
        problem, spans = self._problem, self._problem.spans
        sittings = cache(lambda: Sittings(problem, periods))
        in_rooms = occupancy.rule_breaches()
        for index, rule in enumerate(problem.rules):
            if rule.kind in PLACING_KINDS:
                yield [
                    Breach(amount, (exam,))
                    for exam in self._exams_under(index)
                    if (amount := self._breaches(index, spans[exam])[periods[exam]])
                ]
            elif rule.kind in LINKING_KINDS:
                yield [
                    Breach(1, (a, b))
                    for a, b in problem.pairs_under(rule)
                    if not keeps_link(rule.kind, periods[a], spans[a], periods[b], spans[b])
                ]
            elif rule.kind in ROOM_KINDS:
                yield [Breach(each.amount, each.exams, (), each.rooms) for each in in_rooms[index]]
            else:
                yield [
                    Breach(len(who), tuple(exam for each in run for exam in each.exams), who)
                    for exams, who in self._lists(index).items()
                    for run in crowded_runs(
                        sittings().of(exams), rule.count, rule.window, rule.unit
                    )
                ]

    def staff_clashes(self, periods: Sequence[int]) -> list[tuple[str, int, int]]:
        spans = self._problem.spans
        return [
            (name, a, b)
            for name, a, b in self._problem.staff_pairs
            if not keeps_link("apart", periods[a], spans[a], periods[b], spans[b])
        ]
