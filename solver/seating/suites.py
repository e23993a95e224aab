"""Suites: rooms that open into one count as one. Any other room is a suite by itself."""

from collections import Counter
from collections.abc import Iterable

from solver.model.problem import Problem, once_per_problem
from solver.model.timetable import Share


@once_per_problem
def suites(problem: Problem) -> tuple[int, ...]:
    """For each room, the first room of its suite."""
    firsts = list(range(len(problem.rooms)))
    for index, room in enumerate(problem.rooms):
        if len(joined := {firsts[each] for each in (index, *room.opens_into)}) > 1:
            firsts = [min(joined) if first in joined else first for first in firsts]
    return tuple(firsts)


def suites_of(problem: Problem, shares: Iterable[Share]) -> set[int]:
    firsts = suites(problem)
    return {firsts[room] for room, _ in shares}


def seats_by_suite(problem: Problem, rooms: Iterable[int]) -> Counter[int]:
    """Only these rooms count."""
    seats, firsts = Counter[int](), suites(problem)
    for room in rooms:
        seats[firsts[room]] += problem.rooms[room].seats
    return seats
