"""Trying a focused move at its true cost: `work.chain` crosses between a pair of periods."""

import numpy as np

from solver.search.auto.kernels.links import slack_after_links
from solver.search.auto.kernels.moves import cost_at, students_in_common
from solver.search.auto.kernels.room_moves import rooms_allow
from solver.search.auto.kernels.single_rooms import (
    exchange_rooms,
    has_single_room,
    likely_room_gain,
    only_group,
    take_cheapest_rooms,
    take_room,
)
from solver.search.auto.kernels.swaps import make_swap, price_swap
from solver.search.auto.room_state import RoomState
from solver.search.auto.state import AnnealParams, AnnealState, Pair, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.encoding.graph import CLASHES
from solver.search.jit.compilation import boolean, inlined, kernel, unsigned

# In place of a choice of room: the chain takes the cheapest rooms, or its two exams each other's.
CHEAPEST, EXCHANGED = -1, -2


@kernel
def try_move(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    length: int,
    choice: int,
    slack: float,
) -> None:
    """A chain of more than two exams must be a Kempe chain without clashes."""
    if pair[0] == pair[1]:
        _seat(now.room_state, work, pair, length, choice, slack)
        return
    clashes = _price_crossings(tables, now, work, pair, length)
    change, overflow, penalised_cost = price_swap(tables, now, work, params, pair, length)
    if clashes > 0 and tables.is_hard[CLASHES]:
        return
    slack -= penalised_cost + params.clash_weight * clashes
    max_gain = 0.0
    for index in range(length):
        max_gain += likely_room_gain(now.room_state, work.chain[index])
    weights = params.link_weight, 1.0
    left = slack_after_links(now.link_state, now, work, weights, length, slack + max_gain)
    if left > 0 and _seat(now.room_state, work, pair, length, choice, left - max_gain):
        now.tally[0]["clashes"] += clashes
        make_swap(tables, now, work, pair, length, change, overflow)


@inlined
def _price_crossings(
    tables: ProblemTables, now: AnnealState, work: Workspace, pair: Pair, length: int
) -> float:
    """Fill `work.change` and `work.target_period`. Returns the change in clashes."""
    closeness, clashes, within = tables.unit * tables.pair_rows[pair[0], pair[1]], 0.0, 0.0
    if length == 2 and now.shared[work.chain[0], pair[1]] > 0:
        within = students_in_common(tables, work.chain[0], work.chain[1])
    for index in range(length):
        exam = work.chain[index]
        here = now.period[exam]
        there = work.target_period[index] = pair[0] + pair[1] - here
        if length > 2:
            within = np.float64(now.shared[exam, there])
        change = cost_at(tables, now, exam, there) - cost_at(tables, now, exam, here)
        work.change[exam] = change + closeness * within
        clashes += now.shared[exam, there] - within - now.shared[exam, here]
    return clashes


@inlined
def _seat(
    room_state: RoomState | None,
    work: Workspace,
    pair: Pair,
    length: int,
    choice: int,
    slack: float,
) -> bool:
    if room_state is None:
        return slack > 0
    if choice == EXCHANGED:
        groups = only_group(room_state, work.chain[0]), only_group(room_state, work.chain[1])
        return exchange_rooms(room_state, groups[0], groups[1], slack)
    if choice != CHEAPEST:
        group = only_group(room_state, work.chain[0])
        return take_room(room_state, group, pair[1], unsigned(choice), slack)
    are_single = True
    for index in range(length):
        are_single &= has_single_room(room_state, work.chain[index])
    if are_single:
        return take_cheapest_rooms(room_state, work.chain[:length], work.target_period, slack)
    return rooms_allow(room_state, work, length, slack, boolean(False))
