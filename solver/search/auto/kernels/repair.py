"""Ending hard violations: a local search on the paper's hard violation list.

The paper's shifting penalty goes down to each pair of exams and each period, as in Morris's
breakout method: a violation that no move can lessen grows heavier until one can. Clashing pairs
count, not their students.
"""

import numpy as np

from solver.search.auto.kernels.links import breaches_at
from solver.search.auto.kernels.moves import cost_at, edge_towards, keep_if_best, move_alone
from solver.search.auto.kernels.room_choice import choose_rooms
from solver.search.auto.kernels.room_moves import (
    conclude_rooms,
    has_rooms,
    lacking_in,
    offer_room,
    rooms_allow,
    unseat_node,
    weigh_seats,
)
from solver.search.auto.room_state import NOBODY, Venue
from solver.search.auto.state import Arrangement, Climate, Grudges, Knots, Workspace
from solver.search.auto.tables import Terrain
from solver.search.encoding.graph import CLASHES
from solver.search.jit.compilation import boolean, entry_point, inlined, signed, unsigned
from solver.search.random_numbers import random_below
from solver.search.tabu.kernels.moves import seats_lacking

# Pricing this many ties takes as long as the rest of an iteration.
TIES_IN_AN_ITERATION = 20


@entry_point
def run_repair(
    terrain: Terrain,
    now: Arrangement,
    work: Workspace,
    climate: Climate,
    grudges: Grudges,
    count: int,
    seat_weight: float,
) -> None:
    """Clashes and ties come first; `work.chain` lists the exams that may have one.

    Overfull periods get only the first half of the iterations, so that it tends to end clash-free.
    """
    suspects, tabu = signed(0), signed(NOBODY)
    weigh_seats(now.venue, climate.seat_weight)
    for exam in range(len(now.period)):
        work.is_marked[exam] = False
        if now.period[exam] < len(now.member_count):
            suspects += _suspect(terrain, now, work, exam, suspects)
    iteration = -1
    while (iteration := iteration + 1) < count:
        exam, suspects = _draw_violating(terrain, now, work, suspects)
        if exam == NOBODY and seat_weight > 0 and 2 * iteration < count:
            exam = _draw_overfull(terrain, now, work)
        if exam == NOBODY:
            break
        if lacking_in(now.venue, now.period[exam]) > 0:
            offer_room(now.venue, unsigned(now.period[exam]), climate.seat_weight / 2)
        if not terrain.movable[exam]:
            continue
        _weigh_periods(terrain, now, work, grudges, exam, seat_weight)
        _weigh_rooms(now.venue, now, work, grudges, exam, seat_weight)
        iteration += _weigh_ties(now.knots, now, work, grudges, exam) // TIES_IN_AN_ITERATION
        target = _least_blamed(terrain, now, work, climate, exam)
        gain = work.blame[now.period[exam]] - work.blame[target]
        if gain <= 0:
            _bear_grudges(terrain, now, grudges, exam)
            _resent_ties(now.knots, grudges, exam)
        if gain > 0 or (gain == 0 and exam != tabu):
            _follow_with_rooms(now.venue, work, exam, target)
            move_alone(terrain, now, exam, target)
            tabu = exam
            for edge in range(terrain.edge_start[exam], now.live_end[exam]):
                if now.period[now.live_neighbour[edge]] == target:
                    suspects += _suspect(terrain, now, work, now.live_neighbour[edge], suspects)
            suspects = _suspect_tied(now.knots, terrain, now, work, exam, suspects)
            if climate.is_whole:
                keep_if_best(terrain, now)
    if climate.is_whole and has_rooms(now.venue):
        keep_if_best(terrain, now)


@inlined
def _suspect(terrain: Terrain, now: Arrangement, work: Workspace, exam: int, place: int) -> bool:
    """List the exam at `place`, if it violates and is not listed yet."""
    if work.is_marked[exam] or not (terrain.movable[exam] and _violates(terrain, now, exam)):
        return False
    work.chain[place], work.is_marked[exam] = exam, True
    return True


@inlined
def _violates(terrain: Terrain, now: Arrangement, exam: int) -> bool:
    clashes = terrain.is_hard[CLASHES] * now.shared[exam, now.period[exam]]
    return bool(clashes + _hard_blame(now.knots, exam) > 0)


@inlined
def _draw_violating(
    terrain: Terrain, now: Arrangement, work: Workspace, suspects: int
) -> tuple[int, int]:
    """The exam, and how many suspects remain when those found clear are dropped."""
    while suspects > 0:
        index = random_below(now.generator, suspects)
        exam = work.chain[index]
        if _violates(terrain, now, exam):
            return signed(exam), suspects
        suspects -= 1
        work.chain[index], work.is_marked[exam] = work.chain[suspects], False
    return NOBODY, suspects


@inlined
def _draw_overfull(terrain: Terrain, now: Arrangement, work: Workspace) -> int:
    overfull = 0
    for period in range(len(now.member_count)):
        work.periods[overfull] = period
        overfull += _is_overfull(now, period) & (now.member_count[period] > 0)
    if overfull == 0:
        return NOBODY
    period = work.periods[random_below(now.generator, overfull)]
    return signed(now.members[period, random_below(now.generator, now.member_count[period])])


@inlined
def _weigh_periods(
    terrain: Terrain,
    now: Arrangement,
    work: Workspace,
    grudges: Grudges,
    exam: int,
    seat_weight: float,
) -> None:
    """Fill `work.blame` with the weight of the violations that the exam adds in each period."""
    size = terrain.size[exam]
    for period in range(len(now.member_count)):
        lacking = seats_lacking(now.free_seats[period] + size * (period == now.period[exam]), size)
        work.blame[period] = seat_weight * (1 + grudges.seats[period]) * lacking
    if terrain.is_hard[CLASHES]:
        for edge in range(terrain.edge_start[exam], terrain.edge_start[exam + 1]):
            work.blame[now.period[terrain.neighbour[edge]]] += 1 + grudges.edge[edge]


@inlined
def _is_overfull(now: Arrangement, period: int) -> bool:
    return bool(now.free_seats[period] < 0 or lacking_in(now.venue, period) > 0)


@inlined
def _weigh_rooms(
    venue: Venue | None,
    now: Arrangement,
    work: Workspace,
    grudges: Grudges,
    exam: int,
    seat_weight: float,
) -> None:
    if venue is None:
        return
    own, guest = now.period[exam], venue.guests[exam]
    before = venue.loads[own].lacking
    unseat_node(venue, exam, own)
    for period in range(len(now.member_count)):
        lacking = 0
        for index in range(guest.first_party, guest.end_party):
            lacking += choose_rooms(venue, venue.parties[index], period)[0]
        lacking = max(lacking, guest.size - max(0, venue.loads[period].free))
        if period == own:
            lacking = max(
                before - venue.loads[own].lacking, min(before, guest.size) * venue.desk[0].may_split
            )
        work.blame[period] += seat_weight * (1 + grudges.seats[period]) * lacking
    conclude_rooms(venue, boolean(False))


@inlined
def _follow_with_rooms(venue: Venue | None, work: Workspace, exam: int, target: int) -> None:
    if venue is not None:
        suspect, work.chain[0], work.refuge[0] = work.chain[0], exam, target
        rooms_allow(venue, work, signed(1), np.inf, boolean(False))
        work.chain[0] = suspect


@inlined
def _least_blamed(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, exam: int
) -> int:
    """The best other period. Seats and cost break ties."""
    chosen, lowest, ties = 0, (np.inf, np.inf), 0
    for period in range(len(now.member_count)):
        is_open = period != now.period[exam] and terrain.slot_cost[exam, period] < np.inf
        if is_open and work.blame[period] <= lowest[0]:
            lacking = seats_lacking(now.free_seats[period], terrain.size[exam])
            cost = cost_at(terrain, now, exam, period) + climate.seat_weight * lacking
            rank = work.blame[period], cost
            ties = 1 if rank < lowest else ties + (rank == lowest)
            if rank <= lowest and random_below(now.generator, ties) == 0:
                chosen, lowest = period, rank
    return unsigned(chosen)


@inlined
def _bear_grudges(terrain: Terrain, now: Arrangement, grudges: Grudges, exam: int) -> None:
    period = now.period[exam]
    if _is_overfull(now, period):
        # One failure says little while the period's other exams are untried.
        grudges.seats[period] += random_below(now.generator, now.member_count[period]) == 0
    for edge in range(terrain.edge_start[exam], terrain.edge_start[exam + 1]):
        other = terrain.neighbour[edge]
        if now.period[other] == period:
            grudges.edge[edge] += 1
            grudges.edge[edge_towards(terrain, other, exam)] += 1


@inlined
def _hard_blame(knots: Knots | None, exam: int) -> float:
    if knots is None:
        return 0.0
    return float(knots.hard_blame[exam])


@inlined
def _weigh_ties(
    knots: Knots | None, now: Arrangement, work: Workspace, grudges: Grudges, exam: int
) -> int:
    """Add the hard ties to `work.blame`. Returns how many were priced."""
    if knots is None:
        return 0
    ties, priced = knots.ties, 0
    for tie in ties.tie[ties.tie_start[exam] : ties.tie_start[exam + 1]]:
        for period in range(len(now.member_count) * (ties.hardness[tie] > 0)):
            breaches = breaches_at(knots, now.period, tie, exam, period)
            work.blame[period] += (1 + grudges.ties[tie]) * breaches
            priced += 1
    return priced


@inlined
def _resent_ties(knots: Knots | None, grudges: Grudges, exam: int) -> None:
    if knots is not None:
        ties = knots.ties
        for tie in ties.tie[ties.tie_start[exam] : ties.tie_start[exam + 1]]:
            grudges.ties[tie] += knots.breaches[tie] * ties.hardness[tie] > 0


@inlined
def _suspect_tied(
    knots: Knots | None, terrain: Terrain, now: Arrangement, work: Workspace, exam: int, count: int
) -> int:
    """List those in a broken tie with the exam after `count` suspects. Returns the new count."""
    if knots is None:
        return count
    ties = knots.ties
    for tie in ties.tie[ties.tie_start[exam] : ties.tie_start[exam + 1]]:
        if knots.breaches[tie] * ties.hardness[tie] > 0:
            for other in ties.member[ties.member_start[tie] : ties.member_start[tie + 1]]:
                if now.period[other] < len(now.member_count):
                    count += _suspect(terrain, now, work, other, count)
    return count
