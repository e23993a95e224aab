"""The seats that blocks take in the breakout search, and what a lack of them weighs.

Packing is slow, so a period is taken to pack until it has been tried. Failures are remembered, and
a small set of rooms soon has all of its failures known.
"""

from solver.search.auto.breakout.kernels.packing import pack
from solver.search.auto.breakout.state import REMEMBERED, BreakoutState
from solver.search.auto.breakout.supplies import Supplies
from solver.search.auto.room_state import NOBODY
from solver.search.jit.compilation import inlined, kernel, signed
from solver.search.random_numbers import random_below

# What any lack weighs, besides 1 for each usual demand that is lacking.
LACK = 0.5
# Too little to outweigh a violation. Emptier periods are likelier to pack.
CROWDING = 0.01


@inlined
def seats_short(supplies: Supplies, state: BreakoutState, period: int, supply: int) -> int:
    usage = state.usage[period, supply]
    place = _place_of(usage.key)
    failed = state.failed_seats[place] * (state.failed_key[place] == usage.key)
    return signed(max(usage.seats - supplies.seats[period, supply], failed))


@inlined
def take_seats(
    supplies: Supplies, state: BreakoutState, block: int, period: int, sign: int
) -> None:
    """Or give them back, if `sign` is -1."""
    for demand in supplies.demands[supplies.start[block] : supplies.start[block + 1]]:
        usage = state.usage[period + demand.offset, demand.supply]
        usage.seats += sign * demand.seats
        usage.key += sign * demand.key


@kernel
def take_seats_at_a_cost(
    supplies: Supplies, state: BreakoutState, block: int, period: int, sign: int
) -> float:
    change = 0.0
    for demand in supplies.demands[supplies.start[block] : supplies.start[block + 1]]:
        usage = state.usage[period + demand.offset, demand.supply]
        change -= _cost(supplies, state, period + demand.offset, demand.supply)
        usage.seats += sign * demand.seats
        usage.key += sign * demand.key
        change += _cost(supplies, state, period + demand.offset, demand.supply)
        state.counts[0].work += 4
    return change


@inlined
def forget_packings(supplies: Supplies, state: BreakoutState, block: int) -> None:
    for demand in supplies.demands[supplies.start[block] : supplies.start[block + 1]]:
        state.usage[state.period[block] + demand.offset, demand.supply].is_packed = False


@kernel
def draw_overfull(supplies: Supplies, state: BreakoutState) -> tuple[int, int, int]:
    """How many supplies are short in how many periods, and one such period and supply."""
    count, chosen_period, chosen_supply = 0, NOBODY, NOBODY
    for period in range(state.usage.shape[0]):
        for supply in range(state.usage.shape[1]):
            if state.counts[0].breaches == 0:
                try_packing(supplies, state, period, supply)
            if seats_short(supplies, state, period, supply) > 0:
                count += 1
                if random_below(state.generator, count) == 0:
                    chosen_period, chosen_supply = period, supply
    state.counts[0].work += state.usage.shape[0] * state.usage.shape[1]
    return count, chosen_period, chosen_supply


@inlined
def draw_user(
    supplies: Supplies, state: BreakoutState, period: int, supply: int
) -> tuple[int, int]:
    """A block that takes those seats, and how many do."""
    chosen, count = NOBODY, 0
    for demand in supplies.demands:
        if demand.supply == supply and state.period[demand.block] + demand.offset == period:
            count += 1
            chosen = demand.block if random_below(state.generator, count) == 0 else chosen
    state.counts[0].work += len(supplies.demands) // 4
    return chosen, count


@inlined
def try_packing(supplies: Supplies, state: BreakoutState, period: int, supply: int) -> None:
    usage = state.usage[period, supply]
    if usage.is_packed or usage.key == 0 or seats_short(supplies, state, period, supply) > 0:
        return
    lacking = pack(supplies, state, period, supply)
    usage.is_packed = lacking == 0
    if lacking > 0:
        place = _place_of(usage.key)
        state.failed_key[place], state.failed_seats[place] = usage.key, lacking


@inlined
def _cost(supplies: Supplies, state: BreakoutState, period: int, supply: int) -> float:
    usage, short = state.usage[period, supply], seats_short(supplies, state, period, supply)
    fill = min(1.0, usage.seats / (1 + supplies.seats[period, supply]))
    lack = (short > 0) * LACK + short / supplies.usual_demand[supply]
    return float((1 + usage.weight) * lack + CROWDING * fill * fill)


@inlined
def _place_of(key: int) -> int:
    return (key ^ (key >> 15) ^ (key >> 29)) & (REMEMBERED - 1)
