"""Letting tight rooms be overfull while an anneal is warm.

Where nearly every seat is taken, few exams can move without overfilling a room. A student without
a seat is therefore given a price, which is steered so that ever fewer lack one. Now and then it is
raised for a while, to part large exams before it is too cold for them to move.
"""

from math import exp

from solver.search.auto.annealer import Annealer
from solver.search.auto.plan import Plan
from solver.search.encoding.graph import SEATS

# The share of all seats that the students must take.
LEAST_FILL = 0.6
# The share of the students who may lack a seat at first, and the positions by which none should
# and none may.
FIRST_SHARE, NONE_WANTED_AT, ENDS_AT = 0.1, 0.75, 0.93
# The logarithm of the price changes at this rate with the position, and at least by a step.
RATE, LEAST_STEP = 15, 0.01
# In temperatures: the price of an average seating group without seats, at first and at least.
FIRST_PRICE, LEAST_PRICE = 10, 2
RAISES, RAISED_SHARE, RAISED_BY = 20, 0.2, 5


def overbooks(annealer: Annealer, plan: Plan, admission_margin: float) -> bool:
    """Not where the graph is dense or a cycle needed repair, as the overflow might never clear."""
    rooms, focus = annealer.room_tables, annealer.focus
    if not (focus and focus.is_sparse and rooms and annealer.tables.is_hard[SEATS]):
        return False
    if plan.parent.violations or admission_margin > 1:
        return False
    return bool(rooms.needs["students"].sum() > LEAST_FILL * rooms.seats.sum())


class Overbooking:
    def __init__(self, seat_weight: float = 0.0) -> None:
        self.seat_weight = seat_weight

    def adjust(self, annealer: Annealer, position: float, step: float, temperature: float) -> None:
        """Set the annealer's price of a seat, after a step forward in the schedule."""
        assert annealer.room_tables
        students, most = annealer.room_tables.needs["students"], annealer.scales.dominant
        unit = temperature / float(students.mean())
        weight = self.seat_weight or FIRST_PRICE * unit
        is_raised = position * RAISES % 1 > 1 - RAISED_SHARE
        if not is_raised:
            wanted = FIRST_SHARE * students.sum() * max(0.0, 1 - position / NONE_WANTED_AT) ** 2
            direction = 1 if annealer.tally["overflow"] > wanted else -1
            weight *= exp(direction * max(RATE * step, LEAST_STEP))
        self.seat_weight = min(most, max(weight, LEAST_PRICE * unit))
        raised = self.seat_weight * (RAISED_BY if is_raised else 1)
        annealer.seat_weight = min(most, raised) if position < ENDS_AT else most
