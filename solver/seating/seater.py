"""Giving exams rooms without a search: the largest first, each where it costs least now."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from solver.model.parties import Party
from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable


def with_rooms(problem: Problem, timetable: Timetable) -> Timetable:
    """The timetable itself, unless the problem has rooms and it has none."""
    if timetable.rooms or not problem.rooms:
        return timetable
    empty = Timetable(timetable.periods, ((),) * len(problem.exams))
    return reseated(problem, empty, range(len(problem.exams)))


def reseated(
    problem: Problem,
    timetable: Timetable,
    exams: Iterable[int],
    wanted: Mapping[int, Sequence[int]] | None = None,
) -> Timetable:
    """These exams get rooms anew, from those `wanted` for them if any. The others keep theirs."""
    seater, rooms, moving = _Seater(problem, timetable.periods), list(timetable.rooms), {*exams}
    taken = {period for exam in moving for period in seater.periods_of(exam)}
    for exam, shares in enumerate(timetable.rooms):
        if exam in moving:
            rooms[exam] = ()
        elif problem.spans[exam] > 1 or timetable.periods[exam] in taken:
            seater.occupy(exam, shares)
    parties = (party for exam in sorted(moving) for party in problem.parties[exam])
    for party in sorted(parties, key=lambda each: (not each.rules, -each.size)):
        its = [r for r in (wanted or {}).get(party.exam, ()) if problem.rooms[r].pool == party.pool]
        shares = seater.choose(party._replace(rooms=tuple(its)) if its else party)
        seater.occupy(party.exam, shares)
        rooms[party.exam] = tuple(sorted((*rooms[party.exam], *shares)))
    return Timetable(timetable.periods, tuple(rooms))


class _Seater:
    def __init__(self, problem: Problem, periods: Sequence[int]) -> None:
        self._problem, self._periods = problem, periods
        self._guests: defaultdict[tuple[int, int], list[tuple[Party, int]]] = defaultdict(list)

    def periods_of(self, exam: int) -> range:
        return range(self._periods[exam], self._periods[exam] + self._problem.spans[exam])

    def occupy(self, exam: int, shares: Iterable[Share]) -> None:
        for room, students in shares:
            party = self._problem.party_in(exam, room) or self._problem.parties[exam][0]
            for period in self.periods_of(exam):
                self._guests[period, room].append((party, students))

    def choose(self, party: Party) -> tuple[Share, ...]:
        rooms = self._problem.rooms
        free = {room: seats for room in party.rooms if (seats := self._free(party, room)) >= 0}
        costs = {room: self._cost(party, room) for room in free}
        if fitting := [room for room in free if free[room] >= party.size]:
            return ((min(fitting, key=lambda room: (costs[room], free[room])), party.size),)
        if self._problem.weights.splits is None:
            return ((max(free, key=free.__getitem__), party.size),) if free else ()

        def rank(shares: Sequence[Share]) -> tuple[int, ...]:
            seated, cost = sum(n for _, n in shares), sum(costs[room] for room, _ in shares)
            return -seated, len(shares), len({rooms[room].building for room, _ in shares}), cost

        buildings = dict.fromkeys(rooms[room].building for room in free)
        within = ({r: n for r, n in free.items() if rooms[r].building == b} for b in buildings)
        return min((_split(party.size, each, costs) for each in (free, *within)), key=rank)

    def _free(self, party: Party, room: int) -> int:
        """Negative if the party may not enter."""
        its, free = self._problem.rooms[room], []
        for period in self.periods_of(party.exam):
            guests = self._guests[period, room]
            is_barred = period in its.closed or any(party.is_alone or g.is_alone for g, _ in guests)
            free.append(-1 if is_barred else its.seats - sum(students for _, students in guests))
        return min(free)

    def _cost(self, party: Party, room: int) -> int:
        problem, weights = self._problem, self._problem.weights
        guests = [guest for guest, _ in self._guests[self._periods[party.exam], room]]
        lengths = {problem.exams[guest.exam].minutes for guest in guests} - {None}
        is_mixed = bool(lengths) and problem.exams[party.exam].minutes not in {*lengths, None}
        cost = problem.room_cost(party, room) + is_mixed * weights.mixed_durations
        return cost + sum(map(problem.sharing_cost, (party, *guests) if guests else ()))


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
