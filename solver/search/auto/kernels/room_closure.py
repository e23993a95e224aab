"""The move that closes rooms. No single exam gains by leaving a room that others keep open."""

import numpy as np

from solver.search.auto.kernels.occupancy import choice_cost, occupy, room_offer
from solver.search.auto.kernels.reseating import draw_group, keep, lift, settle, sits_in, undo
from solver.search.auto.room_state import NOBODY, NOW, RoomState, SeatingGroup
from solver.search.jit.compilation import boolean, inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below

MOST_EMPTIED = 4


@kernel
def offer_closure(room_state: RoomState, period: int, slack: float) -> None:
    """A few of the period's rooms are emptied, and their exams settle where they cost least."""
    for _ in range(1 + random_below(room_state.generator, MOST_EMPTIED)):
        drawn = draw_group(room_state, period)
        if drawn != NOBODY:
            group = room_state.groups[unsigned(drawn)]
            if group.is_seated and group.rooms > 0:
                place = group.first_share + random_below(room_state.generator, signed(group.rooms))
                room = room_state.choices[room_state.shares[NOW, unsigned(place)].choice].room
                slack -= _empty(room_state, period, room)
    if room_state.control[0].logged > 1 and random_below(room_state.generator, 4) > 0:
        slack -= _open_hall(room_state, period)
    if settle(room_state, slack, signed(1), boolean(False)) > 0:
        keep(room_state)
    else:
        undo(room_state)


@inlined
def _empty(room_state: RoomState, period: int, room: int) -> float:
    change = 0.0
    for place in range(room_state.member_count[period]):
        usage = room_state.nodes[room_state.members[period, place]]
        for index in range(usage.first_group, usage.end_group):
            group = room_state.groups[index]
            if group.is_seated and sits_in(room_state, group, room):
                change += lift(room_state, index, period)
    return change


@inlined
def _open_hall(room_state: RoomState, period: int) -> float:
    """The largest of the lifted takes a room with seats for the others, who will then follow it."""
    largest, students = room_state.journal[0], 0
    for index in room_state.journal[: room_state.control[0].logged]:
        students += room_state.groups[index].students
        if room_state.groups[index].students > room_state.groups[largest].students:
            largest = index
    group = room_state.groups[largest]
    chosen = _roomiest(room_state, group, period, students)
    if chosen == NOBODY:
        return 0.0
    share = room_state.shares[NOW, group.first_share]
    group.rooms, share.choice, share.students = 1, chosen, group.students
    return occupy(room_state, group)


@inlined
def _roomiest(room_state: RoomState, group: SeatingGroup, period: int, students: int) -> int:
    """Of the rooms that it fits in, the cheapest for each of these students whom it could seat."""
    chosen, lowest = signed(NOBODY), np.inf
    for index in range(group.first_choice, group.end_choice):
        choice = room_state.choices[index]
        free, sharing_cost = room_offer(room_state, group, period, choice.room)
        if free >= group.students:
            seats = max(1, min(students, room_state.cells[period, choice.room].free))
            price = choice_cost(group, choice, period) + sharing_cost
            # An open room must not win for being free of charge, as the others may not fit in it.
            price = max(price, room_state.control[0].open_price) / seats
            if price < lowest:
                chosen, lowest = signed(index), price
    return chosen
