"""Links: the rules among several exams, which no table by exam and period can hold.

A link has one of three forms. A *distance* judges how many periods lie between two nodes. A *pair
table* lists the pairs of periods that two nodes must not have. A *limit* judges all the exams of
the students who take the same ones.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import Problem
from solver.model.rules import ONE_SITTING, SPANS, Rule, Unit
from solver.rules.limits import LimitRule
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule
from solver.search.encoding.graph import Floats, Ints
from solver.search.encoding.nodes import Nodes

# A timetable cannot say that an exam's periods have come apart, so that outranks all else.
UNBREAKABLE = 2**30
MOMENT_BITS = 32
# In `most`, for the links that are no limits.
DISTANCE, PAIR_TABLE = 0, -1


class LinkConstraints(NamedTuple):
    # Link t's nodes are member[member_start[t]:member_start[t + 1]], and the other way round.
    member_start: Ints
    member: NDArray[np.uint32]
    link_start: Ints
    link: NDArray[np.uint32]
    # What one breach adds to the violations, and to the cost.
    hardness: Floats
    price: Floats
    # A distance must lie in low..high, or outside if that range is forbidden.
    # In a limit, no `most` + 1 members may begin and end within `high`.
    most: Ints
    low: Ints
    high: Ints
    is_forbidden: NDArray[np.bool_]
    row: NDArray[np.uint32]  # like `member`: its row of `moments`, or of `pair_tables`
    moments: Ints  # by row and period: begin << MOMENT_BITS | end
    rigid: Ints  # the links that ask for one exact distance
    head: Ints  # as in `Nodes`
    offset: Ints
    pair_tables: NDArray[np.bool_]  # by row and the two nodes' periods: whether it is broken


class _Link(NamedTuple):
    members: tuple[int, ...]
    rows: tuple[int, ...] = (0, 0)
    most: int = DISTANCE
    low: int = 0
    high: int = 0
    is_forbidden: bool = False


def build_links(problem: Problem, nodes: Nodes) -> LinkConstraints | None:
    """None for a problem with neither links nor rooms."""
    builder = _Builder(problem, nodes)
    links = builder.amounts
    if not (links or problem.rooms):
        return None
    members, periods = [link.members for link in links], len(problem.periods)
    hardness, price = np.array(list(links.values()), float).reshape(-1, 2).T.copy()
    pairs = sorted({(node, link) for link, its in enumerate(members) for node in its})
    by_node = np.array(pairs, np.int64).reshape(-1, 2)
    most = np.array([link.most for link in links], np.int64)
    low = np.array([link.low for link in links], np.int64)
    high = np.array([link.high for link in links], np.int64)
    is_forbidden = np.array([link.is_forbidden for link in links], bool)
    return LinkConstraints(
        member_start=np.cumsum([0, *map(len, members)]),
        member=np.fromiter(chain(*members), np.uint32),
        link_start=np.searchsorted(by_node[:, 0], np.arange(len(nodes) + 1)),
        link=by_node[:, 1].astype(np.uint32),
        hardness=hardness,
        price=price,
        most=most,
        low=low,
        high=high,
        is_forbidden=is_forbidden,
        row=np.fromiter(chain(*(link.rows for link in links)), np.uint32),
        moments=np.array(builder.moments, np.int64).reshape(-1, periods),
        rigid=np.flatnonzero((most == DISTANCE) & (low == high) & ~is_forbidden),
        head=nodes.head,
        offset=nodes.offset,
        pair_tables=np.array(builder.pair_tables, bool).reshape(-1, periods, periods),
    )


def needs_links(problem: Problem, rule: Rule) -> bool:
    if rule.kind == SPANS:
        return rule.count > 1 and bool(problem.exams_under(rule))
    if rule.weight is None and rule.kind in ONE_SITTING:
        return False  # its exams are one node
    counts = rule.weight is None or rule.weight * problem.weights.wishes > 0
    return counts and isinstance(kind_of(rule), PairRule | LimitRule)


class _Builder:
    def __init__(self, problem: Problem, nodes: Nodes) -> None:
        self._problem = problem
        self._node_of: list[int] = nodes.of_exam.tolist()
        # By link: its hardness and its price. Equal links are one.
        self.amounts: defaultdict[_Link, list[int]] = defaultdict(lambda: [0, 0])
        self.moments: list[list[int]] = []
        self.pair_tables: list[list[list[bool]]] = []
        self._moment_rows: dict[tuple[Unit, frozenset[tuple[int, int | None]]], int] = {}
        self._table_rows: dict[tuple[Rule, int, int], int] = {}

        for node in np.flatnonzero(nodes.offset).tolist():
            head, offset = int(nodes.head[node]), int(nodes.offset[node])
            self._add(_Link((head, node), low=offset, high=offset), None, times=UNBREAKABLE)
        if problem.weights.staff != 0:
            for _, first, second in problem.staff_pairs:
                self._add(self._pair(*STAFF_APART, first, second), problem.weights.staff)
        for rule in problem.rules:
            if needs_links(problem, rule):
                self._add_rule(rule)

    def _add(self, link: _Link, weight: int | None, times: int = 1) -> None:
        if weight is None:
            self.amounts[link][0] += times
        else:
            self.amounts[link][1] += times * weight

    def _add_rule(self, rule: Rule) -> None:
        weight = None if rule.weight is None else rule.weight * self._problem.weights.wishes
        match kind := kind_of(rule):
            case PairRule():
                for pair in kind.pairs(self._problem, rule):
                    self._add(self._pair(kind, rule, *pair), weight)
            case LimitRule():
                for link, students in self._limits(rule):
                    self._add(link, weight, times=students)
            case PeriodRule() | RoomRule():
                pass  # in the graph, and in the tables of rooms
            case _:
                assert_never(kind)

    def _pair(self, kind: PairRule, rule: Rule, first: int, second: int) -> _Link:
        members, spans = (self._node_of[first], self._node_of[second]), self._problem.spans
        if distance := kind.distance(spans[first], spans[second]):
            return _Link(members, (0, 0), DISTANCE, *distance)
        row = self._table_row(kind, rule, first, second)
        return _Link(members, (row, row), PAIR_TABLE)

    def _table_row(self, kind: PairRule, rule: Rule, first: int, second: int) -> int:
        """Rules that differ only in their exams and their weight share a table."""
        problem = self._problem
        terms = replace(rule, exams=(), students=(), larger_than=None, weight=None)
        key = terms, problem.spans[first], problem.spans[second]
        if key not in self._table_rows:
            self._table_rows[key] = len(self.pair_tables)
            starts = range(len(problem.periods))
            firsts = [problem.periods_taken(first, start) for start in starts]
            seconds = [problem.periods_taken(second, start) for start in starts]
            self.pair_tables.append(
                [
                    [not kind.is_kept(problem, terms, one, other) for other in seconds]
                    for one in firsts
                ]
            )
        return self._table_rows[key]

    def _limits(self, rule: Rule) -> Iterator[tuple[_Link, int]]:
        """Each with the number of its students."""
        problem, covered = self._problem, set(self._problem.exams_under(rule))
        limited = [problem.students[n] for n in rule.students] or problem.students
        window = rule.window * 60 if rule.unit == "hours" else rule.window - 1
        for exams, students in Counter(student.exams for student in limited).items():
            by_node = defaultdict(list)
            for exam in sorted(covered.intersection(exams)):
                by_node[self._node_of[exam]].append(exam)
            if len(by_node) > rule.count:
                rows = tuple(self._moment_row(rule.unit, codes) for codes in by_node.values())
                yield _Link(tuple(by_node), rows, most=rule.count, high=window), students

    def _moment_row(self, unit: Unit, codes: list[int]) -> int:
        """For a student who sits these codes as one."""
        problem = self._problem
        key = unit, frozenset((problem.spans[exam], problem.exams[exam].minutes) for exam in codes)
        if key not in self._moment_rows:
            self._moment_rows[key] = len(self.moments)
            starts = range(len(problem.periods))
            self.moments.append([max(self._moment(unit, e, p) for e in codes) for p in starts])
        return self._moment_rows[key]

    def _moment(self, unit: Unit, exam: int, start: int) -> int:
        problem = self._problem
        first, period = problem.periods[0], problem.periods[start]
        if unit == "periods":
            begin, length = start, problem.spans[exam] - 1
        elif unit == "days":
            begin, length = (period.day or 0) - (first.day or 0), 0
        else:
            assert first.start
            begin, length = period.minutes_since(first.start), problem.minutes_of(exam, start) or 0
        return begin << MOMENT_BITS | begin + length
