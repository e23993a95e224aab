"""Giving exams rooms without a search: the largest first, each where it costs least now."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.seating.groups import (
    SeatingGroup,
    group_in,
    room_cost,
    seating_groups,
    shares_of,
    sharing_cost,
)
from solver.seating.overruns import longest_overrun, periods_overrun
from solver.seating.papers import papers
from solver.seating.same_room import pairs_of
from solver.seating.shares import shares_by_code
from solver.seating.splitting import best_split
from solver.seating.suites import suites, suites_of

# What the seater would pay to keep a hard `same room` rule.
HARD_COST = 2**60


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
    """These exams' papers get rooms anew, from those `wanted` if any. The others keep theirs."""
    periods, wanted = timetable.periods, wanted or {}
    moving = {c for e in exams for c in papers(problem)[e].codes if periods[c] == periods[e]}
    rooms = list(timetable.rooms)
    for exam in moving:
        rooms[exam] = ()
    seater, reach = _Seater(problem, periods, rooms), max(problem.spans) + longest_overrun(problem)
    first = min((periods[exam] for exam in moving), default=0) - reach
    end = max((periods[exam] for exam in moving), default=0) + reach
    for exam in [exam for exam, period in enumerate(periods) if first < period < end]:
        seater.occupy(exam, rooms[exam])
    groups = _groups_among(problem, periods, moving)
    for group in sorted(groups, key=lambda each: (not each.rules, -each.size)):
        asked = (room for e in group.paper for room in wanted.get(e, ()))
        its = tuple(room for room in asked if problem.rooms[room].pool == group.pool)
        shares = seater.choose(group, its, dict(shares_of(problem, group, timetable.rooms)))
        for exam, own in shares_by_code(group, shares).items():
            seater.occupy(exam, own)
            rooms[exam] = tuple(sorted((*rooms[exam], *own)))
    return Timetable(periods, tuple(rooms))


def _groups_among(
    problem: Problem, periods: Sequence[int], exams: set[int]
) -> Iterator[SeatingGroup]:
    """Where a paper's codes are in different periods, against the rule, each period has a part."""
    for first in sorted({papers(problem)[exam].codes[0] for exam in exams}):
        for group in seating_groups(problem)[first]:
            for period in sorted({periods[exam] for exam in group.exams if exam in exams}):
                codes = tuple(code for code in group.codes if periods[code[0]] == period)
                size = sum(students for _, students in codes)
                yield group._replace(codes=codes, students=group.students[:size])


@dataclass(slots=True)
class _Cell:
    """One room in one period."""

    taken: int = 0
    papers: set[int] = field(default_factory=set)
    has_exclusive_group: bool = False
    sharing_cost: int = 0  # that a second paper would bring on the first
    lengths: set[int] = field(default_factory=set)
    is_overrun: bool = False  # an earlier exam still writes here


class _Seater:
    """`rooms` are each exam's shares so far, which the caller keeps up to date."""

    def __init__(
        self, problem: Problem, periods: Sequence[int], rooms: Sequence[Sequence[Share]]
    ) -> None:
        self._problem, self._periods, self._rooms = problem, periods, rooms
        self._papers, self._groups = papers(problem), seating_groups(problem)
        self._cells: defaultdict[tuple[int, int], _Cell] = defaultdict(_Cell)
        self._overrun_cost = problem.weights.room_overruns if longest_overrun(problem) else 0

    def occupy(self, exam: int, shares: Iterable[Share]) -> None:
        problem, start, paper = self._problem, self._periods[exam], self._papers[exam]
        has_rules = any(group.rules for group in self._groups[paper.codes[0]])
        for room, students in shares:
            group = group_in(problem, exam, room) if has_rules or self._overrun_cost else None
            for period in range(start, start + paper.span):
                cell = self._cells[period, room]
                cell.papers.add(paper.codes[0])
                is_first = len(cell.papers) == 1
                cell.sharing_cost = sharing_cost(problem, group) if group and is_first else 0
                cell.has_exclusive_group |= bool(group and group.is_alone)
                cell.taken += students
                if paper.minutes is not None:
                    cell.lengths.add(paper.minutes)
            if group:
                for period in periods_overrun(problem, group, start):
                    self._cells[period, room].is_overrun = True

    def choose(
        self, group: SeatingGroup, wanted: tuple[int, ...], old_rooms: Container[int]
    ) -> tuple[Share, ...]:
        """`wanted` rooms outrank its rules. Of rooms that cost the same, it keeps one it had."""
        problem = self._problem
        if wanted:
            group = group._replace(rooms=wanted, most=1 if problem.weights.splits is None else None)
        free, costs = self._offers(group)
        if group.rules and not wanted:
            free = self._with_same_rooms(group, free, costs)
        if fitting := [room for room in free if free[room] >= group.size]:
            all_told = group.size + self._followers_beside(group)
            best = min(
                fitting, key=lambda r: (free[r] < all_told, costs[r], r not in old_rooms, free[r])
            )
            return ((best, group.size),)
        shares = best_split(problem, group, free, costs)
        if group.most == 1 and len(shares) < 2:
            return ((max(free, key=free.__getitem__), group.size),) if free else ()
        return shares

    def _offers(self, group: SeatingGroup) -> tuple[dict[int, int], dict[int, int]]:
        """The free seats and the cost of each room that the seating group may enter."""
        problem, start, free, costs = self._problem, self._periods[group.exams[0]], {}, {}
        weights, own_sharing_cost = problem.weights, sharing_cost(problem, group)
        held, overrun = range(start, start + group.span), periods_overrun(problem, group, start)
        for index in group.rooms:
            room, cost = problem.rooms[index], room_cost(problem, group, index)
            seats = room.seats
            for period in held:
                cell = self._cells[period, index]
                is_barred = (
                    cell.has_exclusive_group
                    or period in room.closed
                    or (group.is_alone and cell.papers)
                )
                seats = -1 if is_barred else min(seats, room.seats - cell.taken)
                if cell.papers:
                    cost += cell.sharing_cost + own_sharing_cost
                else:
                    cost += weights.open_rooms + (self._overrun_cost if cell.is_overrun else 0)
                if cell.lengths and group.minutes is not None and group.minutes not in cell.lengths:
                    cost += weights.mixed_durations
            for period in overrun:
                if (cell := self._cells[period, index]).papers and not cell.is_overrun:
                    cost += self._overrun_cost
            if seats >= 0:
                free[index], costs[index] = seats, cost
        return free, costs

    def _with_same_rooms(
        self, group: SeatingGroup, free: dict[int, int], costs: dict[int, int]
    ) -> dict[int, int]:
        """The rooms that hard `same room` rules leave it. All such rules add to the `costs`."""
        problem, suite_of = self._problem, suites(self._problem)
        for index, host, follower in pairs_of(problem, group):
            weight, is_host = problem.rules[index].weight, host.key == group.key
            other = follower if is_host else host
            theirs = suites_of(problem, shares_of(problem, other, self._rooms))
            strange = {room for room in free if theirs and suite_of[room] not in theirs}
            for room in strange:
                costs[room] += HARD_COST if weight is None else weight * problem.weights.wishes
            if weight is None and not is_host:
                free = {room: seats for room, seats in free.items() if room not in strange}
        return free

    def _followers_beside(self, group: SeatingGroup) -> int:
        """The students who are still to be seated in its rooms in its period."""
        pairs, start = pairs_of(self._problem, group), self._periods[group.exams[0]]
        followers = {each.exam: each.size for _, host, each in pairs if host.key == group.key}
        waiting = (e for e in followers if self._periods[e] == start and not self._rooms[e])
        return sum(map(followers.__getitem__, waiting))
