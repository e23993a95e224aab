"""Annealing by sweeps: one iteration offers a swap to every Kempe chain between two periods.

A chain's exams keep their distance to each other and have no other neighbour in either period,
so its cost is the sum of its exams' own, and each of those is one short dot product.
"""

import numpy as np

from solver.search.auto.kernels.acceptance import allows_move, allows_swap
from solver.search.auto.kernels.chains import next_chain
from solver.search.auto.kernels.kicks import offer_kick
from solver.search.auto.kernels.moves import (
    ONE,
    keep_if_best,
    move_alone,
    overflow_change,
    tolerance,
    transfer,
)
from solver.search.auto.kernels.rigid_blocks import offer_convoy
from solver.search.auto.kernels.room_moves import has_rooms, last_refused, offer_room, weigh_seats
from solver.search.auto.state import Arrangement, Climate, Pair, Workspace
from solver.search.auto.tables import Terrain
from solver.search.encoding.graph import CLASHES
from solver.search.jit.compilation import entry_point, inlined, signed, unsigned
from solver.search.jit.vectors import dot, subtract
from solver.search.random_numbers import random_below


@entry_point
def run_sweeps(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, count: int
) -> None:
    weigh_seats(now.venue, climate.seat_weight)
    for _ in range(count):
        pair = _random_pair(now)
        if len(now.member_count) > 1:
            _sweep(terrain, now, work, climate, pair)
        if has_rooms(now.venue):
            offer_room(now.venue, pair[0], tolerance(terrain, now, climate))
        if climate.is_whole:
            keep_if_best(terrain, now)


@inlined
def _sweep(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, pair: Pair
) -> None:
    loose = _price_crossings(terrain, now, work, pair)
    last_refused(now.venue)
    if has_rooms(now.venue):
        _offer_chain(terrain, now, work, climate, pair, _list_both_periods(now, work, pair))
    for index in range(loose):
        work.chain[0] = work.loose[index]
        _offer_chain(terrain, now, work, climate, pair, signed(1))
    while work.left[0] + work.left[1] > 0:
        length = next_chain(terrain, now, work, pair)
        if length > 0:
            _offer_chain(terrain, now, work, climate, pair, length)
    if now.tally[0]["clashes"] > 0 or not terrain.is_hard[CLASHES]:
        _offer_clashes(terrain, now, work, climate, pair)
    offer_kick(terrain, now, work, climate, pair)
    offer_convoy(now.knots, terrain, now, work, climate)


@inlined
def _list_both_periods(now: Arrangement, work: Workspace, pair: Pair) -> int:
    """Where rooms are tight, two whole periods can change places though no one chain can."""
    length = unsigned(0)
    for period in pair:
        for index in range(now.member_count[period]):
            work.chain[length] = now.members[period, index]
            length += ONE
    return signed(length)


@inlined
def _random_pair(now: Arrangement) -> Pair:
    first = random_below(now.generator, len(now.member_count))
    second = random_below(now.generator, len(now.member_count) - 1)
    return unsigned(first), unsigned(second + (second >= first))


@inlined
def _price_crossings(terrain: Terrain, now: Arrangement, work: Workspace, pair: Pair) -> int:
    """Fill `work` for the pair. Returns how many exams are loose: a chain by themselves."""
    first, second = pair
    subtract(work.contrast, terrain.pair_rows[second], terrain.pair_rows[first])
    work.contrast[first] = work.contrast[second] = 0
    loose = unsigned(0)
    for side in range(2):
        source, target = (second, first) if side else (first, second)
        unit, linked = (1 - 2 * side) * terrain.unit, unsigned(0)
        for index in range(now.member_count[source]):
            exam = work.loose[loose] = work.linked[side, linked] = now.members[source, index]
            change = unit * dot(now.shared[exam], work.contrast)
            if terrain.has_slots:
                change += terrain.slot_cost[exam, target] - terrain.slot_cost[exam, source]
            work.change[exam], work.is_marked[exam] = change, False
            is_linked = unsigned(now.shared[exam, source] + now.shared[exam, target] > 0)
            linked += is_linked
            loose += ONE - is_linked
        work.left[side] = linked
    return signed(loose)


@inlined
def _offer_chain(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, pair: Pair, length: int
) -> None:
    change, overflow = 0.0, 0
    for index in range(length):
        change += work.change[work.chain[index]]
    if terrain.has_seats:
        students = 0
        for index in range(length):
            exam = work.chain[index]
            students += terrain.size[exam] * (1 - 2 * (now.period[exam] == pair[1]))
        overflow = overflow_change(now.free_seats, pair[0], pair[1], students)
    slack = tolerance(terrain, now, climate) - (change + climate.seat_weight * overflow)
    if allows_swap(now.knots, now, work, climate, pair, length, slack):
        tally = now.tally[0]
        tally["soft"] += change
        tally["overflow"] += overflow
        for index in range(length):
            exam = work.chain[index]
            transfer(terrain, now, exam, pair[0] + pair[1] - now.period[exam])
            work.change[exam] = -work.change[exam]


@inlined
def _offer_clashes(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, pair: Pair
) -> None:
    """Offer each linked exam of the first period the move alone, which changes its clashes.

    Hard ones may shift or shrink, but never grow.
    """
    source, target = pair
    closeness = terrain.unit * terrain.pair_rows[source, target]
    for index in range(now.member_count[source] - 1, -1, -1):
        exam = now.members[source, index]
        here, there = np.float64(now.shared[exam, source]), np.float64(now.shared[exam, target])
        felt = work.change[exam] + (there - here) * (climate.clash_weight - closeness)
        if terrain.has_seats:
            overflow = overflow_change(now.free_seats, source, target, terrain.size[exam])
            felt += climate.seat_weight * overflow
        is_allowed = (here + there > 0) & ((there <= here) | (not terrain.is_hard[CLASHES]))
        slack = tolerance(terrain, now, climate) - felt if is_allowed else -np.inf
        if allows_move(now.knots, now, work, (climate.tie_weight, 1.0), exam, target, slack):
            move_alone(terrain, now, exam, target)
