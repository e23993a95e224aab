"""Limits on a student's two sittings, as tables by pair of periods."""

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import NO_EXTRA_TIME, ExtraTime, Problem
from solver.model.rules import Rule
from solver.model.sittings import Codes, Lengths, lengths_of, sitting_of
from solver.rules.forms import Spacing
from solver.rules.limits import LimitRule
from solver.rules.registry import rules_of_shape

Table = NDArray[np.bool_]


class SpacingTables:
    """Sittings that bar the same periods share a number, and so their tables."""

    def __init__(self, problem: Problem, spacing: Spacing) -> None:
        self._problem, self._spacing = problem, spacing
        self._by_lengths: dict[tuple[Lengths, ExtraTime], int] = {}
        self._numbers: dict[tuple[range, ...], int] = {}
        self._barred: list[Table] = []  # by number, the sitting's start, and the other's

    def number(self, codes: Codes, extra: ExtraTime) -> int:
        problem, starts = self._problem, range(len(self._problem.periods))
        if (key := (lengths_of(problem, codes), extra)) not in self._by_lengths:
            sittings = (sitting_of(problem, codes, start, extra) for start in starts)
            ranges = tuple(self._spacing.barred(problem, sitting) for sitting in sittings)
            if ranges not in self._numbers:
                self._numbers[ranges] = len(self._barred)
                self._barred.append(table := np.zeros((len(starts),) * 2, bool))
                for row, barred in zip(table, ranges, strict=True):
                    row[barred.start : barred.stop] = True
            self._by_lengths[key] = self._numbers[ranges]
        return self._by_lengths[key]

    def broken(self, one: int, other: int) -> Table:
        """By the starts of two sittings with these numbers."""
        return self._barred[one] | self._barred[other].T

    def in_pair_cost(self, rule: Rule) -> Table:
        """Where the graph's edges price the rule's breaches, so that no link has to.

        An edge has all the students of its two nodes. It can therefore price a wish on everyone and
        every exam, in those pairs of periods that break it whatever the exams' lengths.
        """
        problem, exams = self._problem, self._problem.exams_under(rule)
        is_general = len(exams) == len(problem.exams) and not (rule.students or rule.staff)
        # An exam of several periods has edges in each of them.
        if rule.weight is None or not is_general or max(problem.spans) > 1:
            return np.zeros((len(problem.periods),) * 2, bool)
        numbers = {self.number((exam,), NO_EXTRA_TIME) for exam in exams}
        by_all: Table = np.logical_and.reduce([self._barred[number] for number in numbers])
        return by_all | by_all.T


def wishes_by_periods(problem: Problem) -> NDArray[np.int64]:
    """What one student's two exams cost in each two periods. The diagonal has one value."""
    costs = np.zeros((len(problem.periods),) * 2, np.int64)
    for _, rule, kind in rules_of_shape(problem, LimitRule):
        if rule.weight and isinstance(limit := kind.limit(rule), Spacing):
            table = SpacingTables(problem, limit).in_pair_cost(rule)
            costs += rule.weight * problem.weights.wishes * table
    return costs
