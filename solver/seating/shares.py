"""Each exam's shares of rooms: from its paper's, from a file, or from an earlier timetable."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.seating.groups import SeatingGroup
from solver.seating.papers import papers, sitters

Rooms = tuple[tuple[Share, ...], ...]


def shares_by_exam(
    problem: Problem, seated: Iterable[tuple[SeatingGroup, Sequence[Share]]]
) -> Rooms:
    """A timetable's `rooms`, from the shares of each seating group."""
    rooms: list[list[Share]] = [[] for _ in problem.exams]
    for group, shares in seated:
        for exam, its in shares_by_code(group, shares).items():
            rooms[exam] += its
    return tuple(tuple(sorted(its)) for its in rooms)


def shares_by_code(group: SeatingGroup, shares: Sequence[Share]) -> dict[int, Sequence[Share]]:
    """The largest code first, each in one room if it can be."""
    if len(group.codes) == 1 or not shares:
        return {group.codes[0][0]: shares}
    left, found = dict(shares), dict[int, Sequence[Share]]()
    unused = [(room, 0) for room, students in shares if not students]
    for exam, size in sorted(group.codes, key=lambda code: -code[1]):
        its, waiting = dict(unused) if not found else {}, size
        while waiting and any(left.values()):
            fitting = (room for room in left if left[room] >= waiting)
            room = min(fitting, key=left.__getitem__, default=max(left, key=left.__getitem__))
            its[room] = min(waiting, left[room])
            left[room], waiting = left[room] - its[room], waiting - its[room]
        # A code with no students of its own still says where its paper is.
        found[exam] = list(its.items()) if its or size else [(shares[0][0], 0)]
    return found


def pool_sizes(problem: Problem, exam: int) -> dict[str, int]:
    """By pool, the students who are seated with the exam."""
    return {pool: len(students) for pool, students in sitters(problem)[exam].items()}


def stated_shares(
    problem: Problem, exam: int, counts: Mapping[int, int | None]
) -> tuple[Share, ...]:
    """Counts are cut to the students there are. Rooms without one are filled in turn."""
    shares = {}
    left = pool_sizes(problem, exam)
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
        for pool, size in sorted(pool_sizes(problem, exam).items()):
            if its := [room for room in shares if problem.rooms[room].pool == pool]:
                room = min(its, key=lambda r: taken[periods[exam], r] - problem.rooms[r].seats)
                more = size - sum(map(shares.__getitem__, its))
                shares[room] += more
                taken[periods[exam], room] += more
    return tuple(tuple(shares.items()) for shares in fitted)


def with_old_shares(problem: Problem, origin: Origin, timetable: Timetable) -> Timetable:
    """A search sees no cost in dividing an exam anew among the same rooms, but its students do."""
    periods, rooms = timetable.periods, list(timetable.rooms)
    taken = _seats_taken(problem, periods, timetable.rooms)
    for paper in dict.fromkeys(papers(problem) if origin.rooms else ()):
        codes = paper.codes
        old, new = (_added_up(each[exam] for exam in codes) for each in (origin.rooms, rooms))
        start = periods[codes[0]]
        is_same = old.keys() == new.keys() and all(
            periods[exam] == origin.periods[exam] == start
            and sum(n for _, n in origin.rooms[exam]) == sum(n for _, n in rooms[exam])
            for exam in codes
        )
        if is_same and any(origin.rooms[exam] != rooms[exam] for exam in codes):
            held = range(start, start + paper.span)
            more = {(period, room): n - new[room] for period in held for room, n in old.items()}
            if all(taken[at] + n <= problem.rooms[at[1]].seats for at, n in more.items()):
                for exam in codes:
                    rooms[exam] = origin.rooms[exam]
                taken.update(more)
    return Timetable(periods, tuple(rooms))


def _added_up(shares: Iterable[Sequence[Share]]) -> Counter[int]:
    students = Counter[int]()
    for its in shares:
        students.update(dict(its))
    return students


def _seats_taken(
    problem: Problem, periods: Sequence[int], rooms: Rooms
) -> Counter[tuple[int, int]]:
    taken = Counter[tuple[int, int]]()
    for exam, shares in enumerate(rooms):
        for period in range(periods[exam], periods[exam] + papers(problem)[exam].span):
            for room, students in shares:
                taken[period, room] += students
    return taken
