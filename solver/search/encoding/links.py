"""Links: the rules among several exams, which no table by exam and period can hold.

A link has one of four forms. A *distance* judges how many periods lie between two nodes. A *pair
table* lists the pairs of periods that two nodes must not have. A *limit* counts in a window all the
exams of the people who take the same ones, and a *daily load* adds up their minutes on each day.
"""

from collections import defaultdict
from collections.abc import Mapping, Sized
from dataclasses import replace
from itertools import chain
from typing import NamedTuple, assert_never

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import ExtraTime, Problem
from solver.model.rules import ONE_SITTING, SPANS, Rule
from solver.model.sittings import Agenda, Codes, Lengths, lengths_of, pairs_of_sittings, sitting_of
from solver.rules.extra_time import RUNNING_ON, with_extra_time
from solver.rules.forms import ExamsInWindow, HoursPerDay, Spacing
from solver.rules.limits import LimitRule
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule
from solver.search.encoding.graph import Floats, Ints
from solver.search.encoding.nodes import Nodes
from solver.search.encoding.spacing import SpacingTables, Table

# A timetable cannot say that an exam's periods have come apart, so that outranks all else.
UNBREAKABLE = 2**30
MOMENT_BITS = 32
# In `most`, for the links that are no limits.
DISTANCE, PAIR_TABLE, DAILY_LOAD = 0, -1, -2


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
    # In a daily load, which may have a single member, no day may have over `high` minutes.
    most: Ints
    low: Ints
    high: Ints
    is_forbidden: NDArray[np.bool_]
    row: NDArray[np.uint32]  # like `member`: its row of `moments`, or of `pair_tables`
    moments: Ints  # by row and period: begin << MOMENT_BITS | end; in a load, day and minutes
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
        self._longest: list[int] = []  # by row of moments, in minutes
        self.pair_tables: list[Table] = []
        self._moment_rows: dict[tuple[str, Lengths, ExtraTime], int] = {}
        self._table_rows: dict[tuple[Rule, int, int], int] = {}

        for node in np.flatnonzero(nodes.offset).tolist():
            head, offset = int(nodes.head[node]), int(nodes.offset[node])
            self._add(_Link((head, node), low=offset, high=offset), None, times=UNBREAKABLE)
        if problem.weights.staff != 0:
            for _, first, second in problem.staff_pairs:
                self._add(self._pair(*STAFF_APART, first, second), problem.weights.staff)
        if problem.weights.clashes != 0:
            self._add_spacing(RUNNING_ON, with_extra_time(problem), problem.weights.clashes)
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
                limit, people = kind.limit(rule), kind.limited(self._problem, rule)
                if isinstance(limit, Spacing):
                    self._add_spacing(limit, people, weight, rule)
                else:
                    for agenda, names in people.items():
                        if link := self._limit(limit, agenda):
                            self._add(link, weight, times=len(names))
            case PeriodRule() | RoomRule():
                pass  # in the graph, and in the tables of rooms
            case _:
                assert_never(kind)

    def _pair(self, kind: PairRule, rule: Rule, first: int, second: int) -> _Link:
        members, spans = (self._node_of[first], self._node_of[second]), self._problem.spans
        if distance := kind.distance(rule, spans[first], spans[second]):
            return _Link(members, (0, 0), DISTANCE, *distance)
        row = self._table_row(kind, rule, first, second)
        return _Link(members, (row, row), PAIR_TABLE)

    def _table_row(self, kind: PairRule, rule: Rule, first: int, second: int) -> int:
        """Rules that differ only in their exams and their weight share a table."""
        problem = self._problem
        terms = replace(
            rule, exams=(), unnamed=(), students=(), staff=(), larger_than=None, weight=None
        )
        key = terms, problem.spans[first], problem.spans[second]
        if key not in self._table_rows:
            self._table_rows[key] = len(self.pair_tables)
            starts = range(len(problem.periods))
            firsts = [problem.periods_taken(first, start) for start in starts]
            seconds = [problem.periods_taken(second, start) for start in starts]
            kept = [[kind.is_kept(problem, terms, a, b) for b in seconds] for a in firsts]
            self.pair_tables.append(~np.array(kept, bool))
        return self._table_rows[key]

    def _add_spacing(
        self,
        spacing: Spacing,
        people: Mapping[Agenda, Sized],
        weight: int | None,
        rule: Rule | None = None,
    ) -> None:
        """A pair table for each two sittings, unless it would be empty."""
        tables, rows = SpacingTables(self._problem, spacing), dict[tuple[int, int], int | None]()
        elsewhere = tables.in_pair_cost(rule) if rule else np.False_
        for (one, other, extra), times in pairs_of_sittings(self._problem, people).items():
            if (key := (tables.number(one, extra), tables.number(other, extra))) not in rows:
                rows[key] = None
                if (table := tables.broken(*key) & ~elsewhere).any():
                    rows[key] = len(self.pair_tables)
                    self.pair_tables.append(table)
            if (row := rows[key]) is not None:
                members = self._node_of[one[0]], self._node_of[other[0]]
                self._add(_Link(members, (row, row), PAIR_TABLE), weight, times)

    def _limit(self, limit: ExamsInWindow | HoursPerDay, agenda: Agenda) -> _Link | None:
        """None if no timetable could break it."""
        sittings = agenda.codes(self._problem)
        if len(sittings) < limit.least_exams:
            return None
        members = tuple(self._node_of[codes[0]] for codes in sittings)
        rows = tuple(self._moment_row(limit, codes, agenda.extra) for codes in sittings)
        if isinstance(limit, ExamsInWindow):
            return _Link(members, rows, most=limit.most, high=limit.reach)
        if sum(self._longest[row] for row in rows) <= limit.minutes:
            return None
        return _Link(members, rows, most=DAILY_LOAD, high=limit.minutes)

    def _moment_row(
        self, limit: ExamsInWindow | HoursPerDay, codes: Codes, extra: ExtraTime
    ) -> int:
        problem = self._problem
        unit = limit.unit if isinstance(limit, ExamsInWindow) else "load"
        if (key := (unit, lengths_of(problem, codes), extra)) not in self._moment_rows:
            self._moment_rows[key] = len(self.moments)
            sittings = [sitting_of(problem, codes, p, extra) for p in range(len(problem.periods))]
            if isinstance(limit, ExamsInWindow):
                moments = [limit.moments(problem, sitting) for sitting in sittings]
            else:
                moments = [(sitting.day or 0, sitting.own_minutes) for sitting in sittings]
            self.moments.append([begin << MOMENT_BITS | end for begin, end in moments])
            self._longest.append(max(sitting.own_minutes for sitting in sittings))
        return self._moment_rows[key]
