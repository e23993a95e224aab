"""Annealing by sweeps: one iteration offers a swap to every Kempe chain between two periods.

A chain's exams keep their distance to each other and have no other neighbour in either period,
so its cost is the sum of its exams' own, and each of those is one short dot product.
"""

import numpy as np

from solver.search.auto.kernels.acceptance import allows_move, allows_swap
from solver.search.auto.kernels.chains import next_chain
from solver.search.auto.kernels.day_loads import day_cost_between, has_day_price
from solver.search.auto.kernels.kicks import offer_kick
from solver.search.auto.kernels.moves import (
    ONE,
    keep_if_best,
    move_alone,
    overflow_change,
    tolerance,
)
from solver.search.auto.kernels.rigid_blocks import offer_rigid_block
from solver.search.auto.kernels.room_moves import has_rooms, last_refused, offer_room, weigh_seats
from solver.search.auto.kernels.swaps import make_swap, price_swap
from solver.search.auto.state import AnnealParams, AnnealState, Pair, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.encoding.graph import CLASHES
from solver.search.jit.compilation import dot, entry_point, inlined, signed, subtract, unsigned
from solver.search.random_numbers import random_below


@entry_point
def run_sweeps(
    tables: ProblemTables, now: AnnealState, work: Workspace, params: AnnealParams, count: int
) -> None:
    weigh_seats(now.room_state, params.seat_weight)
    for _ in range(count):
        pair = _random_pair(now)
        if len(now.member_count) > 1:
            _sweep(tables, now, work, params, pair)
        if has_rooms(now.room_state):
            offer_room(now.room_state, pair[0], tolerance(tables, now, params))
        if params.is_whole:
            keep_if_best(tables, now)


@inlined
def _sweep(
    tables: ProblemTables, now: AnnealState, work: Workspace, params: AnnealParams, pair: Pair
) -> None:
    single = _price_crossings(tables, now, work, pair)
    last_refused(now.room_state)
    if has_rooms(now.room_state):
        _offer_chain(tables, now, work, params, pair, _list_both_periods(now, work, pair))
    for index in range(single):
        work.chain[0] = work.single[index]
        _offer_chain(tables, now, work, params, pair, signed(1))
    while work.left[0] + work.left[1] > 0:
        length = next_chain(tables, now, work, pair)
        if length > 0:
            _offer_chain(tables, now, work, params, pair, length)
    if now.tally[0]["clashes"] > 0 or not tables.is_hard[CLASHES]:
        _offer_clashes(tables, now, work, params, pair)
    offer_kick(tables, now, work, params, pair)
    offer_rigid_block(now.link_state, tables, now, work, params)


@inlined
def _list_both_periods(now: AnnealState, work: Workspace, pair: Pair) -> int:
    """Where rooms are tight, two whole periods can change places though no one chain can."""
    length = unsigned(0)
    for period in pair:
        for index in range(now.member_count[period]):
            work.chain[length] = now.members[period, index]
            length += ONE
    return signed(length)


@inlined
def _random_pair(now: AnnealState) -> Pair:
    first = random_below(now.generator, len(now.member_count))
    second = random_below(now.generator, len(now.member_count) - 1)
    return unsigned(first), unsigned(second + (second >= first))


@inlined
def _price_crossings(tables: ProblemTables, now: AnnealState, work: Workspace, pair: Pair) -> int:
    """Fill `work` for the pair. Returns how many exams are single: a chain by themselves."""
    first, second = pair
    subtract(work.contrast, tables.pair_rows[second], tables.pair_rows[first])
    work.contrast[first] = work.contrast[second] = 0
    single = unsigned(0)
    for side in range(2):
        source, target = (second, first) if side else (first, second)
        unit, joined = (1 - 2 * side) * tables.unit, unsigned(0)
        for index in range(now.member_count[source]):
            exam = work.single[single] = work.joined[side, joined] = now.members[source, index]
            change = unit * dot(now.shared[exam], work.contrast)
            if tables.has_slots:
                change += tables.slot_cost[exam, target] - tables.slot_cost[exam, source]
            work.change[exam], work.is_marked[exam] = change, False
            is_joined = unsigned(now.shared[exam, source] + now.shared[exam, target] > 0)
            joined += is_joined
            single += ONE - is_joined
        work.left[side] = joined
    return signed(single)


@inlined
def _offer_chain(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    length: int,
) -> None:
    change, overflow, penalised_cost = price_swap(tables, now, work, params, pair, length)
    slack = tolerance(tables, now, params) - penalised_cost
    if allows_swap(now.link_state, now, work, params, pair, length, slack):
        make_swap(tables, now, work, pair, length, change, overflow)


@inlined
def _offer_clashes(
    tables: ProblemTables, now: AnnealState, work: Workspace, params: AnnealParams, pair: Pair
) -> None:
    """Offer each joined exam of the first period the move alone, which changes its clashes.

    Hard ones may shift or shrink, but never grow.
    """
    source, target = pair
    closeness = tables.unit * tables.pair_rows[source, target]
    for index in range(now.member_count[source] - 1, -1, -1):
        exam = now.members[source, index]
        here, there = np.float64(now.shared[exam, source]), np.float64(now.shared[exam, target])
        penalised_cost = work.change[exam] + (there - here) * (params.clash_weight - closeness)
        if tables.has_seats:
            overflow = overflow_change(now.free_seats, source, target, tables.size[exam])
            penalised_cost += params.seat_weight * overflow
        if has_day_price(now):
            penalised_cost += day_cost_between(now, source, target, now.days.students[exam])
        is_allowed = (here + there > 0) & ((there <= here) | (not tables.is_hard[CLASHES]))
        slack = tolerance(tables, now, params) - penalised_cost if is_allowed else -np.inf
        if allows_move(now.link_state, now, work, (params.link_weight, 1.0), exam, target, slack):
            move_alone(tables, now, exam, target)
