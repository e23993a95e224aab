"""Giving exams rooms without a search: the largest first, each where it costs least now."""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.seating.groups import SeatingGroup, group_in, room_cost, seating_groups, sharing_cost


def with_rooms(problem: Problem, timetable: Timetable) -> Timetable:
    """The timetable itself, unless the problem has rooms and it has none."""
    if timetable.rooms or not problem.rooms:
        return timetable
    empty = Timetable(timetable.periods, ((),) * len(problem.exams))
    return reseated(problem, empty, range(len(problem.exams)))


def with_group_rooms(problem: Problem, timetable: Timetable) -> Timetable:
    """Offices often list only the main rooms. A group with no room in any exam is given its own."""
    named = {problem.rooms[room].pool for shares in timetable.rooms for room, _ in shares}
    unnamed = {n for n, room in enumerate(problem.rooms) if room.groups and room.pool not in named}
    if not (named and unnamed):
        return timetable
    anew = with_rooms(problem, Timetable(timetable.periods)).rooms
    rooms = (
        tuple(sorted((*own, *(share for share in more if share[0] in unnamed))))
        for own, more in zip(timetable.rooms, anew, strict=True)
    )
    return Timetable(timetable.periods, tuple(rooms))


def reseated(
    problem: Problem,
    timetable: Timetable,
    exams: Iterable[int],
    wanted: Mapping[int, Sequence[int]] | None = None,
) -> Timetable:
    """These exams get rooms anew, from those `wanted` for them if any. The others keep theirs."""
    seater, rooms, moving = _Seater(problem, timetable.periods), list(timetable.rooms), {*exams}
    first = min((timetable.periods[exam] for exam in moving), default=0) - max(problem.spans)
    end = max((seater.periods_of(exam).stop for exam in moving), default=0)
    for exam in [exam for exam, period in enumerate(timetable.periods) if first < period < end]:
        if exam in moving:
            rooms[exam] = ()
        else:
            seater.occupy(exam, rooms[exam])
    groups = (group for exam in sorted(moving) for group in seating_groups(problem)[exam])
    for group in sorted(groups, key=lambda each: (not each.rules, -each.size)):
        its = [r for r in (wanted or {}).get(group.exam, ()) if problem.rooms[r].pool == group.pool]
        shares = seater.choose(
            group._replace(rooms=tuple(its)) if its else group, dict(timetable.rooms[group.exam])
        )
        seater.occupy(group.exam, shares)
        rooms[group.exam] = tuple(sorted((*rooms[group.exam], *shares)))
    return Timetable(timetable.periods, tuple(rooms))


@dataclass(slots=True)
class _Cell:
    """One room in one period."""

    taken: int = 0
    occupants: int = 0
    has_exclusive_group: bool = False
    sharing_cost: int = 0  # that a second occupant would bring on the first
    lengths: set[int] = field(default_factory=set)


class _Seater:
    def __init__(self, problem: Problem, periods: Sequence[int]) -> None:
        self._problem, self._periods = problem, periods
        self._cells: defaultdict[tuple[int, int], _Cell] = defaultdict(_Cell)

    def periods_of(self, exam: int) -> range:
        return range(self._periods[exam], self._periods[exam] + self._problem.spans[exam])

    def occupy(self, exam: int, shares: Iterable[Share]) -> None:
        problem, minutes = self._problem, self._problem.exams[exam].minutes
        has_rules = any(group.rules for group in seating_groups(problem)[exam])
        for room, students in shares:
            group = group_in(problem, exam, room) if has_rules else None
            for period in self.periods_of(exam):
                cell = self._cells[period, room]
                cell.sharing_cost = (
                    sharing_cost(problem, group) if group and not cell.occupants else 0
                )
                cell.has_exclusive_group |= bool(group and group.is_alone)
                cell.taken += students
                cell.occupants += 1
                if minutes is not None:
                    cell.lengths.add(minutes)

    def choose(self, group: SeatingGroup, old_rooms: Container[int]) -> tuple[Share, ...]:
        """Of rooms that cost the same, it keeps one that it had."""
        rooms, (free, costs) = self._problem.rooms, self._offers(group)
        if fitting := [room for room in free if free[room] >= group.size]:
            best = min(fitting, key=lambda room: (costs[room], room not in old_rooms, free[room]))
            return ((best, group.size),)
        if self._problem.weights.splits is None:
            return ((max(free, key=free.__getitem__), group.size),) if free else ()

        def rank(shares: Sequence[Share]) -> tuple[int, ...]:
            seated, cost = sum(n for _, n in shares), sum(costs[room] for room, _ in shares)
            return -seated, len(shares), len({rooms[room].building for room, _ in shares}), cost

        buildings = dict.fromkeys(rooms[room].building for room in free)
        within = ({r: n for r, n in free.items() if rooms[r].building == b} for b in buildings)
        return min((_split(group.size, each, costs) for each in (free, *within)), key=rank)

    def _offers(self, group: SeatingGroup) -> tuple[dict[int, int], dict[int, int]]:
        """The free seats and the cost of each room that the seating group may enter."""
        problem, periods, free, costs = self._problem, self.periods_of(group.exam), {}, {}
        minutes, own_sharing_cost = problem.exams[group.exam].minutes, sharing_cost(problem, group)
        for index in group.rooms:
            room, cost = problem.rooms[index], room_cost(problem, group, index)
            seats = room.seats
            for period in periods:
                cell = self._cells[period, index]
                is_barred = (
                    cell.has_exclusive_group
                    or period in room.closed
                    or (group.is_alone and cell.occupants)
                )
                seats = -1 if is_barred else min(seats, room.seats - cell.taken)
                cost += cell.sharing_cost
                cost += own_sharing_cost if cell.occupants else problem.weights.open_rooms
                if cell.lengths and minutes is not None and minutes not in cell.lengths:
                    cost += problem.weights.mixed_durations
            if seats >= 0:
                free[index], costs[index] = seats, cost
        return free, costs


def _split(size: int, free: dict[int, int], costs: dict[int, int]) -> tuple[Share, ...]:
    """The roomiest rooms, until the rest fits in one."""
    shares, left = [], sorted((room for room in free if free[room]), key=free.__getitem__)
    while size and left:
        fitting = [room for room in left if free[room] >= size]
        room = min(fitting, key=costs.__getitem__) if fitting else left[-1]
        left.remove(room)
        shares.append((room, min(size, free[room])))
        size -= shares[-1][1]
    return tuple(shares)
