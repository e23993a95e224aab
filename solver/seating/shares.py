"""Shares of rooms from what a file states, or from a timetable of an earlier enrolment."""

from collections.abc import Mapping

from solver.model.problem import Problem
from solver.model.timetable import Share


def stated_shares(
    problem: Problem, exam: int, counts: Mapping[int, int | None]
) -> tuple[Share, ...]:
    """Counts are cut to the students there are. Rooms without one are filled in turn."""
    shares = {}
    left = {party.pool: party.size for party in problem.parties[exam]}
    in_turn = sorted(counts, key=lambda room: counts[room] is None)
    last_of = {problem.rooms[room].pool: room for room in in_turn}
    for room in in_turn:
        pool, count = problem.rooms[room].pool, counts[room]
        if count is None:
            count = left.get(pool, 0) if room == last_of[pool] else problem.rooms[room].seats
        shares[room] = min(count, left.get(pool, 0))
        left[pool] = left.get(pool, 0) - shares[room]
    return tuple(sorted(shares.items()))
