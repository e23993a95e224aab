"""Links: the rules among several exams, which no table by exam and period can hold.

A *gap* link judges the distance from one node to another. A *load* link judges all the exams of
the students who take the same ones, for an `at most` rule.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.limits import MOST_PERIODS
from solver.model.problem import Problem
from solver.model.rules import LINKING_KINDS, ROOM_KINDS, Kind, Rule, Unit
from solver.rules.wording import describe_rule
from solver.search.encoding.graph import Ints
from solver.search.encoding.nodes import Nodes

# A timetable cannot say that an exam's periods have come apart, so that outranks all else.
UNBREAKABLE = 2**30
MOMENT_BITS = 32


class LinkConstraints(NamedTuple):
    # Link t's nodes are member[member_start[t]:member_start[t + 1]], and the other way round.
    member_start: Ints
    member: NDArray[np.uint32]
    link_start: Ints
    link: NDArray[np.uint32]
    # What one breach adds to the violations, and to the cost.
    hardness: NDArray[np.float64]
    price: NDArray[np.float64]
    # A gap link has a `most` of 0. Its distance must lie in low..high, or outside if it repels.
    # In a load link, no `most` + 1 members may begin and end within `high`.
    most: Ints
    low: Ints
    high: Ints
    repels: NDArray[np.bool_]
    # For a load link's member in a period: moments[clock[place], period] is begin << 32 | end.
    clock: NDArray[np.uint32]
    moments: Ints
    rigid: Ints  # the links that ask for one exact distance
    head: Ints  # as in `Nodes`
    offset: Ints


class _Link(NamedTuple):
    members: tuple[int, ...]
    clocks: tuple[int, ...]
    most: int
    low: int
    high: int
    repels: bool


def check_engine(problem: Problem, engine: str, *, has_origin: bool = False) -> None:
    """The paper's engines know no links, and no rooms but for their seats in all."""
    if engine == "auto":
        return
    if has_origin and problem.rooms:
        raise InputError(f"The engine {engine} cannot keep exams in their rooms. Use auto.")
    for index, rule in enumerate(problem.rules):
        if _needs_links(problem, rule) or rule.kind in ROOM_KINDS:
            raise InputError(
                f"The engine {engine} cannot honour {describe_rule(problem, index)}. "
                "Use the engine auto, or drop the rule."
            )
    if problem.staff_pairs and problem.weights.staff != 0:
        raise InputError(
            f"The engine {engine} cannot keep staff from having two exams at once. "
            "Use the engine auto, or the weight staff=0."
        )


def build_links(problem: Problem, nodes: Nodes | None = None) -> LinkConstraints | None:
    """None for a problem with neither links nor rooms."""
    builder = _Builder(problem, nodes or Nodes(problem))
    amounts: defaultdict[_Link, list[int]] = defaultdict(lambda: [0, 0])
    for link, times, weight in builder.links():
        amounts[link][weight is not None] += times * (1 if weight is None else weight)
    if not (amounts or problem.rooms):
        return None
    members, clocks = [link.members for link in amounts], [link.clocks for link in amounts]
    hardness, price = np.array(list(amounts.values()), float).reshape(-1, 2).T.copy()
    pairs = sorted({(node, t) for t, its in enumerate(members) for node in its})
    by_node = np.array(pairs, np.int64).reshape(-1, 2)
    most, low, high = (
        np.array([getattr(link, n) for link in amounts], np.int64) for n in ("most", "low", "high")
    )
    repels = np.array([link.repels for link in amounts], bool)
    return LinkConstraints(
        member_start=np.cumsum([0, *map(len, members)]),
        member=np.fromiter(chain(*members), np.uint32),
        link_start=np.searchsorted(by_node[:, 0], np.arange(len(builder.nodes) + 1)),
        link=by_node[:, 1].astype(np.uint32),
        hardness=hardness,
        price=price,
        most=most,
        low=low,
        high=high,
        repels=repels,
        clock=np.fromiter(chain(*clocks), np.uint32),
        moments=np.array(builder.moments, np.int64).reshape(-1, len(problem.periods)),
        rigid=np.flatnonzero((most == 0) & (low == high) & ~repels),
        head=builder.nodes.head,
        offset=builder.nodes.offset,
    )


def _needs_links(problem: Problem, rule: Rule) -> bool:
    if rule.kind == "spans":
        return rule.count > 1 and bool(problem.exams_under(rule))
    if rule.weight is None:
        return rule.kind in ("apart", "order", "next", "at most")
    return rule.kind in (*LINKING_KINDS, "at most") and rule.weight * problem.weights.wishes > 0


class _Builder:
    def __init__(self, problem: Problem, nodes: Nodes) -> None:
        self._problem, self.nodes = problem, nodes
        self._node_of: list[int] = self.nodes.of_exam.tolist()
        self._clocks: dict[tuple[Unit, frozenset[tuple[int, int | None]]], int] = {}
        self.moments: list[list[int]] = []

    def links(self) -> Iterator[tuple[_Link, int, int | None]]:
        """Each with how many times it counts, and its weight."""
        problem, weights = self._problem, self._problem.weights
        for node in np.flatnonzero(self.nodes.offset).tolist():
            head, offset = int(self.nodes.head[node]), int(self.nodes.offset[node])
            yield _Link((head, node), (0, 0), 0, offset, offset, False), UNBREAKABLE, None
        for _, first, second in problem.staff_pairs if weights.staff != 0 else ():
            yield self._gap("apart", first, second), 1, weights.staff
        for rule in problem.rules:
            if rule.kind == "spans" or not _needs_links(problem, rule):
                continue
            weight = rule.weight and rule.weight * weights.wishes
            if rule.kind == "at most":
                yield from ((link, students, weight) for link, students in self._loads(rule))
            else:
                yield from (
                    (self._gap(rule.kind, *p), 1, weight) for p in problem.pairs_under(rule)
                )

    def _gap(self, kind: Kind, first: int, second: int) -> _Link:
        length, other_length = self._problem.spans[first], self._problem.spans[second]
        low, high = {
            "together": (0, 0),
            "next": (length, length),
            "order": (length, MOST_PERIODS),
            "apart": (1 - other_length, length - 1),
        }[kind]
        members = self._node_of[first], self._node_of[second]
        return _Link(members, (0, 0), 0, low, high, repels=kind == "apart")

    def _loads(self, rule: Rule) -> Iterator[tuple[_Link, int]]:
        problem, covered = self._problem, set(self._problem.exams_under(rule))
        limited = [problem.students[n] for n in rule.students] or problem.students
        window = rule.window * 60 if rule.unit == "hours" else rule.window - 1
        for exams, students in Counter(student.exams for student in limited).items():
            by_node = defaultdict(list)
            for exam in sorted(covered.intersection(exams)):
                by_node[self._node_of[exam]].append(exam)
            if len(by_node) > rule.count:
                clocks = tuple(self._clock(rule.unit, codes) for codes in by_node.values())
                yield _Link(tuple(by_node), clocks, rule.count, 0, window, False), students

    def _clock(self, unit: Unit, codes: list[int]) -> int:
        """The row of `moments` for a student who sits these codes as one."""
        problem = self._problem
        key = unit, frozenset((problem.spans[exam], problem.exams[exam].minutes) for exam in codes)
        if key not in self._clocks:
            self._clocks[key] = len(self.moments)
            starts = range(len(problem.periods))
            self.moments.append([max(self._moment(unit, e, p) for e in codes) for p in starts])
        return self._clocks[key]

    def _moment(self, unit: Unit, exam: int, start: int) -> int:
        problem, first, period = (
            self._problem,
            self._problem.periods[0],
            self._problem.periods[start],
        )
        if unit == "periods":
            begin, length = start, problem.spans[exam] - 1
        elif unit == "days":
            begin, length = (period.day or 0) - (first.day or 0), 0
        else:
            assert first.start
            begin, length = period.minutes_since(first.start), problem.minutes_of(exam, start) or 0
        return begin << MOMENT_BITS | begin + length
