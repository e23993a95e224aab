"""The heat bath: each block in turn draws a colour, with Boltzmann's odds for its conflicts."""

from solver.search.auto.breakout.heat_bath import WIDEST_GAP, HeatBath
from solver.search.jit.compilation import entry_point, inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below, random_fraction

# Every so many sweeps, each broken conflict gains 1 in weight.
SWEEPS_TO_LEARN = 10
# Forgetting takes this part of what each has gained.
FORGETTING = 8


@entry_point
def run_heat_bath(bath: HeatBath, work: int, memory: int, is_new: bool) -> None:
    """Until the work is done or no conflict is broken. Weights fade every `memory` lessons."""
    counts = bath.counts[0]
    if is_new:
        for block, colour in enumerate(bath.colour):
            for edge in range(bath.start[block], bath.start[block + 1]):
                _press(bath, edge, colour, bath.weight[edge])
        _weigh(bath)
    while work > 0 and counts.broken_weight > 0:
        work -= _sweep(bath)
        counts.sweeps += 1
        if memory > 0 and counts.sweeps % SWEEPS_TO_LEARN == 0:
            _learn(bath)
            if counts.sweeps % (memory * SWEEPS_TO_LEARN) == 0:
                _forget(bath)
            _weigh(bath)


@inlined
def _sweep(bath: HeatBath) -> int:
    """Returns the work."""
    counts, work = bath.counts[0], 0
    for block in range(unsigned(len(bath.colour))):
        old, colour = unsigned(bath.colour[block]), _draw_colour(bath, block)
        work += bath.colours[block]
        if colour != old:
            counts.broken_weight += bath.pressure[block, colour] - bath.pressure[block, old]
            work += _recolour(bath, block, old, colour)
            if counts.broken_weight == 0:
                break
    return work


@inlined
def _draw_colour(bath: HeatBath, block: int) -> int:
    pressure, odds, summed, total = bath.pressure[block], bath.odds, bath.summed_odds, 0.0
    floor, colours = pressure[unsigned(bath.colour[block])] - WIDEST_GAP, bath.colours[block]
    for colour in range(unsigned(colours)):
        total += odds[unsigned(min(2 * WIDEST_GAP, max(0, pressure[colour] - floor)))]
        summed[colour] = total
    draw, chosen = random_fraction(bath.generator) * total, 0
    for colour in range(unsigned(colours - 1)):
        chosen += summed[colour] <= draw
    return unsigned(chosen)


@inlined
def _recolour(bath: HeatBath, block: int, old: int, colour: int) -> int:
    pressure, weights = bath.pressure, bath.weight
    others, tables, sole_rival = bath.other, bath.table, bath.sole_rival
    first, end = bath.start[block], bath.start[block + unsigned(1)]
    for edge in range(unsigned(first), unsigned(end)):
        weight, table = weights[edge], unsigned(tables[edge])
        before, after = sole_rival[table, old], sole_rival[table, colour]
        if min(before, after) >= 0:  # by far the most common, and much quicker
            pressure[unsigned(others[edge]), unsigned(before)] -= weight
            pressure[unsigned(others[edge]), unsigned(after)] += weight
        else:
            _press(bath, edge, old, -weight)
            _press(bath, edge, colour, weight)
    bath.colour[block] = colour
    return signed(2 * (end - first))


@inlined
def _weigh(bath: HeatBath) -> None:
    twice = 0
    for block, colour in enumerate(bath.colour):
        twice += bath.pressure[block, colour]
    bath.counts[0].broken_weight = twice // 2


@kernel
def _learn(bath: HeatBath) -> None:
    for block, colour in enumerate(bath.colour):
        if bath.pressure[block, colour] > 0:
            for edge in range(bath.start[block], bath.start[block + 1]):
                if _is_broken(bath, edge, colour) and not bath.is_rare[edge]:
                    _gain(bath, edge, colour, signed(1))


@kernel
def _forget(bath: HeatBath) -> None:
    """Both ends of a conflict lose alike, as they share the one random rounding."""
    rounding = random_below(bath.generator, FORGETTING)
    for block, colour in enumerate(bath.colour):
        for edge in range(bath.start[block], bath.start[block + 1]):
            loss = (bath.gained[edge] + rounding) // FORGETTING
            if loss > 0:
                _gain(bath, edge, colour, -loss)


@inlined
def _gain(bath: HeatBath, edge: int, colour: int, weight: int) -> None:
    bath.weight[edge] += weight
    bath.gained[edge] += weight
    _press(bath, edge, colour, weight)


@inlined
def _is_broken(bath: HeatBath, edge: int, colour: int) -> bool:
    theirs = unsigned(bath.colour[unsigned(bath.other[edge])])
    return bool(bath.tables[unsigned(bath.table[edge]), unsigned(colour), theirs])


@inlined
def _press(bath: HeatBath, edge: int, colour: int, weight: int) -> None:
    ours = unsigned(colour)
    table, other = unsigned(bath.table[edge]), unsigned(bath.other[edge])
    first, end = bath.reach[table, ours, 0], bath.reach[table, ours, 1]
    for theirs in range(unsigned(first), unsigned(end)):
        bath.pressure[other, theirs] += weight * bath.tables[table, ours, theirs]
