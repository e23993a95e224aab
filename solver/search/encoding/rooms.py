"""A problem's rooms and seating groups as the records that kernels read."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.search.encoding.nodes import Nodes
from solver.search.encoding.origin import OriginPenalty
from solver.seating.groups import SeatingGroup, room_cost, seating_groups, sharing_cost

Records = NDArray[Any]
# Each seating group's number of rooms, or UNCHOSEN; then all their choices; then their students.
Seating = tuple[int, ...]

UNCHOSEN = -1
INDEX, COUNT, COST = np.uint32, np.int32, np.float64


def record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# A room that a seating group may use. Its choices are the cheapest first, and then the smallest.
# A group that stays in its origin's period pays the change price for a room that it did not have.
CHOICE = record(cost=COST, change_price=COST, room=INDEX, seats=COUNT, building=COUNT)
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
    fewest_rooms=COUNT,
    least_seats=COUNT,  # of a room that can be one of so few
    is_exclusive=np.bool_,
    origin_period=INDEX,
)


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
        self._lengths = _numbered(exam.minutes for exam in problem.exams)
        self._buildings = _numbered(room.building for room in problem.rooms)
        self._lists: dict[object, tuple[int, int]] = {}
        self._choices: list[tuple[int, ...]] = []
        self.needs = np.array([self._need(g, node_of[g.exam]) for g in self._groups], GROUP_NEED)
        self.needs["first_share"][1:] = np.cumsum(self.needs["most_rooms"])[:-1]
        self.choices = np.array(self._choices, CHOICE)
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
        found = [self.choices["cost"], self.needs["sharing_price"], np.array([self.open_price])]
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
        fields = [table[name] for table in tables for name in table.dtype.names or ()]
        prices = [self.split_price, self.building_price]
        if self.open_price:  # released checkpoints have none
            prices.append(self.open_price)
        return [*fields, self.seats, np.array(prices)]

    def rooms(self, seating: Seating) -> tuple[tuple[Share, ...], ...]:
        counts, choices, students = parts_of(seating, len(self._groups))
        shares = zip(self.choices["room"][choices].tolist(), students.tolist(), strict=True)
        rooms: list[list[Share]] = [[] for _ in self._problem.exams]
        for group, count in zip(self._groups, counts.tolist(), strict=True):
            rooms[group.exam] += (next(shares) for _ in range(count))
        return tuple(tuple(sorted(its)) for its in rooms)

    def seating(self, timetable: Timetable) -> Seating:
        """A group whose shares do not add up, or break a hard rule, is left `UNCHOSEN`."""
        if not timetable.rooms:
            return ()
        counts, kept = [], list[Share]()
        for group, need in zip(self._groups, self.needs, strict=True):
            first, rooms = int(need["first_choice"]), self._problem.rooms
            listed = self.choices["room"][first : need["end_choice"]].tolist()
            shares = [s for s in timetable.rooms[group.exam] if rooms[s[0]].pool == group.pool]
            if len(shares) == 1:
                shares = [(shares[0][0], group.size)]
            is_whole = sum(n for _, n in shares) == group.size
            is_permitted = all(room in listed for room, _ in shares)
            if is_whole and is_permitted and 0 < len(shares) <= need["most_rooms"]:
                counts.append(len(shares))
                kept += [(first + listed.index(room), n) for room, n in shares]
            else:
                counts.append(UNCHOSEN)
        return (*counts, *chain(*zip(*kept, strict=True)))

    def _need(self, group: SeatingGroup, node: int) -> tuple[float, ...]:
        problem, minutes = self._problem, self._problem.exams[group.exam].minutes
        seats = [problem.rooms[room].seats for room in group.rooms]
        fewest = group.fewest if self.may_split else 1
        least_seats = min(group.size - sum(seats[len(seats) - fewest + 1 :]), max(seats, default=0))
        too_small = 0 if self.may_split else sum(each < least_seats for each in seats)
        first, end = self._choice_list(group, group.rooms[too_small:])
        penalty = self._origin_penalty
        fields = {
            "least_cost": self._choices[first][0] if end > first else 0,
            "sharing_price": sharing_cost(problem, group),
            "mixing_price": 0 if minutes is None else problem.weights.mixed_durations,
            "node": node,
            "students": group.size,
            "span": problem.spans[group.exam],
            "length": self._lengths[minutes],
            "first_choice": first,
            "end_choice": end,
            "first_share": 0,  # set once all the groups are known
            "most_rooms": max(1, min(group.size, len(seats))) if self.may_split else 1,
            "fewest_rooms": fewest,
            "least_seats": least_seats,
            "is_exclusive": group.is_alone,
            "origin_period": penalty.origin_period[node] if penalty else len(problem.periods),
        }
        return tuple(fields[name] for name in GROUP_NEED.names or ())

    def _choice_list(self, group: SeatingGroup, rooms: Sequence[int]) -> tuple[int, int]:
        """Seating groups under the same rules share one."""
        problem, origin, had, price = self._problem, self._origin, frozenset[int](), 0
        if origin and origin.rooms and self._origin_penalty:
            had = frozenset(dict(origin.rooms[group.exam])).intersection(rooms)
            price = self._origin_penalty.room_price(group.exam in origin.pins) if had else 0
        if (key := (rooms, group.rules, had, price)) not in self._lists:
            choices = (
                (
                    room_cost(problem, group, n),
                    0 if n in had else price,
                    n,
                    room.seats,
                    self._buildings[room.building],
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
