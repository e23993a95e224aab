"""What the moves between periods ask of the rooms, and the move between rooms.

Numba drops the branch on `room_state is None` only where `room_state` is an argument.
"""

import numpy as np

from solver.search.auto.kernels.occupancy import occupy
from solver.search.auto.kernels.reseating import (
    copy_shares,
    draw_group,
    keep,
    lift,
    lift_node,
    lift_room_mates,
    lift_the_unseated,
    make_way,
    settle,
    undo,
)
from solver.search.auto.kernels.room_choice import choose_rooms, choose_split, may_keep_rooms
from solver.search.auto.kernels.room_closure import offer_closure
from solver.search.auto.room_state import BEST, NOBODY, NOW, RoomState, SeatingGroup
from solver.search.auto.state import AnnealState, Exams, Workspace
from solver.search.encoding.rooms import FOLLOWS
from solver.search.jit.compilation import boolean, inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below

EVICTIONS = 2


@inlined
def has_rooms(room_state: RoomState | None) -> bool:
    return room_state is not None


@inlined
def weigh_seats(room_state: RoomState | None, weight: float) -> None:
    if room_state is not None:
        room_state.control[0].seat_weight = weight


@inlined
def lacking_in(room_state: RoomState | None, period: int) -> int:
    """The period's students without a seat, and its breaches of hard `same room` rules."""
    if room_state is None:
        return 0
    return signed(room_state.loads[period].lacking + room_state.loads[period].strays)


@inlined
def max_room_gain(
    room_state: RoomState | None, now: AnnealState, work: Workspace, length: int
) -> float:
    """The most that moving `work.chain` could save on rooms."""
    if room_state is None:
        return 0.0
    max_gain = 0.0
    for index in range(length):
        node = work.chain[index]
        load, seat_weight = room_state.loads[now.period[node]], room_state.control[0].seat_weight
        max_gain += room_state.nodes[node].max_gain + seat_weight * load.lacking
        max_gain += load.linked_cost
    return max_gain


@inlined
def rooms_allow(
    room_state: RoomState | None, work: Workspace, length: int, slack: float, keeps_rooms: bool
) -> bool:
    """Reseat `work.chain` in `work.target_period`, if that costs less than `slack`."""
    if room_state is None:
        return slack > 0
    return _reseat(room_state, work.chain[:length], work.target_period, slack, keeps_rooms)


@kernel
def _reseat(
    room_state: RoomState, nodes: Exams, targets: Exams, slack: float, keeps_rooms: bool
) -> bool:
    for index, node in enumerate(nodes):
        slack -= lift_node(room_state, node, targets[index])
    if room_state.tally[0]["overflow"] > 0:
        for place in range(room_state.control[0].logged):
            slack -= lift_the_unseated(
                room_state, room_state.groups[room_state.journal[place]].old_period
            )
    if settle(room_state, slack, signed(EVICTIONS), keeps_rooms) > 0:
        keep(room_state)
        return True
    undo(room_state)
    if len(nodes) == 1:
        room_state.control[0].refused = nodes[0]
    return False


@inlined
def last_refused(room_state: RoomState | None) -> int:
    """And forget it."""
    if room_state is None:
        return signed(NOBODY)
    node, room_state.control[0].refused = room_state.control[0].refused, NOBODY
    return signed(node)


@inlined
def offer_room(room_state: RoomState | None, period: int, allowance: float) -> None:
    if room_state is None:
        return
    if room_state.member_count[period] > 0 and room_state.cells.shape[1] > 1:
        if room_state.control[0].open_price > 0 and random_below(room_state.generator, 2) == 0:
            offer_closure(room_state, period, allowance)
        else:
            _offer_room(room_state, period, allowance)


@kernel
def _offer_room(room_state: RoomState, period: int, slack: float) -> None:
    """One of the period's seating groups takes some room, and those in its way go to their best."""
    drawn = draw_group(room_state, period)
    if drawn == NOBODY:
        return
    index = unsigned(drawn)
    group = room_state.groups[index]
    slack -= lift(room_state, index, period)
    if group.end_rule > group.first_rule and _brings_mates(room_state, group):
        slack -= lift_room_mates(room_state)
    evictions = signed(room_state.control[0].logged)
    chosen, change = make_way(
        room_state, group, slack + room_state.control[0].split_price + group.mixing_price
    )
    slack -= change
    if chosen != NOBODY and group.most_rooms > 1:
        choose_split(room_state, group, period, chosen)
        slack -= occupy(room_state, group)
    elif chosen != NOBODY:
        share = room_state.shares[NOW, group.first_share]
        group.rooms, share.choice, share.students = 1, chosen, group.students
        if may_keep_rooms(room_state, group):
            slack -= occupy(room_state, group)
    slack -= lift_the_unseated(room_state, period)
    if settle(room_state, slack, evictions, boolean(False)) > 0:
        keep(room_state)
    else:
        undo(room_state)


@inlined
def _brings_mates(room_state: RoomState, group: SeatingGroup) -> bool:
    """Usually, unless they are so many that reseating them would take up the search's time."""
    rule = room_state.rules[group.first_rule]
    host = room_state.groups[rule.other] if rule.role == FOLLOWS else group
    return bool(random_below(room_state.generator, 3 + signed(host.end_rule - host.first_rule)) < 3)


@inlined
def room_cost_at(room_state: RoomState | None, node: int, period: int) -> float:
    """For a node that is not seated. Its seating groups are priced as if each came alone."""
    if room_state is None:
        return 0.0
    penalised_cost, all_lacking, usage = 0.0, 0, room_state.nodes[node]
    for index in range(usage.first_group, usage.end_group):
        lacking, cost = choose_rooms(room_state, room_state.groups[index], period)
        penalised_cost, all_lacking = penalised_cost + cost, all_lacking + lacking
    all_lacking = max(all_lacking, usage.students - max(0, room_state.loads[period].free))
    return float(penalised_cost + room_state.control[0].seat_weight * all_lacking)


@inlined
def seat_node(room_state: RoomState | None, node: int, period: int, keeps_rooms: bool) -> float:
    """Returns the penalised cost."""
    if room_state is None:
        return 0.0
    return _seat_node(room_state, unsigned(node), unsigned(period), keeps_rooms)


@kernel
def _seat_node(room_state: RoomState, node: int, period: int, keeps_rooms: bool) -> float:
    penalised_cost = 0.0
    for index in range(room_state.nodes[node].first_group, room_state.nodes[node].end_group):
        group = room_state.groups[index]
        group.period = period
        if not (keeps_rooms and may_keep_rooms(room_state, group)):
            choose_rooms(room_state, group, period)
        penalised_cost += occupy(room_state, group)
    return penalised_cost


@inlined
def unseat_node(room_state: RoomState | None, node: int, period: int) -> float:
    if room_state is None:
        return 0.0
    return lift_node(room_state, node, period)


@inlined
def conclude_rooms(room_state: RoomState | None, is_kept: bool) -> None:
    if room_state is not None:
        _conclude(room_state, is_kept)


@kernel
def _conclude(room_state: RoomState, is_kept: bool) -> None:
    if is_kept:
        keep(room_state)
    else:
        undo(room_state)


@inlined
def clear_rooms_for(
    room_state: RoomState | None,
    now: AnnealState,
    work: Workspace,
    kicker: int,
    target: int,
    kicked: int,
) -> tuple[int, float]:
    """Seat a kicker. Those whom it displaces join `work.chain`, whose nodes are all left unseated.

    Returns the chain's new length, and the change in cost.
    """
    if room_state is None:
        return kicked, 0.0
    return _clear_rooms(room_state, work.chain, unsigned(kicker), target, kicked)


@kernel
def _clear_rooms(
    room_state: RoomState, chain: Exams, kicker: int, target: int, kicked: int
) -> tuple[int, float]:
    control, change = room_state.control[0], lift_node(room_state, kicker, target)
    for index in range(kicked):
        change += lift_node(room_state, chain[index], target)
    for index in range(room_state.nodes[kicker].first_group, room_state.nodes[kicker].end_group):
        group = room_state.groups[index]
        lacking, cost = choose_rooms(room_state, group, target)
        if lacking > 0 or (cost > group.least_cost and random_below(room_state.generator, 4) > 0):
            place = control.logged
            change += make_way(room_state, group, np.inf if lacking else cost)[1]
            for evicted in room_state.journal[place : control.logged]:
                node = room_state.groups[evicted].node
                if not _is_among(chain, kicked, node):
                    chain[kicked] = node
                    kicked += 1
                    change += lift_node(room_state, node, target)
            choose_rooms(room_state, group, target)
        change += occupy(room_state, group)
    return kicked, change


@inlined
def _is_among(chain: Exams, length: int, node: int) -> bool:
    is_listed = False
    for index in range(length):
        is_listed |= chain[index] == node
    return is_listed


@inlined
def keep_best_rooms(room_state: RoomState | None) -> None:
    if room_state is not None:
        for group in room_state.groups:
            group.best_rooms = group.rooms
            copy_shares(room_state, group, group.rooms, NOW, BEST)
