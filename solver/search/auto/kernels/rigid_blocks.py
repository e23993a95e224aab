"""Rigid blocks: exams that links hold at exact distances move as one, and others give way.

Such moves are rare, so each is simply made, and taken back if it costs too much.
"""

import numpy as np

from solver.search.auto.kernels.kicks import MOST_KICKED
from solver.search.auto.kernels.links import links_of, members_of
from solver.search.auto.kernels.moves import cost_at, move_alone, tolerance
from solver.search.auto.kernels.room_moves import has_rooms, rooms_allow
from solver.search.auto.state import AnnealParams, AnnealState, LinkState, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.encoding.graph import CLASHES
from solver.search.jit.compilation import boolean, inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below
from solver.search.tabu.kernels.moves import seats_lacking

# A sweep offers a rigid block with this many times the chance that a given exam leads a rigid link.
OFFER_RATE = 2


@inlined
def offer_rigid_block(
    link_state: LinkState | None,
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
) -> None:
    if link_state is not None:
        draw, rigid = random_below(now.generator, len(now.period)), link_state.links.rigid
        if draw < OFFER_RATE * len(rigid):
            link = rigid[random_below(now.generator, len(rigid))]
            seed = link_state.links.member[link_state.links.member_start[link]]
            if now.period[seed] < len(now.member_count):
                _offer(tables, now, work, params, _gather(link_state, now, work, seed))


@kernel
def _gather(link_state: LinkState, now: AnnealState, work: Workspace, seed: int) -> int:
    """Into `work.chain`: all that rigid links which are kept lead to."""
    links, done, length = link_state.links, 0, 1
    work.chain[0] = seed
    while done < length:
        exam = work.chain[done]
        done += 1
        for link in links_of(links, exam):
            is_rigid = links.low[link] == links.high[link] and not (
                links.most[link] or links.is_forbidden[link]
            )
            if is_rigid and link_state.breaches[link] == 0:
                for other in members_of(links, link):
                    is_admitted = now.period[other] < len(now.member_count)
                    if is_admitted and not _is_listed(work, length, other):
                        work.chain[length] = other
                        length += 1
    return length


@kernel
def _offer(
    tables: ProblemTables, now: AnnealState, work: Workspace, params: AnnealParams, length: int
) -> None:
    """`work.chain` lists the exams that have moved, and `work.target_period` their way back."""
    periods, clashes = len(now.member_count), now.tally[0]["clashes"]
    shift = random_below(now.generator, periods) - signed(now.period[work.chain[0]])
    for exam in work.chain[:length]:
        target = signed(now.period[exam]) + shift
        if shift == 0 or not (0 <= target < periods and tables.slot_cost[exam, target] < np.inf):
            return
    limit = _penalised_cost(now, params) + tolerance(tables, now, params)
    for index in range(length):
        _move(tables, now, work, index, signed(now.period[work.chain[index]]) + shift)
    moved = length
    for exam in work.chain[:length]:
        for other in now.live_neighbour[tables.edge_start[exam] : now.live_end[exam]]:
            is_in_the_way = now.period[other] == now.period[exam] and moved - length < MOST_KICKED
            if is_in_the_way and not _is_listed(work, moved, other):
                work.chain[moved] = other
                _move(tables, now, work, moved, _best_free_period(tables, now, params, other))
                moved += 1
    has_new_clashes = tables.is_hard[CLASHES] and now.tally[0]["clashes"] > clashes
    slack = -np.inf if has_new_clashes else limit - _penalised_cost(now, params)
    if has_rooms(now.room_state) or slack <= 0:
        # The rooms are tried from the old periods, where their occupants are still listed.
        for index in range(moved - 1, -1, -1):
            _move(tables, now, work, index, signed(work.target_period[index]))
        if slack > 0 and rooms_allow(now.room_state, work, moved, slack, boolean(False)):
            for index in range(moved):
                _move(tables, now, work, index, signed(work.target_period[index]))


@kernel
def _move(
    tables: ProblemTables, now: AnnealState, work: Workspace, index: int, target: int
) -> None:
    exam = work.chain[index]
    work.target_period[index] = now.period[exam]
    if target != now.period[exam]:
        move_alone(tables, now, exam, unsigned(target))


@inlined
def _best_free_period(
    tables: ProblemTables, now: AnnealState, params: AnnealParams, exam: int
) -> int:
    chosen, lowest = signed(now.period[exam]), np.inf
    for period in range(len(now.member_count)):
        if now.shared[exam, period] == 0:
            lacking = seats_lacking(now.free_seats[period], tables.size[exam])
            penalised_cost = cost_at(tables, now, exam, period) + params.seat_weight * lacking
            if penalised_cost < lowest:
                chosen, lowest = period, penalised_cost
    return chosen


@inlined
def _penalised_cost(now: AnnealState, params: AnnealParams) -> float:
    tally = now.tally[0]
    hard = params.clash_weight * tally["clashes"] + params.seat_weight * tally["overflow"]
    return float(hard + params.link_weight * tally["link_breaches"] + tally["soft"])


@inlined
def _is_listed(work: Workspace, length: int, exam: int) -> bool:
    is_listed = False
    for listed in work.chain[:length]:
        is_listed |= listed == exam
    return is_listed
