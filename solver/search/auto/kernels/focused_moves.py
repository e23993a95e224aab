"""Annealing by focused moves: each starts from one exam, and tries only periods that suit it.

With many periods, nearly all of a sweep's offers are hopeless. These moves look costs up in
`now.estimates`, and choose at random among what seems to cost less than Metropolis's rule allows.
The exam that a move starts from is the first of `work.chain`.
"""

import numpy as np

from solver.search.auto.estimates import BLOCKED, FORBIDDEN
from solver.search.auto.kernels.focused_trials import CHEAPEST, EXCHANGED, try_move
from solver.search.auto.kernels.links import max_link_gain
from solver.search.auto.kernels.moves import ONE, keep_if_best, tolerance
from solver.search.auto.kernels.room_moves import weigh_seats
from solver.search.auto.kernels.single_rooms import (
    draw_room,
    estimate_exchange,
    has_single_room,
    likely_room_gain,
    only_group,
    overflow_of_exchange,
)
from solver.search.auto.room_state import NOBODY, RoomState
from solver.search.auto.state import AnnealParams, AnnealState, Exams, Pair, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.jit.compilation import entry_point, inlined, signed, unsigned
from solver.search.random_numbers import random_below

SHIFT, EXCHANGE, NEIGHBOUR_SWAP, CHAIN_SWAP = range(4)
MOST_PERIODS_TRIED, LONGEST_CHAIN = 4, 10
# In temperatures: the most that the other exams of a move are expected to gain.
PARTNERS_GAIN = 4.0
# Masks for the estimates.
WITH_CLASHES, WITHOUT_CLASHES = -1, BLOCKED - 1

# The pair of periods, the length of the chain (0 if no move was found), and the choice of room.
Move = tuple[Pair, int, int]


@entry_point
def run_focused_moves(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    exams: Exams,
    kind: int,
    count: int,
) -> None:
    """So many moves of one kind, each for an exam that is drawn from `exams`."""
    weigh_seats(now.room_state, params.seat_weight)
    for _ in range(count):
        exam = work.chain[0] = exams[unsigned(random_below(now.generator, len(exams)))]
        source, allowance = unsigned(now.period[exam]), tolerance(tables, now, params)
        # The most that it may cost elsewhere.
        limit = allowance + _estimate(now, exam, source) + likely_room_gain(now.room_state, exam)
        weights = params.link_weight, 1.0 * now.estimates.triples.has_other_wishes[exam]
        limit += max_link_gain(now.link_state, work, weights, 1)
        if kind == SHIFT:
            pair, length, choice = _find_shift(now.room_state, now, work, source, limit)
        elif kind == EXCHANGE:
            pair, length, choice = _find_exchange(now.room_state, now, work, params, source, limit)
        elif kind == NEIGHBOUR_SWAP:
            pair, length, choice = _find_neighbour_swap(tables, now, work, source, limit)
        else:
            pair, length, choice = _find_chain_swap(tables, now, work, params, source, limit)
        if length > 0:
            try_move(tables, now, work, params, pair, length, choice, allowance)
            if params.is_whole:
                keep_if_best(tables, now)


@inlined
def _find_shift(
    room_state: RoomState | None, now: AnnealState, work: Workspace, source: int, limit: float
) -> Move:
    """The exam alone goes to another period or room."""
    exam, count = work.chain[0], _list_periods(now, work, limit, WITH_CLASHES)
    for tried in range(min(count, MOST_PERIODS_TRIED)):
        target = _draw_period(now, work, count - tried)
        if room_state is not None:  # noqa: SIM102 (Numba drops only a branch on this alone)
            if has_single_room(room_state, exam):
                slack = limit - _estimate(now, exam, target)
                choice = draw_room(room_state, only_group(room_state, exam), target, slack)
                if choice != NOBODY:
                    return (source, target), signed(1), choice
                continue
        if target != source:
            return (source, target), signed(1), signed(CHEAPEST)
    return _no_move(source)


@inlined
def _find_exchange(
    room_state: RoomState | None,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    source: int,
    limit: float,
) -> Move:
    """It and another exam take each other's period and room."""
    if room_state is None:
        return _no_move(source)
    exam, cost, hoped = work.chain[0], now.estimates.cost, PARTNERS_GAIN * params.temperature
    if not has_single_room(room_state, exam):
        return _no_move(source)
    group, in_room = only_group(room_state, exam), likely_room_gain(room_state, exam)
    count = _list_periods(now, work, limit + hoped, WITH_CLASHES)
    for tried in range(min(count, MOST_PERIODS_TRIED - 1)):
        target = _draw_period(now, work, count - tried)
        slack, found = limit - _estimate(now, exam, target), unsigned(0)
        bound = _scaled(now, slack + hoped)
        for index in range(unsigned(now.member_count[target])):
            other = work.single[found] = now.members[target, index]
            found += unsigned(cost[other, source] - cost[other, target] < bound)
        place = random_below(now.generator, signed(found))
        for _ in range(found):
            place = place + 1 if place + 1 < found else 0
            other = work.single[unsigned(place)]
            overflow = overflow_of_exchange(room_state, (source, target), exam, other)
            left = slack - in_room - params.seat_weight * overflow
            left -= now.estimates.scale * (cost[other, source] - cost[other, target])
            if left + group.mixing_price <= 0 or not has_single_room(room_state, other):
                continue
            if left > estimate_exchange(room_state, group, only_group(room_state, other)):
                work.chain[1] = other
                return (source, target), signed(2), signed(EXCHANGED)
    return _no_move(source)


@inlined
def _find_neighbour_swap(
    tables: ProblemTables, now: AnnealState, work: Workspace, source: int, limit: float
) -> Move:
    """It changes periods with an exam that shares students with it."""
    exam, found, estimates = work.chain[0], unsigned(0), now.estimates
    cost, closeness = estimates.cost, estimates.pair_rows[source]
    bound = _scaled(now, limit) + 2 * estimates.blocking
    for edge in range(tables.edge_start[exam], now.live_end[exam]):
        other = work.single[found] = now.live_neighbour[edge]
        target = now.period[other]
        # Each one's estimate has the other still in its place.
        total = 2 * int(now.live_shared[edge]) * (closeness[target] - closeness[source])
        total += cost[exam, target] + cost[other, source] - cost[other, target]
        found += unsigned(total < bound)
    if not found:
        return _no_move(source)
    other = work.chain[1] = work.single[unsigned(random_below(now.generator, signed(found)))]
    if now.period[other] == source:
        return _no_move(source)
    return (source, unsigned(now.period[other])), signed(2), signed(CHEAPEST)


@inlined
def _find_chain_swap(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    source: int,
    limit: float,
) -> Move:
    """Its Kempe chain, if that is short, towards a period that would suit it but for a clash."""
    hoped = PARTNERS_GAIN * params.temperature
    count = _list_periods(now, work, limit + hoped, WITHOUT_CLASHES)
    if count == 0:
        return _no_move(source)
    pair = source, _draw_period(now, work, count)
    length = _grow_short_chain(tables, now, work, pair)
    cost, closeness = now.estimates.cost, now.estimates.pair_rows[source]
    for index in range(length):
        exam = work.chain[index]
        there = pair[0] + pair[1] - now.period[exam]
        within = now.shared[exam, there] * (closeness[pair[1]] - closeness[source])
        limit -= now.estimates.scale * ((cost[exam, there] & WITHOUT_CLASHES) + within)
        if index > 0:
            limit += _estimate(now, exam, now.period[exam]) + likely_room_gain(now.room_state, exam)
    return pair, signed(length * (length > 1 and limit + hoped > 0)), signed(CHEAPEST)


@inlined
def _grow_short_chain(tables: ProblemTables, now: AnnealState, work: Workspace, pair: Pair) -> int:
    """Returns its length, or 0 if it is long, or has an exam that is in a clash."""
    done, length = unsigned(0), ONE
    while done < length:
        exam = work.chain[done]
        done += ONE
        if length > LONGEST_CHAIN or now.shared[exam, now.period[exam]] > 0:
            return signed(0)
        across = pair[0] + pair[1] - now.period[exam]
        unfound, edge = now.shared[exam, across], unsigned(tables.edge_start[exam])
        while unfound > 0:
            other = now.live_neighbour[edge]
            if now.period[other] == across:
                unfound -= now.live_shared[edge]
                work.chain[length], is_listed = other, False
                for index in range(length):
                    is_listed |= work.chain[index] == other
                length += unsigned(not is_listed)
            edge += ONE
    return signed(length)


@inlined
def _no_move(source: int) -> Move:
    return (source, source), signed(0), signed(CHEAPEST)


@inlined
def _estimate(now: AnnealState, exam: int, period: int) -> float:
    return float(now.estimates.scale * now.estimates.cost[exam, period])


@inlined
def _scaled(now: AnnealState, limit: float) -> int:
    """For comparing with the estimates: none that is forbidden or blocked is below it."""
    return int(np.ceil(max(-BLOCKED, min(FORBIDDEN, limit / now.estimates.scale))))


@inlined
def _list_periods(now: AnnealState, work: Workspace, limit: float, mask: int) -> int:
    """Into `work.periods`: where the exam seems to cost less than the limit."""
    cost, count, bound = now.estimates.cost[work.chain[0]], unsigned(0), _scaled(now, limit)
    for period in range(unsigned(len(now.member_count))):
        work.periods[count] = period
        count += unsigned(cost[period] & mask < bound)
    return signed(count)


@inlined
def _draw_period(now: AnnealState, work: Workspace, count: int) -> int:
    """And strike it from the list."""
    place = unsigned(random_below(now.generator, count))
    period, work.periods[place] = work.periods[place], work.periods[unsigned(count - 1)]
    return unsigned(period)
