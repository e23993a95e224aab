"""Kicks: an exam takes a period, and those in its way go to their own best free periods.

A heavy exam's Kempe chain holds nearly all of both periods, though a few light exams block it.
"""

import numpy as np

from solver.search.auto.kernels.links import slack_after_ties
from solver.search.auto.kernels.moves import (
    ONE,
    cost_at,
    edge_towards,
    has_bit,
    move_alone,
    overflow_change,
    tolerance,
)
from solver.search.auto.kernels.room_moves import (
    clear_rooms_for,
    conclude_rooms,
    has_rooms,
    last_refused,
    rooms_felt_at,
    seat_node,
)
from solver.search.auto.room_state import NOBODY
from solver.search.auto.state import Arrangement, Climate, Pair, Workspace
from solver.search.auto.tables import Terrain
from solver.search.jit.compilation import boolean, inlined, signed, unsigned
from solver.search.random_numbers import random_below
from solver.search.tabu.kernels.moves import seats_lacking

MOST_KICKED = 12
# In grains: what a displaced student is expected to cost, and the most that a kicked exam is
# hoped to gain.
DISPLACEMENT, HOPE = 0.7, 2.0


@inlined
def offer_kick(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, pair: Pair
) -> None:
    """To an exam that would like the pair's other period, but is blocked."""
    allowance, exam = tolerance(terrain, now, climate), last_refused(now.venue)
    if exam == NOBODY or random_below(now.generator, 2) == 0:
        exam = _draw_eager(terrain, now, work, climate, pair, allowance)
    elif now.period[exam] == pair[1]:
        pair = pair[1], pair[0]
    if exam != NOBODY:
        _try_kick(terrain, now, work, climate, pair, unsigned(exam), allowance)


@inlined
def _draw_eager(
    terrain: Terrain,
    now: Arrangement,
    work: Workspace,
    climate: Climate,
    pair: Pair,
    allowance: float,
) -> int:
    (source, target), eager = pair, unsigned(0)
    for index in range(now.member_count[source]):
        exam = work.loose[eager] = now.members[source, index]
        here, there = now.shared[exam, source], now.shared[exam, target]
        guess = work.change[exam] + DISPLACEMENT * terrain.grain * there
        is_blocked = there > 0
        if terrain.has_seats:
            is_blocked |= terrain.size[exam] > now.free_seats[target]
        eager += unsigned(is_blocked & (guess - climate.clash_weight * here < allowance))
    return signed(work.loose[random_below(now.generator, signed(eager))]) if eager else NOBODY


@inlined
def _try_kick(
    terrain: Terrain,
    now: Arrangement,
    work: Workspace,
    climate: Climate,
    pair: Pair,
    exam: int,
    allowance: float,
) -> None:
    kicked = _list_kicked(terrain, now, work, exam, pair[1])
    if kicked > MOST_KICKED:
        return
    kicked, in_rooms = clear_rooms_for(now.venue, now, work, exam, pair[1], kicked)
    slack = _slack(terrain, now, work, climate, pair, exam, kicked, allowance - in_rooms)
    work.chain[kicked], work.refuge[kicked] = exam, pair[1]
    slack = slack_after_ties(now.knots, now, work, (climate.tie_weight, 1.0), kicked + 1, slack)
    conclude_rooms(now.venue, slack > 0)
    for index in range((kicked + 1) * (slack > 0)):
        if work.refuge[index] != now.period[work.chain[index]]:
            move_alone(terrain, now, work.chain[index], work.refuge[index])


@inlined
def _list_kicked(
    terrain: Terrain, now: Arrangement, work: Workspace, exam: int, target: int
) -> int:
    """Into `work.chain`: the exam's neighbours in the period, then others until it has seats."""
    length = unsigned(0)
    if len(terrain.adjacent):
        for index in range(now.member_count[target]):
            other = work.chain[length] = now.members[target, index]
            length += has_bit(terrain.adjacent[exam], other)
    else:
        for edge in range(terrain.edge_start[exam], now.live_end[exam]):
            other = work.chain[length] = now.live_neighbour[edge]
            length += unsigned(now.period[other] == target)
    if terrain.has_seats and now.member_count[target] > 0:
        lacking = terrain.size[exam] - now.free_seats[target]
        for index in range(length):
            lacking -= terrain.size[work.chain[index]]
        start = random_below(now.generator, now.member_count[target])
        for step in range(now.member_count[target]):
            if lacking <= 0 or length >= MOST_KICKED:
                break
            other = now.members[target, (start + step) % now.member_count[target]]
            if terrain.movable[other] and _students_in_common(terrain, exam, other) == 0:
                work.chain[length] = other
                length += ONE
                lacking -= terrain.size[other]
    return signed(length)


@inlined
def _slack(
    terrain: Terrain,
    now: Arrangement,
    work: Workspace,
    climate: Climate,
    pair: Pair,
    exam: int,
    kicked: int,
    allowance: float,
) -> float:
    """What the kick leaves of the allowance. It chooses each kicked exam's refuge.

    They share no students, so their costs simply add.
    """
    source, target = pair
    here, there = np.float64(now.shared[exam, source]), np.float64(now.shared[exam, target])
    felt = work.change[exam] + (here - there) * terrain.unit * terrain.pair_rows[source, target]
    felt -= climate.clash_weight * here
    if terrain.has_seats:
        felt += climate.seat_weight * _seat_kicker(terrain, now, work, pair, exam, kicked)
    for index in range(kicked):
        other = work.chain[index]
        if now.shared[other, target] > 0:
            return -np.inf
        bond = _students_in_common(terrain, exam, other)
        felt += _choose_refuge(terrain, now, work, climate, pair, index, bond)
        if felt > allowance + HOPE * terrain.grain * (kicked - 1 - index):
            return -np.inf
        felt += seat_node(now.venue, other, work.refuge[index], boolean(False))
    return float(allowance - felt)


@inlined
def _seat_kicker(
    terrain: Terrain, now: Arrangement, work: Workspace, pair: Pair, exam: int, kicked: int
) -> int:
    """Fill `work.free_seats` as if the kicked had left. Returns the change in overflow."""
    for period in range(len(now.free_seats)):
        work.free_seats[period] = now.free_seats[period]
    for index in range(kicked):
        work.free_seats[pair[1]] += terrain.size[work.chain[index]]
    relief = min(0, work.free_seats[pair[1]]) - min(0, now.free_seats[pair[1]])
    change = overflow_change(work.free_seats, pair[0], pair[1], terrain.size[exam])
    work.free_seats[pair[0]] += terrain.size[exam]
    work.free_seats[pair[1]] -= terrain.size[exam]
    return int(change - relief)


@inlined
def _choose_refuge(
    terrain: Terrain,
    now: Arrangement,
    work: Workspace,
    climate: Climate,
    pair: Pair,
    index: int,
    bond: float,
) -> float:
    """The cost of the best move of a kicked exam that shares `bond` students with the kicker.

    Rooms count in the choice, but not in the cost.
    """
    (source, target), exam, free = pair, work.chain[index], unsigned(0)
    for period in range(len(now.member_count)):
        work.periods[free] = period
        free += unsigned(now.shared[exam, period] == 0)
    work.periods[free] = source
    free += unsigned(bond > 0 and now.shared[exam, source] == bond)
    # The tables still have the kicker in its old period.
    pull, refuge, lowest, in_rooms = bond * terrain.unit, np.uint32(0), np.inf, 0.0
    may_stay = has_rooms(now.venue) and bond == 0  # in another room
    for period in work.periods[:free]:
        felt = cost_at(terrain, now, exam, period)
        felt += pull * (terrain.pair_rows[target, period] - terrain.pair_rows[source, period])
        if terrain.has_seats:
            felt += climate.seat_weight * seats_lacking(work.free_seats[period], terrain.size[exam])
        if felt < lowest + in_rooms and (may_stay or period != target):
            quote = rooms_felt_at(now.venue, exam, period)
            if felt + quote < lowest + in_rooms:
                refuge, lowest, in_rooms = period, felt, quote
    work.refuge[index] = refuge
    work.free_seats[refuge] -= terrain.size[exam]
    staying = cost_at(terrain, now, exam, target) - pull * terrain.pair_rows[source, target]
    return float(lowest - staying)


@inlined
def _students_in_common(terrain: Terrain, exam: int, other: int) -> float:
    edge = edge_towards(terrain, other, exam)
    is_edge = edge < terrain.edge_start[other + 1] and terrain.neighbour[edge] == exam
    return float(terrain.shared[edge]) if is_edge else 0.0
