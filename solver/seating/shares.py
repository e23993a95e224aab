"""Shares of rooms from what a file states, or from a timetable of an earlier enrolment."""

from collections import Counter
from collections.abc import Mapping, Sequence

from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.seating.groups import seating_groups

Rooms = tuple[tuple[Share, ...], ...]


def stated_shares(
    problem: Problem, exam: int, counts: Mapping[int, int | None]
) -> tuple[Share, ...]:
    """Counts are cut to the students there are. Rooms without one are filled in turn."""
    shares = {}
    left = {group.pool: group.size for group in seating_groups(problem)[exam]}
    in_turn = sorted(counts, key=lambda room: counts[room] is None)
    last_of = {problem.rooms[room].pool: room for room in in_turn}
    for room in in_turn:
        pool, count = problem.rooms[room].pool, counts[room]
        if count is None:
            count = left.get(pool, 0) if room == last_of[pool] else problem.rooms[room].seats
        shares[room] = min(count, left.get(pool, 0))
        left[pool] = left.get(pool, 0) - shares[room]
    return tuple(sorted(shares.items()))


def fitted_rooms(problem: Problem, periods: Sequence[int], rooms: Rooms) -> Rooms:
    """Those who have enrolled since join their group's emptiest room, even if it is full."""
    taken, fitted = _seats_taken(problem, periods, rooms), [dict(shares) for shares in rooms]
    for exam, shares in enumerate(fitted):
        for group in seating_groups(problem)[exam]:
            if its := [room for room in shares if problem.rooms[room].pool == group.pool]:
                room = min(its, key=lambda r: taken[periods[exam], r] - problem.rooms[r].seats)
                more = group.size - sum(map(shares.__getitem__, its))
                shares[room] += more
                taken[periods[exam], room] += more
    return tuple(tuple(shares.items()) for shares in fitted)


def with_old_shares(problem: Problem, origin: Origin, timetable: Timetable) -> Timetable:
    """A search sees no cost in dividing an exam anew among the same rooms, but its students do."""
    periods, rooms = timetable.periods, list(timetable.rooms)
    taken = _seats_taken(problem, periods, timetable.rooms)
    for exam, old in enumerate(origin.rooms):
        new = dict(rooms[exam])
        is_same = periods[exam] == origin.periods[exam] and new.keys() == dict(old).keys()
        if is_same and old != rooms[exam] and sum(new.values()) == sum(dict(old).values()):
            spanned = range(periods[exam], periods[exam] + problem.spans[exam])
            more = {(period, room): n - new[room] for period in spanned for room, n in old}
            if all(taken[at] + n <= problem.rooms[at[1]].seats for at, n in more.items()):
                rooms[exam] = old
                taken.update(more)
    return Timetable(periods, tuple(rooms))


def _seats_taken(
    problem: Problem, periods: Sequence[int], rooms: Rooms
) -> Counter[tuple[int, int]]:
    taken = Counter[tuple[int, int]]()
    for exam, shares in enumerate(rooms):
        for period in range(periods[exam], periods[exam] + problem.spans[exam]):
            taken.update({(period, room): students for room, students in shares})
    return taken
