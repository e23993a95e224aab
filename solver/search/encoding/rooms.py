"""A problem's rooms and seating groups as the records that kernels read."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.search.encoding.nodes import Nodes
from solver.search.encoding.origin import OriginPenalty
from solver.seating.groups import SeatingGroup, room_cost, seating_groups, shares_of, sharing_cost
from solver.seating.overruns import longest_overrun, overrun_rows
from solver.seating.same_room import pairs_of
from solver.seating.shares import shares_by_exam
from solver.seating.suites import seats_by_suite, suites, suites_of

Records = NDArray[Any]
# Each seating group's number of rooms, or UNCHOSEN; then all their choices; then their students.
Seating = tuple[int, ...]

UNCHOSEN = -1
INDEX, COUNT, COST = np.uint32, np.int32, np.float64


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# A room that a seating group may use. Its choices are the cheapest first, and then the smallest.
# A group that stays in its origin's period pays the change price for a room that it did not have.
CHOICE = record(cost=COST, change_price=COST, room=INDEX, seats=COUNT, building=COUNT, suite=INDEX)
# A seating group's part in a `same room` with the `other` group, or its wish for the `most` suites.
GROUP_RULE = record(price=COST, role=COUNT, other=INDEX, most=COUNT, is_hard=np.bool_)
HOSTS, FOLLOWS, LIMITS = range(3)
GROUP_NEED = record(
    least_cost=COST,
    sharing_price=COST,
    mixing_price=COST,  # 0 if its length is unknown
    node=INDEX,
    students=COUNT,
    span=INDEX,
    length=INDEX,  # the rank of its duration
    first_choice=INDEX,
    end_choice=INDEX,
    first_share=INDEX,
    most_rooms=COUNT,
    fewest_rooms=COUNT,  # in suites
    least_seats=COUNT,  # of a room that can be one of so few
    is_exclusive=np.bool_,
    origin_period=INDEX,
    most_suites=COUNT,
    first_rule=INDEX,
    end_rule=INDEX,
    overrun_row=INDEX,  # 0 if it never overruns
    is_whole=np.bool_,  # it may have only one suite, and so overfills a room that is too small
    has_suites=np.bool_,  # some of its rooms open into one
    is_plain=np.bool_,  # it has no suites, no overruns, no `same room` and no `split`
)
# Released checkpoints have a fingerprint without these, so they count only where they matter.
LATER_FIELDS = {
    *("suite", "most_suites", "first_rule", "end_rule", "overrun_row"),
    *("is_whole", "has_suites", "is_plain"),
}


class RoomTables:
    """Seating groups are in order of their nodes, and within one the largest first."""

    def __init__(
        self,
        problem: Problem,
        nodes: Nodes,
        origin: Origin | None = None,
        origin_penalty: OriginPenalty | None = None,
    ) -> None:
        self._problem, weights, node_of = problem, problem.weights, nodes.of_exam.tolist()
        self._groups = sorted(
            chain(*seating_groups(problem)), key=lambda g: (node_of[g.exam], -g.size)
        )
        self._origin, self._origin_penalty = origin, origin_penalty
        self.may_split = weights.splits is not None
        self.split_price, self.building_price = weights.splits or 0, weights.buildings
        self.open_price = weights.open_rooms
        self.overrun_price = weights.room_overruns if longest_overrun(problem) else 0
        self._overruns = overrun_rows(problem) if self.overrun_price else {}
        self._overrun_rows = _numbered(((0,) * len(problem.periods), *self._overruns.values()))
        self._positions = _numbered(group.key for group in self._groups)
        self._rules: list[tuple[int, ...]] = []
        self._lengths = _numbered(exam.minutes for exam in problem.exams)
        self._buildings = _numbered(room.building for room in problem.rooms)
        self._lists: dict[object, tuple[int, int]] = {}
        self._choices: list[tuple[int, ...]] = []
        self.needs = np.array([self._need(g, node_of[g.exam]) for g in self._groups], GROUP_NEED)
        self.needs["first_share"][1:] = np.cumsum(self.needs["most_rooms"])[:-1]
        self.choices = np.array(self._choices, CHOICE)
        self.rules = np.array(self._rules, GROUP_RULE)
        # By row and the period in which a group starts: the later periods that it runs into.
        self.overruns = np.array(list(self._overrun_rows), INDEX)
        self.group_start = np.searchsorted(self.needs["node"], np.arange(len(nodes) + 1))
        # By period and room, and closed for as far as an exam could run past the end.
        self.seats = np.zeros(
            (len(problem.periods) + max(problem.spans), len(problem.rooms)), COUNT
        )
        for index, room in enumerate(problem.rooms):
            self.seats[: len(problem.periods), index] = room.seats
            self.seats[[p for p in room.closed if p < len(problem.periods)], index] = 0

    @property
    def prices(self) -> NDArray[np.float64]:
        """All that one decision about rooms can cost."""
        found = [self.choices["cost"], self.needs["sharing_price"], self.rules["price"]]
        found.append(np.array([self.open_price, self.overrun_price]))
        if len(self._lengths) > 1:
            found.append(self.needs["mixing_price"])
        if self.may_split and self.seats.shape[1] > 1:
            found.append(np.array([self.split_price]))
        if len(self._buildings) > 1:
            found.append(np.array([self.building_price]))
        prices = np.unique(np.concatenate(found))
        return prices[prices > 0]

    @property
    def fingerprinted(self) -> list[NDArray[Any]]:
        tables = (self.needs, self.choices)
        columns = [(name, table[name]) for table in tables for name in table.dtype.names or ()]
        found = [column for name, column in columns if name not in LATER_FIELDS]
        found += [self.seats, np.array([self.split_price, self.building_price])]
        if self.open_price:
            found.append(np.array([self.open_price]))
        if not self.needs["is_plain"].all():
            found += (column for name, column in columns if name in LATER_FIELDS)
            found += (self.rules[name] for name in GROUP_RULE.names or ())
            found += [self.overruns, np.array([self.overrun_price])]
        return found

    def rooms(self, seating: Seating) -> tuple[tuple[Share, ...], ...]:
        counts, choices, students = parts_of(seating, len(self._groups))
        shares = zip(self.choices["room"][choices].tolist(), students.tolist(), strict=True)
        by_group = ([next(shares) for _ in range(count)] for count in counts.tolist())
        return shares_by_exam(self._problem, zip(self._groups, by_group, strict=True))

    def seating(self, timetable: Timetable) -> Seating:
        """A group whose shares do not add up, or break a hard rule, is left `UNCHOSEN`."""
        if not timetable.rooms:
            return ()
        problem, counts, kept = self._problem, [], list[Share]()
        for group, need in zip(self._groups, self.needs, strict=True):
            first = int(need["first_choice"])
            listed = self.choices["room"][first : need["end_choice"]].tolist()
            shares = shares_of(problem, group, timetable.rooms)
            if len(shares) == 1:
                shares = [(shares[0][0], group.size)]
            is_whole = sum(n for _, n in shares) == group.size
            is_permitted = all(room in listed for room, _ in shares)
            is_permitted &= len(suites_of(problem, shares)) <= need["most_suites"]
            if is_whole and is_permitted and 0 < len(shares) <= need["most_rooms"]:
                counts.append(len(shares))
                kept += [(first + listed.index(room), n) for room, n in shares]
            else:
                counts.append(UNCHOSEN)
        return (*counts, *chain(*zip(*kept, strict=True)))

    def _need(self, group: SeatingGroup, node: int) -> tuple[float, ...]:
        problem, penalty, first_rule = self._problem, self._origin_penalty, len(self._rules)
        fewest = group.fewest if self.may_split else 1
        rooms, least_seats = self._large_enough(group, fewest)
        first, end = self._choice_list(group, rooms)
        by_suite = Counter(map(suites(problem).__getitem__, rooms))
        most_rooms = sum(count for _, count in by_suite.most_common(group.most))
        has_suites = len(by_suite) < len(rooms)
        self._rules += self._rules_of(group)
        has_limit = any(problem.rules[index].count for index in group.rules)
        overrun_row = self._overrun_rows.get(self._overruns.get(group.key), 0)
        has_rules = has_limit or len(self._rules) > first_rule
        fields = {
            "least_cost": self._choices[first][0] if end > first else 0,
            "sharing_price": sharing_cost(problem, group),
            "mixing_price": 0 if group.minutes is None else problem.weights.mixed_durations,
            "node": node,
            "students": group.size,
            "span": group.span,
            "length": self._lengths[group.minutes],
            "first_choice": first,
            "end_choice": end,
            "first_share": 0,  # set once all the groups are known
            "most_rooms": max(1, min(group.size, most_rooms)),
            "fewest_rooms": fewest,
            "least_seats": least_seats,
            "is_exclusive": group.is_alone,
            "origin_period": penalty.origin_period[node] if penalty else len(problem.periods),
            "most_suites": group.most or max(1, group.size),
            "first_rule": first_rule,
            "end_rule": len(self._rules),
            "overrun_row": overrun_row,
            "is_whole": group.most == 1,
            "has_suites": has_suites,
            "is_plain": not (has_suites or has_rules or overrun_row),
        }
        return tuple(fields[name] for name in GROUP_NEED.names or ())

    def _large_enough(self, group: SeatingGroup, fewest: int) -> tuple[tuple[int, ...], int]:
        """The rooms worth offering it, and the seats of the smallest that can be among so few."""
        problem, suite_of = self._problem, suites(self._problem)
        totals = seats_by_suite(problem, group.rooms)
        seats = sorted(totals.values())
        least = min(group.size - sum(seats[len(seats) - fewest + 1 :]), max(seats, default=0))
        large = tuple(room for room in group.rooms if totals[suite_of[room]] >= least)
        if large:
            least = min(least, problem.rooms[large[0]].seats)
        return group.rooms if self.may_split else large, least

    def _rules_of(self, group: SeatingGroup) -> Iterator[tuple[int, ...]]:
        rules, wishes = self._problem.rules, self._problem.weights.wishes
        for index, host, follower in pairs_of(self._problem, group):
            role, other = (HOSTS, follower) if host is group else (FOLLOWS, host)
            weight = rules[index].weight
            yield (weight or 0) * wishes, role, self._positions[other.key], 0, weight is None
        for rule in map(rules.__getitem__, group.rules):
            if rule.count and rule.weight:
                yield rule.weight * wishes, LIMITS, 0, rule.count, False

    def _choice_list(self, group: SeatingGroup, rooms: Sequence[int]) -> tuple[int, int]:
        """Seating groups under the same rules share one."""
        problem, origin, had, price = self._problem, self._origin, frozenset[int](), 0
        if origin and origin.rooms and self._origin_penalty:
            had = frozenset(dict(shares_of(problem, group, origin.rooms))).intersection(rooms)
            is_pinned = any(exam in origin.pins for exam in group.exams)
            price = self._origin_penalty.room_price(is_pinned) if had else 0
        if (key := (rooms, group.rules, had, price)) not in self._lists:
            choices = (
                (
                    room_cost(problem, group, n),
                    0 if n in had else price,
                    n,
                    room.seats,
                    self._buildings[room.building],
                    suites(problem)[n],
                )
                for n, room in ((index, problem.rooms[index]) for index in rooms)
            )
            self._lists[key] = len(self._choices), len(self._choices) + len(rooms)
            self._choices += sorted(choices, key=lambda choice: choice[0])
        return self._lists[key]


def _numbered(values: Iterable[object]) -> dict[object, int]:
    return {value: number for number, value in enumerate(dict.fromkeys(values))}


def parts_of(seating: Seating, groups: int) -> tuple[NDArray[np.int64], ...]:
    numbers = np.array(seating, np.int64)
    return numbers[:groups], *numbers[groups:].reshape(2, -1)


def is_seating_of(room_tables: RoomTables, seating: Seating) -> bool:
    """Whether the kernels could take it, though it was made for other seating groups."""
    needs = room_tables.needs
    counts = np.maximum(0, np.array(seating[: len(needs)], np.int64))
    if len(counts) != len(needs) or len(seating) != len(needs) + 2 * counts.sum():
        return False
    (_, choices, students), group = (
        parts_of(seating, len(needs)),
        np.arange(len(needs)).repeat(counts),
    )
    is_listed = (needs["first_choice"][group] <= choices) & (choices < needs["end_choice"][group])
    seated = np.bincount(group, students, len(needs))
    return bool(
        is_listed.all() and ((counts <= needs["most_rooms"]) & (seated <= needs["students"])).all()
    )
