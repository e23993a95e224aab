"""What hard limits on a student's two sittings leave to one exam, once the other is fixed."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sized
from typing import NamedTuple

from solver.model.problem import ExtraTime, Problem
from solver.model.sittings import Agenda, Codes, lengths_of, pairs_of_sittings, sitting_of
from solver.rules.extra_time import RUNNING_ON, with_extra_time
from solver.rules.forms import Spacing
from solver.rules.limits import LimitRule
from solver.rules.registry import rules_of_shape


class _Neighbour(NamedTuple):
    spacing: Spacing
    own: Codes
    other: Codes
    extra: ExtraTime
    reason: str


class Spacings:
    def __init__(self, problem: Problem, describe: Callable[[int], str]) -> None:
        self._problem = problem
        self._by_leader = defaultdict[int, list[_Neighbour]](list)
        self._ranges: dict[object, list[range]] = {}
        if problem.weights.clashes is None:
            self._add(RUNNING_ON, with_extra_time(problem), "extra time")
        for index, rule, kind in rules_of_shape(problem, LimitRule):
            if rule.weight is None and isinstance(limit := kind.limit(rule), Spacing):
                self._add(limit, kind.limited(problem, rule), describe(index))

    def narrowed(self, leader: int, start: int) -> Iterator[tuple[int, set[int], str]]:
        """Other leaders, each with the periods that are left to it, and the reason."""
        for spacing, own, other, extra, reason in self._by_leader[leader]:
            barred = self._barred(spacing, own, extra)[start]
            theirs = self._barred(spacing, other, extra)
            left = {p for p, its in enumerate(theirs) if p not in barred and start not in its}
            yield self._problem.leaders[other[0]], left, reason

    def _add(self, spacing: Spacing, people: Mapping[Agenda, Sized], reason: str) -> None:
        for one, other, extra in pairs_of_sittings(self._problem, people):
            for pair in ((one, other), (other, one)):
                leader = self._problem.leaders[pair[0][0]]
                self._by_leader[leader].append(_Neighbour(spacing, *pair, extra, reason))

    def _barred(self, spacing: Spacing, codes: Codes, extra: ExtraTime) -> list[range]:
        """By the sitting's start."""
        problem = self._problem
        if (key := (spacing, lengths_of(problem, codes), extra)) not in self._ranges:
            sittings = (sitting_of(problem, codes, p, extra) for p in range(len(problem.periods)))
            self._ranges[key] = [spacing.barred(problem, sitting) for sitting in sittings]
        return self._ranges[key]
