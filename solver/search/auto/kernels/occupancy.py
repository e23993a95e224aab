"""Seating groups entering and leaving their rooms. Each change goes straight into the tally."""

from typing import Any

from solver.search.auto.kernels.room_rules import count_suites, split_cost, tally_strays
from solver.search.auto.room_state import NOBODY, NOW, RoomState, SeatingGroup
from solver.search.jit.compilation import inlined, kernel, signed, unsigned


@inlined
def choice_cost(group: SeatingGroup, choice: Any, period: int) -> float:
    return float(choice.cost + choice.change_price * (period == group.origin_period))


@inlined
def room_offer(
    room_state: RoomState, group: SeatingGroup, period: int, room: int
) -> tuple[int, float]:
    """The room's free seats, and what its occupants add to the cost. It is barred at -1 seats."""
    control, free, cost = room_state.control[0], signed(group.students), 0.0
    for each in range(unsigned(period), unsigned(period) + group.span):
        cell = room_state.cells[each, room]
        if is_barred(room_state, group, each, room):
            return -1, 0.0
        free = min(free, max(0, cell.free))
        cost += (cell.occupants > 0) * group.sharing_price + (
            cell.occupants == 1
        ) * cell.sharing_price
        is_new_length = (cell.lengths > 0) & (room_state.held[each, group.length, room] == 0)
        cost += is_new_length * group.mixing_price
    if control.open_price + control.overrun_price > 0:
        cost += _opening_cost(room_state, group, unsigned(period), unsigned(room))
    return free, cost


@inlined
def is_barred(room_state: RoomState, group: SeatingGroup, period: int, room: int) -> bool:
    cell = room_state.cells[period, room]
    return bool(cell.bars > 0 or (group.is_exclusive and cell.occupants > 0))


@kernel
def _opening_cost(room_state: RoomState, group: SeatingGroup, period: int, room: int) -> float:
    """Of the periods in which it would open the room, and of those into which it would overrun."""
    control, cost, end = room_state.control[0], 0.0, unsigned(period) + group.span
    for each in range(unsigned(period), end):
        cell = room_state.cells[each, room]
        price = control.open_price + (cell.late > 0) * control.overrun_price
        cost += (cell.occupants == 0) * price
    for each in range(end, end + room_state.overruns[group.overrun_row, unsigned(period)]):
        cell = room_state.cells[each, room]
        cost += (cell.occupants > 0 and cell.late == 0) * control.overrun_price
    return cost


@kernel
def occupy(room_state: RoomState, group: SeatingGroup) -> float:
    """Seat it in its shares and its period. Returns the penalised cost."""
    control, cost, unseated, buildings = room_state.control[0], 0.0, signed(group.students), 0
    room = signed(NOBODY)
    for place in range(group.first_share, group.first_share + unsigned(group.rooms)):
        share = room_state.shares[NOW, place]
        cost += choice_cost(group, room_state.choices[share.choice], group.period)
        unseated, room = unseated - share.students, signed(room_state.choices[share.choice].room)
        buildings += not is_in_building(
            room_state, group, place, room_state.choices[share.choice].building
        )
    cost += control.split_price * max(0, group.rooms - group.fewest_rooms) * group.is_plain
    group.own_cost = cost + control.building_price * max(0, buildings - 1)
    group.unseated = unseated if group.rooms > 0 else max(1, unseated)
    group.is_seated = True
    is_single = group.is_simple and group.rooms == 1 and unseated == 0
    room_state.nodes[group.node].single_room = room if is_single else NOBODY
    if group.is_plain:
        return _count_in_rooms(room_state, group, signed(1))
    return _count_under_rules(room_state, group, signed(1))


@kernel
def vacate(room_state: RoomState, group: SeatingGroup) -> float:
    group.is_seated = False
    if group.is_plain:
        return _count_in_rooms(room_state, group, signed(-1))
    return _count_under_rules(room_state, group, signed(-1))


@kernel
def _count_under_rules(room_state: RoomState, group: SeatingGroup, sign: int) -> float:
    """For a group that is not plain. It stands apart so that the usual case stays quick."""
    if sign > 0:
        group.own_cost += split_cost(room_state, group, count_suites(room_state, group))
    cost = _count_in_rooms(room_state, group, sign) + _overrun_rooms(room_state, group, sign)
    return cost + tally_strays(room_state, group, sign)


@inlined
def is_in_building(room_state: RoomState, group: SeatingGroup, end: int, building: int) -> bool:
    """Whether any of its shares before the place `end` is."""
    is_in = False
    for place in range(group.first_share, unsigned(end)):
        is_in |= room_state.choices[room_state.shares[NOW, place].choice].building == building
    return is_in


@inlined
def _count_in_rooms(room_state: RoomState, group: SeatingGroup, sign: int) -> float:
    control, cost, lacking = room_state.control[0], sign * group.own_cost, 0
    for period in range(group.period, group.period + group.span):
        load, more = room_state.loads[period], sign * group.unseated
        for place in range(group.first_share, group.first_share + unsigned(group.rooms)):
            share = room_state.shares[NOW, place]
            room = room_state.choices[share.choice].room
            cell = room_state.cells[period, room]
            more += min(0, cell.free) - min(0, cell.free - sign * share.students)
            cell.free -= sign * share.students
            cost += _share_room(room_state, group, period, room, sign)
        load.free -= sign * group.students
        load.lacking += more
        lacking += more
    sharing_cost = group.mixing_price + group.sharing_price + control.dearest_sharing
    room_gain = sharing_cost + control.open_price
    max_gain = group.own_cost - group.least_cost + room_gain * group.rooms * group.span
    room_state.nodes[group.node].max_gain += sign * max_gain
    tally = room_state.tally[0]
    tally["soft"] += cost
    tally["overflow"] += lacking
    return float(cost + control.seat_weight * lacking)


@inlined
def _share_room(
    room_state: RoomState, group: SeatingGroup, period: int, room: int, sign: int
) -> float:
    cell = room_state.cells[period, room]
    cost = (cell.occupants > 1) * -cell.sharing_price
    open_price = room_state.control[0].open_price
    if (open_price > 0 or cell.late > 0) and cell.occupants == (sign < 0):  # it opens or closes
        cost += sign * open_price + _charge_overrun(room_state, period, sign * (cell.late > 0))
    cell.occupants += sign
    cell.sharing_price += sign * group.sharing_price
    cell.bars += sign * group.is_exclusive
    cost += (cell.occupants > 1) * cell.sharing_price
    if group.mixing_price > 0:
        before, held = cell.lengths, room_state.held[period, group.length, room]
        room_state.held[period, group.length, room] = held + sign
        cell.lengths += signed(held + sign > 0) - signed(held > 0)
        cost += group.mixing_price * (max(1, cell.lengths) - max(1, before))
    return float(cost)


@inlined
def _overrun_rooms(room_state: RoomState, group: SeatingGroup, sign: int) -> float:
    """It holds its rooms into the later periods in which it still writes."""
    cost, end = 0.0, unsigned(group.period) + group.span
    periods = room_state.overruns[group.overrun_row, group.period]
    for period in range(end, end + periods):
        for place in range(group.first_share, group.first_share + unsigned(group.rooms)):
            room = room_state.choices[room_state.shares[NOW, place].choice].room
            cell = room_state.cells[period, room]
            if cell.occupants > 0 and cell.late == (sign < 0):
                cost += _charge_overrun(room_state, period, sign)
            cell.late += sign
    max_gain = room_state.control[0].overrun_price * periods * group.rooms
    room_state.nodes[group.node].max_gain += sign * max_gain
    room_state.tally[0]["soft"] += cost
    return cost


@inlined
def _charge_overrun(room_state: RoomState, period: int, sign: int) -> float:
    cost = sign * room_state.control[0].overrun_price
    room_state.loads[period].linked_cost += cost
    return float(cost)
