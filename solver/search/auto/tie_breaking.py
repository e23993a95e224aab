"""Choosing among timetables of equal cost: fewer open rooms first, and then level days.

Both get prices so small that all of them together are less than 1, and costs are whole numbers.
"""

from dataclasses import replace

import numpy as np

from solver.search.auto.annealer import Annealer
from solver.search.auto.pool import Candidate

# Of the price of an open room or of an exam on a crowded day, and then of one student there.
HOT, COLD = 0.2, 0.1
STEPS = 30


def with_ties_broken(annealer: Annealer, candidate: Candidate, sweeps: int) -> Candidate:
    now, students = annealer.now, int(annealer.now.days.students.sum())
    open_prices = now.room_state.control["open_price"] if now.room_state else np.zeros(1)
    usual = float(open_prices[0]), float(now.days.price[0])
    rooms = now.room_state.cells.size if now.room_state else 1
    # Powers of 2, so that the tally stays exact.
    room_price = 2.0 ** -(2 * rooms).bit_length()
    day_price = room_price * 2.0 ** -students.bit_length()
    hottest = room_price if now.room_state else day_price * students / len(now.period)
    open_prices += room_price
    now.days.price[0] += day_price
    annealer.arrange(
        np.arange(len(now.period), dtype=np.uint32), candidate.periods, candidate.seating
    )
    for temperature in np.geomspace(HOT * hottest, COLD * day_price, STEPS):
        annealer.sweep(-(-sweeps // STEPS), float(temperature))
    best = annealer.best
    open_prices[0], now.days.price[0] = usual
    found = annealer.complete(*best, keeps_free_exams=True)
    if found.rank > candidate.rank:  # the costs were too large for such fractions
        return candidate
    return replace(found, lineage=candidate.lineage, admission_ratio=candidate.admission_ratio)
