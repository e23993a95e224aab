"""Choosing among timetables of equal cost: fewer open rooms first, and then level days.

Both get prices so small that all of them together are less than 1, and costs are whole numbers.
The prices are powers of 2, so that the tally stays exact.
"""

from dataclasses import replace

import numpy as np

from solver.search.auto.annealer import Annealer, Periods
from solver.search.auto.pool import Candidate
from solver.search.encoding.rooms import Seating

# Of the price of an open room or of an exam on a crowded day, and then of one student there.
HOT, COLD = 0.2, 0.1
STEPS = 30

Arrangement = tuple[Periods, Seating]


def with_ties_broken(annealer: Annealer, candidate: Candidate, sweeps: int) -> Candidate:
    now, students = annealer.now, max(1, int(annealer.now.days.students.sum()))
    rooms = now.room_state.cells.size if now.room_state else 0
    room_price = 2.0 ** -(2 * (rooms + len(now.period))).bit_length()
    # A student on a crowded day: so that all of them, or one exam's, weigh as much as a room.
    slight = room_price * 2.0 ** -students.bit_length()
    equal = room_price * 2.0 ** -((students // len(now.period)).bit_length() - 1)
    start = candidate.periods, candidate.seating
    if not rooms:
        _, best = _anneal(annealer, start, (0, equal), HOT * room_price, sweeps)
    elif len(now.days.left) == 1:
        _, best = _anneal(annealer, start, (room_price, room_price), HOT * room_price, sweeps)
    else:
        cost, best = _anneal(annealer, start, (room_price, slight), HOT * room_price, sweeps // 2)
        # A room's exams can change their day only one by one, which opens a room for a while.
        _, level = _anneal(annealer, best, (room_price, equal), HOT * room_price, sweeps // 4)
        other = _anneal(annealer, level, (room_price, slight), HOT * room_price / 4, sweeps // 4)
        best = other[1] if other[0] < cost else best
    found = annealer.complete(*best, keeps_free_exams=True)
    if found.rank > candidate.rank:  # the costs were too large for such fractions
        return candidate
    return replace(found, lineage=candidate.lineage, admission_ratio=candidate.admission_ratio)


def _anneal(
    annealer: Annealer, start: Arrangement, prices: tuple[float, float], hot: float, sweeps: int
) -> tuple[float, Arrangement]:
    """The best, and its cost with these further prices for a room and for a student."""
    now = annealer.now
    open_price = now.room_state.control["open_price"] if now.room_state else np.zeros(1)
    usual = float(open_price[0]), float(now.days.price[0])
    open_price[0], now.days.price[0] = usual[0] + prices[0], usual[1] + prices[1]
    annealer.arrange(np.arange(len(now.period), dtype=np.uint32), *start)
    for temperature in np.geomspace(hot, COLD * prices[1], STEPS):
        annealer.sweep(-(-sweeps // STEPS), float(temperature))
    open_price[0], now.days.price[0] = usual
    periods, seating = annealer.best
    return float(annealer.tally["best_cost"]), (periods.copy(), seating)
