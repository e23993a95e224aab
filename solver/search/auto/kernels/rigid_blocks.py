"""Convoys: exams that ties hold at exact distances move as one, and those in the way give way.

Such moves are rare, so each is simply made, and taken back if it costs too much.
"""

import numpy as np

from solver.search.auto.kernels.kicks import MOST_KICKED
from solver.search.auto.kernels.moves import cost_at, move_alone, tolerance
from solver.search.auto.kernels.room_moves import has_rooms, rooms_allow
from solver.search.auto.state import Arrangement, Climate, Knots, Workspace
from solver.search.auto.tables import Terrain
from solver.search.encoding.graph import CLASHES
from solver.search.jit.compilation import boolean, inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below
from solver.search.tabu.kernels.moves import seats_lacking

# A sweep offers a convoy with this many times the chance that a given exam leads a rigid tie.
EAGERNESS = 2


@inlined
def offer_convoy(
    knots: Knots | None, terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate
) -> None:
    if knots is not None:
        draw, rigid = random_below(now.generator, len(now.period)), knots.ties.rigid
        if draw < EAGERNESS * len(rigid):
            tie = rigid[random_below(now.generator, len(rigid))]
            seed = knots.ties.member[knots.ties.member_start[tie]]
            if now.period[seed] < len(now.member_count):
                _offer(terrain, now, work, climate, _gather(knots, now, work, seed))


@kernel
def _gather(knots: Knots, now: Arrangement, work: Workspace, seed: int) -> int:
    """Into `work.chain`: all that rigid ties which are kept lead to."""
    ties, done, length = knots.ties, 0, 1
    work.chain[0] = seed
    while done < length:
        exam = work.chain[done]
        done += 1
        for tie in ties.tie[ties.tie_start[exam] : ties.tie_start[exam + 1]]:
            is_rigid = ties.low[tie] == ties.high[tie] and not (ties.most[tie] or ties.repels[tie])
            if is_rigid and knots.breaches[tie] == 0:
                for other in ties.member[ties.member_start[tie] : ties.member_start[tie + 1]]:
                    is_admitted = now.period[other] < len(now.member_count)
                    if is_admitted and not _is_listed(work, length, other):
                        work.chain[length] = other
                        length += 1
    return length


@kernel
def _offer(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, length: int
) -> None:
    """`work.chain` lists the exams that have moved, and `work.refuge` where they came from."""
    periods, clashes = len(now.member_count), now.tally[0]["clashes"]
    shift = random_below(now.generator, periods) - signed(now.period[work.chain[0]])
    for exam in work.chain[:length]:
        target = signed(now.period[exam]) + shift
        if shift == 0 or not (0 <= target < periods and terrain.slot_cost[exam, target] < np.inf):
            return
    limit = _felt(now, climate) + tolerance(terrain, now, climate)
    for index in range(length):
        _move(terrain, now, work, index, signed(now.period[work.chain[index]]) + shift)
    moved = length
    for exam in work.chain[:length]:
        for other in now.live_neighbour[terrain.edge_start[exam] : now.live_end[exam]]:
            is_in_the_way = now.period[other] == now.period[exam] and moved - length < MOST_KICKED
            if is_in_the_way and not _is_listed(work, moved, other):
                work.chain[moved] = other
                _move(terrain, now, work, moved, _refuge(terrain, now, climate, other))
                moved += 1
    has_new_clashes = terrain.is_hard[CLASHES] and now.tally[0]["clashes"] > clashes
    slack = -np.inf if has_new_clashes else limit - _felt(now, climate)
    if has_rooms(now.venue) or slack <= 0:
        # The rooms are tried from the old periods, where their guests are still listed.
        for index in range(moved - 1, -1, -1):
            _move(terrain, now, work, index, signed(work.refuge[index]))
        if slack > 0 and rooms_allow(now.venue, work, moved, slack, boolean(False)):
            for index in range(moved):
                _move(terrain, now, work, index, signed(work.refuge[index]))


@kernel
def _move(terrain: Terrain, now: Arrangement, work: Workspace, index: int, target: int) -> None:
    exam = work.chain[index]
    work.refuge[index] = now.period[exam]
    if target != now.period[exam]:
        move_alone(terrain, now, exam, unsigned(target))


@inlined
def _refuge(terrain: Terrain, now: Arrangement, climate: Climate, exam: int) -> int:
    chosen, lowest = signed(now.period[exam]), np.inf
    for period in range(len(now.member_count)):
        if now.shared[exam, period] == 0:
            lacking = seats_lacking(now.free_seats[period], terrain.size[exam])
            felt = cost_at(terrain, now, exam, period) + climate.seat_weight * lacking
            if felt < lowest:
                chosen, lowest = period, felt
    return chosen


@inlined
def _felt(now: Arrangement, climate: Climate) -> float:
    tally = now.tally[0]
    hard = climate.clash_weight * tally["clashes"] + climate.seat_weight * tally["overflow"]
    return float(hard + climate.tie_weight * tally["tied"] + tally["soft"])


@inlined
def _is_listed(work: Workspace, length: int, exam: int) -> bool:
    is_listed = False
    for listed in work.chain[:length]:
        is_listed |= listed == exam
    return is_listed
