"""Kicks: an exam takes a period, and those in its way go to their own best free periods.

A heavy exam's Kempe chain holds nearly all of both periods, though a few light exams block it.
"""

import numpy as np

from solver.search.auto.kernels.day_loads import day_cost_of_moves, has_day_price
from solver.search.auto.kernels.links import slack_after_links
from solver.search.auto.kernels.moves import (
    ONE,
    cost_at,
    has_bit,
    move_alone,
    overflow_change,
    students_in_common,
    tolerance,
)
from solver.search.auto.kernels.room_moves import (
    clear_rooms_for,
    conclude_rooms,
    has_rooms,
    last_refused,
    room_cost_at,
    seat_node,
)
from solver.search.auto.room_state import NOBODY
from solver.search.auto.state import AnnealParams, AnnealState, Pair, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.jit.compilation import boolean, inlined, signed, unsigned
from solver.search.random_numbers import random_below
from solver.search.tabu.kernels.moves import seats_lacking

MOST_KICKED = 12
# In typical pair costs: what a displaced student is expected to cost, and the most that a kicked
# exam is expected to gain.
DISPLACEMENT, MAX_GAIN_OF_KICKED = 0.7, 2.0


@inlined
def offer_kick(
    tables: ProblemTables, now: AnnealState, work: Workspace, params: AnnealParams, pair: Pair
) -> None:
    """To an exam that would like the pair's other period, but is blocked."""
    allowance, exam = tolerance(tables, now, params), last_refused(now.room_state)
    if exam == NOBODY or random_below(now.generator, 2) == 0:
        exam = _draw_blocked(tables, now, work, params, pair, allowance)
    elif now.period[exam] == pair[1]:
        pair = pair[1], pair[0]
    if exam != NOBODY:
        _try_kick(tables, now, work, params, pair, unsigned(exam), allowance)


@inlined
def _draw_blocked(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    allowance: float,
) -> int:
    (source, target), blocked = pair, unsigned(0)
    for index in range(now.member_count[source]):
        exam = work.single[blocked] = now.members[source, index]
        here, there = now.shared[exam, source], now.shared[exam, target]
        guess = work.change[exam] + DISPLACEMENT * tables.typical_pair_cost * there
        is_blocked = there > 0
        if tables.has_seats:
            is_blocked |= tables.size[exam] > now.free_seats[target]
        blocked += unsigned(is_blocked & (guess - params.clash_weight * here < allowance))
    return signed(work.single[random_below(now.generator, signed(blocked))]) if blocked else NOBODY


@inlined
def _try_kick(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    exam: int,
    allowance: float,
) -> None:
    kicked = _list_kicked(tables, now, work, exam, pair[1])
    if kicked > MOST_KICKED:
        return
    kicked, in_rooms = clear_rooms_for(now.room_state, now, work, exam, pair[1], kicked)
    slack = _slack(tables, now, work, params, pair, exam, kicked, allowance - in_rooms)
    work.chain[kicked], work.target_period[kicked] = exam, pair[1]
    if has_day_price(now) and slack > -np.inf:
        slack -= day_cost_of_moves(now, work, kicked + 1)
    slack = slack_after_links(
        now.link_state, now, work, (params.link_weight, 1.0), kicked + 1, slack
    )
    conclude_rooms(now.room_state, slack > 0)
    if slack > 0:
        for index in range(kicked + 1):
            if work.target_period[index] != now.period[work.chain[index]]:
                move_alone(tables, now, work.chain[index], work.target_period[index])


@inlined
def _list_kicked(
    tables: ProblemTables, now: AnnealState, work: Workspace, exam: int, target: int
) -> int:
    """Into `work.chain`: the exam's neighbours in the period, then others until it has seats."""
    length = unsigned(0)
    if len(tables.adjacent):
        for index in range(now.member_count[target]):
            other = work.chain[length] = now.members[target, index]
            length += has_bit(tables.adjacent[exam], other)
    else:
        for edge in range(tables.edge_start[exam], now.live_end[exam]):
            other = work.chain[length] = now.live_neighbour[edge]
            length += unsigned(now.period[other] == target)
    if tables.has_seats and now.member_count[target] > 0:
        lacking = tables.size[exam] - now.free_seats[target]
        for index in range(length):
            lacking -= tables.size[work.chain[index]]
        start = random_below(now.generator, now.member_count[target])
        for step in range(now.member_count[target]):
            if lacking <= 0 or length >= MOST_KICKED:
                break
            other = now.members[target, (start + step) % now.member_count[target]]
            if tables.movable[other] and students_in_common(tables, exam, other) == 0:
                work.chain[length] = other
                length += ONE
                lacking -= tables.size[other]
    return signed(length)


@inlined
def _slack(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    exam: int,
    kicked: int,
    allowance: float,
) -> float:
    """What the kick leaves of the allowance. It chooses each kicked exam's target period.

    They share no students, so their costs simply add.
    """
    source, target = pair
    here, there = np.float64(now.shared[exam, source]), np.float64(now.shared[exam, target])
    penalised_cost = (
        work.change[exam] + (here - there) * tables.unit * tables.pair_rows[source, target]
    )
    penalised_cost -= params.clash_weight * here
    if tables.has_seats:
        penalised_cost += params.seat_weight * _seat_kicker(tables, now, work, pair, exam, kicked)
    for index in range(kicked):
        other = work.chain[index]
        if now.shared[other, target] > 0:
            return -np.inf
        in_common = students_in_common(tables, exam, other)
        penalised_cost += _choose_target_period(tables, now, work, params, pair, index, in_common)
        if penalised_cost > allowance + MAX_GAIN_OF_KICKED * tables.typical_pair_cost * (
            kicked - 1 - index
        ):
            return -np.inf
        penalised_cost += seat_node(
            now.room_state, other, work.target_period[index], boolean(False)
        )
    return float(allowance - penalised_cost)


@inlined
def _seat_kicker(
    tables: ProblemTables, now: AnnealState, work: Workspace, pair: Pair, exam: int, kicked: int
) -> int:
    """Fill `work.free_seats` as if the kicked had left. Returns the change in overflow."""
    for period in range(len(now.free_seats)):
        work.free_seats[period] = now.free_seats[period]
    for index in range(kicked):
        work.free_seats[pair[1]] += tables.size[work.chain[index]]
    relief = min(0, work.free_seats[pair[1]]) - min(0, now.free_seats[pair[1]])
    change = overflow_change(work.free_seats, pair[0], pair[1], tables.size[exam])
    work.free_seats[pair[0]] += tables.size[exam]
    work.free_seats[pair[1]] -= tables.size[exam]
    return int(change - relief)


@inlined
def _choose_target_period(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    index: int,
    in_common: float,
) -> float:
    """The cost of the best move of a kicked exam that shares `in_common` students with the kicker.

    Rooms count in the choice, but not in the cost.
    """
    (source, target), exam, free = pair, work.chain[index], unsigned(0)
    for period in range(len(now.member_count)):
        work.periods[free] = period
        free += unsigned(now.shared[exam, period] == 0)
    work.periods[free] = source
    free += unsigned(in_common > 0 and now.shared[exam, source] == in_common)
    # The tables still have the kicker in its old period.
    pair_weight, target_period, lowest, in_rooms = (
        in_common * tables.unit,
        np.uint32(0),
        np.inf,
        0.0,
    )
    may_stay = has_rooms(now.room_state) and in_common == 0  # in another room
    for period in work.periods[:free]:
        penalised_cost = cost_at(tables, now, exam, period)
        penalised_cost += pair_weight * (
            tables.pair_rows[target, period] - tables.pair_rows[source, period]
        )
        if tables.has_seats:
            penalised_cost += params.seat_weight * seats_lacking(
                work.free_seats[period], tables.size[exam]
            )
        if penalised_cost < lowest + in_rooms and (may_stay or period != target):
            quote = room_cost_at(now.room_state, exam, period)
            if penalised_cost + quote < lowest + in_rooms:
                target_period, lowest, in_rooms = period, penalised_cost, quote
    work.target_period[index] = target_period
    work.free_seats[target_period] -= tables.size[exam]
    staying = cost_at(tables, now, exam, target) - pair_weight * tables.pair_rows[source, target]
    return float(lowest - staying)
