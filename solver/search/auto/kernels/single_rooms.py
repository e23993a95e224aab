"""Quick moves for a node that is one plain seating group in one room.

The estimates read a room without changing it, and leave out the rarer prices. They only choose
what to try: the move itself pays the true cost.
"""

import numpy as np

from solver.search.auto.kernels.occupancy import is_barred, occupy, vacate
from solver.search.auto.kernels.reseating import keep, lift, undo
from solver.search.auto.room_state import NOBODY, NOW, RoomState, SeatingGroup
from solver.search.auto.state import Exams, Pair
from solver.search.jit.compilation import inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below

MOST_ROOMS_TRIED = 12


@inlined
def has_single_room(room_state: RoomState, node: int) -> bool:
    return bool(room_state.nodes[node].single_room != NOBODY)


@inlined
def only_group(room_state: RoomState, node: int) -> SeatingGroup:
    return room_state.groups[room_state.nodes[node].first_group]


@inlined
def _room_of(room_state: RoomState, group: SeatingGroup) -> int:
    return unsigned(room_state.nodes[group.node].single_room)


@inlined
def estimate_saving(room_state: RoomState, group: SeatingGroup) -> float:
    """If it left its room."""
    control, room = room_state.control[0], _room_of(room_state, group)
    cell = room_state.cells[group.period, room]
    relief = min(0, cell.free + group.students) - min(0, cell.free)
    unmixes = (cell.lengths > 1) & (room_state.held[group.period, group.length, room] == 1)
    saving = control.seat_weight * relief + control.open_price * (cell.occupants == 1)
    return float(saving + group.own_cost + group.mixing_price * unmixes)


@inlined
def likely_room_gain(room_state: RoomState | None, node: int) -> float:
    """Of any node, if it left its rooms."""
    if room_state is None:
        return 0.0
    if has_single_room(room_state, node):
        return estimate_saving(room_state, only_group(room_state, node))
    return float(room_state.nodes[node].max_gain)


@inlined
def draw_room(room_state: RoomState, group: SeatingGroup, period: int, slack: float) -> int:
    """One of its choices, other than where it sits, that seems to cost less than the slack."""
    count = signed(group.end_choice) - signed(group.first_choice)
    own = _room_of(room_state, group) if period == group.period else unsigned(2**32)
    index = group.first_choice + unsigned(random_below(room_state.generator, count))
    for _ in range(min(count, MOST_ROOMS_TRIED)):
        index += unsigned(1)
        index = index if index < group.end_choice else unsigned(group.first_choice)
        cost = _estimate_entering(room_state, group, period, index)
        if (cost < slack) & (room_state.choices[index].room != own):
            return signed(index)
    return signed(NOBODY)


@inlined
def _estimate_entering(
    room_state: RoomState, group: SeatingGroup, period: int, index: int
) -> float:
    control, choice = room_state.control[0], room_state.choices[index]
    cell = room_state.cells[period, choice.room]
    lacking = min(0, cell.free) - min(0, cell.free - group.students)
    mixes = (cell.lengths > 0) & (room_state.held[period, group.length, choice.room] == 0)
    cost = choice.cost + control.seat_weight * lacking + group.mixing_price * mixes
    cost += control.open_price * (cell.occupants == 0)
    return float(cost) if choice.seats >= group.students else np.inf


@inlined
def overflow_of_exchange(room_state: RoomState, pair: Pair, node: int, other: int) -> int:
    """The change in students without a seat, if two nodes took each other's single rooms."""
    one, two = room_state.nodes[node], room_state.nodes[other]
    here = room_state.cells[pair[0], unsigned(one.single_room)].free
    there = room_state.cells[pair[1], unsigned(max(0, two.single_room))].free
    students = one.students - two.students
    return int(min(0, here) + min(0, there) - min(0, here + students) - min(0, there - students))


@inlined
def estimate_exchange(room_state: RoomState, group: SeatingGroup, other: SeatingGroup) -> float:
    """The other costs of that. It is infinite if they share a room, or cannot have the other's."""
    if group.period == other.period and _room_of(room_state, group) == _room_of(room_state, other):
        return np.inf
    return _estimate_replacing(room_state, group, other) + _estimate_replacing(
        room_state, other, group
    )


@inlined
def _choice_in_place_of(room_state: RoomState, group: SeatingGroup, other: SeatingGroup) -> int:
    return signed(room_state.choice_of_room[group.choice_row, _room_of(room_state, other)])


@inlined
def _estimate_replacing(room_state: RoomState, group: SeatingGroup, other: SeatingGroup) -> float:
    index = _choice_in_place_of(room_state, group, other)
    if index == NOBODY:
        return np.inf
    choice, period = room_state.choices[unsigned(index)], other.period
    if choice.seats < group.students:
        return np.inf
    held = room_state.held
    is_new = signed(held[period, group.length, choice.room] == 0)
    was_last = signed(held[period, other.length, choice.room] == 1)
    mixing = group.mixing_price * (is_new - was_last) * (group.length != other.length)
    return float(choice.cost - other.own_cost + mixing)


@kernel
def take_cheapest_rooms(room_state: RoomState, nodes: Exams, targets: Exams, slack: float) -> bool:
    """Each in turn takes the room that seems cheapest, if all cost less than the slack."""
    for index, node in enumerate(nodes):
        slack -= lift(room_state, unsigned(room_state.nodes[node].first_group), targets[index])
    for node in nodes:
        group, chosen, lowest = only_group(room_state, node), signed(NOBODY), slack
        for index in range(group.first_choice, group.end_choice):
            if room_state.choices[index].cost >= lowest:
                break
            cost = _estimate_entering(room_state, group, group.period, index)
            if cost < lowest and _may_enter(room_state, group, group.period, index):
                chosen, lowest = signed(index), cost
        if chosen == NOBODY:
            slack = 0.0
            break
        slack -= _enter(room_state, group, group.period, unsigned(chosen))
    if slack > 0:
        keep(room_state)
    else:
        undo(room_state)
    return slack > 0


@kernel
def take_room(
    room_state: RoomState, group: SeatingGroup, period: int, choice: int, slack: float
) -> bool:
    """Move it there, if that costs less than the slack."""
    before = _place_of(room_state, group)
    slack -= vacate(room_state, group)
    if _may_enter(room_state, group, period, choice):
        if _enter(room_state, group, period, choice) < slack:
            return True
        vacate(room_state, group)
    _enter(room_state, group, *before)
    return False


@kernel
def exchange_rooms(
    room_state: RoomState, group: SeatingGroup, other: SeatingGroup, slack: float
) -> bool:
    """Each takes the other's period and room, if that costs less than the slack."""
    before, others = _place_of(room_state, group), _place_of(room_state, other)
    choice = unsigned(_choice_in_place_of(room_state, group, other))
    in_return = unsigned(_choice_in_place_of(room_state, other, group))
    slack -= vacate(room_state, group) + vacate(room_state, other)
    if _may_enter(room_state, group, others[0], choice) and _may_enter(
        room_state, other, before[0], in_return
    ):
        slack -= _enter(room_state, group, others[0], choice)
        if _enter(room_state, other, before[0], in_return) < slack:
            return True
        vacate(room_state, group)
        vacate(room_state, other)
    _enter(room_state, group, *before)
    _enter(room_state, other, *others)
    return False


@inlined
def _place_of(room_state: RoomState, group: SeatingGroup) -> tuple[int, int]:
    return unsigned(group.period), unsigned(room_state.shares[NOW, group.first_share].choice)


@inlined
def _may_enter(room_state: RoomState, group: SeatingGroup, period: int, choice: int) -> bool:
    return not is_barred(room_state, group, period, room_state.choices[choice].room)


@inlined
def _enter(room_state: RoomState, group: SeatingGroup, period: int, choice: int) -> float:
    group.period, room_state.shares[NOW, group.first_share].choice = period, choice
    return occupy(room_state, group)
