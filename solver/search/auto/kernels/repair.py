"""Ending hard violations: a local search on the paper's hard violation list.

The paper's shifting penalty goes down to each pair of exams and each period, as in Morris's
breakout method: a violation that no move can lessen grows heavier until one can. Clashing pairs
count, not their students.
"""

import numpy as np

from solver.search.auto.kernels.links import breaches_at, links_of, members_of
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
from solver.search.auto.room_state import NOBODY, RoomState
from solver.search.auto.state import (
    AnnealParams,
    AnnealState,
    LinkState,
    ViolationWeights,
    Workspace,
)
from solver.search.auto.tables import ProblemTables
from solver.search.encoding.graph import CLASHES
from solver.search.jit.compilation import boolean, entry_point, inlined, signed, unsigned
from solver.search.random_numbers import random_below
from solver.search.tabu.kernels.moves import seats_lacking

# Pricing this many links takes as long as the rest of an iteration.
LINKS_IN_AN_ITERATION = 20


@entry_point
def run_repair(
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    violation_weights: ViolationWeights,
    count: int,
    seat_weight: float,
) -> None:
    """Clashes and links come first; `work.chain` lists the exams that may have one.

    Overfull periods get only the first half of the iterations, so that it tends to end clash-free.
    """
    listed, tabu = signed(0), signed(NOBODY)
    weigh_seats(now.room_state, params.seat_weight)
    for exam in range(len(now.period)):
        work.is_marked[exam] = False
        if now.period[exam] < len(now.member_count):
            listed += _list_violator(tables, now, work, exam, listed)
    iteration = -1
    while (iteration := iteration + 1) < count:
        exam, listed = _draw_violating(tables, now, work, listed)
        if exam == NOBODY and seat_weight > 0 and 2 * iteration < count:
            exam = _draw_overfull(tables, now, work)
        if exam == NOBODY:
            break
        if lacking_in(now.room_state, now.period[exam]) > 0:
            offer_room(now.room_state, unsigned(now.period[exam]), params.seat_weight / 2)
        if not tables.movable[exam]:
            continue
        _weigh_periods(tables, now, work, violation_weights, exam, seat_weight)
        _weigh_rooms(now.room_state, now, work, violation_weights, exam, seat_weight)
        iteration += (
            _weigh_links(now.link_state, now, work, violation_weights, exam)
            // LINKS_IN_AN_ITERATION
        )
        target = _least_violating(tables, now, work, params, exam)
        gain = work.violation[now.period[exam]] - work.violation[target]
        if gain <= 0:
            _raise_weights(tables, now, violation_weights, exam)
            _raise_link_weights(now.link_state, violation_weights, exam)
        if gain > 0 or (gain == 0 and exam != tabu):
            _follow_with_rooms(now.room_state, work, exam, target)
            move_alone(tables, now, exam, target)
            tabu = exam
            for edge in range(tables.edge_start[exam], now.live_end[exam]):
                if now.period[now.live_neighbour[edge]] == target:
                    listed += _list_violator(tables, now, work, now.live_neighbour[edge], listed)
            listed = _list_linked_violators(now.link_state, tables, now, work, exam, listed)
            if params.is_whole:
                keep_if_best(tables, now)
    if params.is_whole and has_rooms(now.room_state):
        keep_if_best(tables, now)


@inlined
def _list_violator(
    tables: ProblemTables, now: AnnealState, work: Workspace, exam: int, place: int
) -> bool:
    """List the exam at `place`, if it violates and is not listed yet."""
    if work.is_marked[exam] or not (tables.movable[exam] and _violates(tables, now, exam)):
        return False
    work.chain[place], work.is_marked[exam] = exam, True
    return True


@inlined
def _violates(tables: ProblemTables, now: AnnealState, exam: int) -> bool:
    clashes = tables.is_hard[CLASHES] * now.shared[exam, now.period[exam]]
    return bool(clashes + _hard_link_breaches(now.link_state, exam) > 0)


@inlined
def _draw_violating(
    tables: ProblemTables, now: AnnealState, work: Workspace, listed: int
) -> tuple[int, int]:
    """The exam, and how many stay listed when those found clear are dropped."""
    while listed > 0:
        index = random_below(now.generator, listed)
        exam = work.chain[index]
        if _violates(tables, now, exam):
            return signed(exam), listed
        listed -= 1
        work.chain[index], work.is_marked[exam] = work.chain[listed], False
    return NOBODY, listed


@inlined
def _draw_overfull(tables: ProblemTables, now: AnnealState, work: Workspace) -> int:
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
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    violation_weights: ViolationWeights,
    exam: int,
    seat_weight: float,
) -> None:
    """Fill `work.violation` with the weight of the violations that the exam adds in each period."""
    size = tables.size[exam]
    for period in range(len(now.member_count)):
        lacking = seats_lacking(now.free_seats[period] + size * (period == now.period[exam]), size)
        work.violation[period] = seat_weight * (1 + violation_weights.seats[period]) * lacking
    if tables.is_hard[CLASHES]:
        for edge in range(tables.edge_start[exam], tables.edge_start[exam + 1]):
            work.violation[now.period[tables.neighbour[edge]]] += 1 + violation_weights.edge[edge]


@inlined
def _is_overfull(now: AnnealState, period: int) -> bool:
    return bool(now.free_seats[period] < 0 or lacking_in(now.room_state, period) > 0)


@inlined
def _weigh_rooms(
    room_state: RoomState | None,
    now: AnnealState,
    work: Workspace,
    violation_weights: ViolationWeights,
    exam: int,
    seat_weight: float,
) -> None:
    if room_state is None:
        return
    own, usage = now.period[exam], room_state.nodes[exam]
    before = room_state.loads[own].lacking
    unseat_node(room_state, exam, own)
    for period in range(len(now.member_count)):
        lacking = 0
        for index in range(usage.first_group, usage.end_group):
            lacking += choose_rooms(room_state, room_state.groups[index], period)[0]
        lacking = max(lacking, usage.students - max(0, room_state.loads[period].free))
        if period == own:
            lacking = max(
                before - room_state.loads[own].lacking,
                min(before, usage.students) * room_state.control[0].may_split,
            )
        work.violation[period] += seat_weight * (1 + violation_weights.seats[period]) * lacking
    conclude_rooms(room_state, boolean(False))


@inlined
def _follow_with_rooms(
    room_state: RoomState | None, work: Workspace, exam: int, target: int
) -> None:
    if room_state is not None:
        first_listed, work.chain[0], work.target_period[0] = work.chain[0], exam, target
        rooms_allow(room_state, work, signed(1), np.inf, boolean(False))
        work.chain[0] = first_listed


@inlined
def _least_violating(
    tables: ProblemTables, now: AnnealState, work: Workspace, params: AnnealParams, exam: int
) -> int:
    """The best other period. Among equals, seats and cost decide."""
    chosen, lowest, equals = 0, (np.inf, np.inf), 0
    for period in range(len(now.member_count)):
        is_open = period != now.period[exam] and tables.slot_cost[exam, period] < np.inf
        if is_open and work.violation[period] <= lowest[0]:
            lacking = seats_lacking(now.free_seats[period], tables.size[exam])
            cost = cost_at(tables, now, exam, period) + params.seat_weight * lacking
            rank = work.violation[period], cost
            equals = 1 if rank < lowest else equals + (rank == lowest)
            if rank <= lowest and random_below(now.generator, equals) == 0:
                chosen, lowest = period, rank
    return unsigned(chosen)


@inlined
def _raise_weights(
    tables: ProblemTables, now: AnnealState, violation_weights: ViolationWeights, exam: int
) -> None:
    period = now.period[exam]
    if _is_overfull(now, period):
        # One failure says little while the period's other exams are untried.
        violation_weights.seats[period] += (
            random_below(now.generator, now.member_count[period]) == 0
        )
    for edge in range(tables.edge_start[exam], tables.edge_start[exam + 1]):
        other = tables.neighbour[edge]
        if now.period[other] == period:
            violation_weights.edge[edge] += 1
            violation_weights.edge[edge_towards(tables, other, exam)] += 1


@inlined
def _hard_link_breaches(link_state: LinkState | None, exam: int) -> float:
    if link_state is None:
        return 0.0
    return float(link_state.hard_by_exam[exam])


@inlined
def _weigh_links(
    link_state: LinkState | None,
    now: AnnealState,
    work: Workspace,
    violation_weights: ViolationWeights,
    exam: int,
) -> int:
    """Add the hard links to `work.violation`. Returns how many were priced."""
    if link_state is None:
        return 0
    links, priced = link_state.links, 0
    for link in links_of(links, exam):
        if links.hardness[link] == 0:
            continue
        for period in range(len(now.member_count)):
            breaches = breaches_at(link_state, now.period, link, exam, period)
            work.violation[period] += (1 + violation_weights.links[link]) * breaches
            priced += 1
    return priced


@inlined
def _raise_link_weights(
    link_state: LinkState | None, violation_weights: ViolationWeights, exam: int
) -> None:
    if link_state is not None:
        links = link_state.links
        for link in links_of(links, exam):
            violation_weights.links[link] += link_state.breaches[link] * links.hardness[link] > 0


@inlined
def _list_linked_violators(
    link_state: LinkState | None,
    tables: ProblemTables,
    now: AnnealState,
    work: Workspace,
    exam: int,
    count: int,
) -> int:
    """List those in a broken link with the exam after the first `count`. Returns the new count."""
    if link_state is None:
        return count
    links = link_state.links
    for link in links_of(links, exam):
        if link_state.breaches[link] * links.hardness[link] > 0:
            for other in members_of(links, link):
                if now.period[other] < len(now.member_count):
                    count += _list_violator(tables, now, work, other, count)
    return count
