"""Dividing a seating group among rooms, without a search."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from solver.model.problem import Problem
from solver.model.timetable import Share
from solver.seating.groups import SeatingGroup
from solver.seating.suites import suites, suites_of

ByRoom = Mapping[int, int]


def best_split(
    problem: Problem, group: SeatingGroup, free: ByRoom, costs: ByRoom
) -> tuple[Share, ...]:
    """Over any rooms, or in one building. It seats as many as it can, in the fewest suites."""
    rooms = problem.rooms

    def rank(shares: Sequence[Share]) -> tuple[int, ...]:
        seated, cost = sum(n for _, n in shares), sum(costs[room] for room, _ in shares)
        buildings = {rooms[room].building for room, _ in shares}
        return -seated, len(suites_of(problem, shares)), len(buildings), cost

    buildings = dict.fromkeys(rooms[room].building for room in free)
    within = ({r: n for r, n in free.items() if rooms[r].building == b} for b in buildings)
    return min((_over_suites(problem, group, each, costs) for each in (free, *within)), key=rank)


def _over_suites(
    problem: Problem, group: SeatingGroup, free: ByRoom, costs: ByRoom
) -> tuple[Share, ...]:
    suite_of = suites(problem)
    if all(suite_of[room] == room for room in free):
        return _split(group.size, free, costs)[: group.most]
    by_suite, suite_costs = defaultdict[int, dict[int, int]](dict), Counter[int]()
    for room, seats in free.items():
        suite = suite_of[room]
        by_suite[suite][room] = seats
        suite_costs[suite] += costs[room]
    totals = {suite: sum(its.values()) for suite, its in by_suite.items()}
    chosen = _split(group.size, totals, suite_costs)[: group.most]
    return tuple(share for suite, n in chosen for share in _split(n, by_suite[suite], costs))


def _split(size: int, free: ByRoom, costs: ByRoom) -> tuple[Share, ...]:
    """The roomiest rooms, until the rest fits in one."""
    shares, left = [], sorted((room for room in free if free[room]), key=free.__getitem__)
    while size and left:
        fitting = [room for room in left if free[room] >= size]
        room = min(fitting, key=costs.__getitem__) if fitting else left[-1]
        left.remove(room)
        shares.append((room, min(size, free[room])))
        size -= shares[-1][1]
    return tuple(shares)
