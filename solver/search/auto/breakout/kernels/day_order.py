"""Putting whole days in a better order, between sweeps of the heat bath."""

from solver.search.auto.breakout.days import Days
from solver.search.auto.breakout.state import BreakoutState, Relaxation
from solver.search.jit.compilation import entry_point, inlined
from solver.search.random_numbers import random_below, random_fraction


@entry_point
def order_days(
    relaxation: Relaxation, days: Days, state: BreakoutState, swaps: int, tolerance: float
) -> None:
    """A swap may break up to `tolerance` more conflicts, and leave a block where it is forbidden.

    Of the state, it changes only `period`.
    """
    for _ in range(swaps):
        one = random_below(state.generator, len(days.length))
        other = random_below(state.generator, len(days.length))
        if one != other and days.length[one] == days.length[other]:
            before = _breaches(relaxation, days, state, one, other)
            _swap(days, state, one, other)
            change = _breaches(relaxation, days, state, one, other) - before
            if change > tolerance * random_fraction(state.generator):
                _swap(days, state, one, other)


@inlined
def _swap(days: Days, state: BreakoutState, one: int, other: int) -> None:
    for block, period in enumerate(state.period):
        day = days.of_period[period]
        if (day == one) | (day == other):
            state.period[block] = days.period[one + other - day, days.place[period]]


@inlined
def _breaches(
    relaxation: Relaxation, days: Days, state: BreakoutState, one: int, other: int
) -> int:
    """Of the two days' blocks."""
    conflicts, breaches = relaxation.conflicts, 0
    for block, period in enumerate(state.period):
        if (days.of_period[period] == one) | (days.of_period[period] == other):
            breaches += not relaxation.blocks.allowed[block, period]
            for edge in range(conflicts.start[block], conflicts.start[block + 1]):
                theirs = state.period[conflicts.other[edge]]
                is_inside = (days.of_period[theirs] == one) | (days.of_period[theirs] == other)
                is_counted_here = not is_inside or block < conflicts.other[edge]
                breaches += (
                    is_counted_here & conflicts.tables[conflicts.table[edge], period, theirs]
                )
    return breaches
