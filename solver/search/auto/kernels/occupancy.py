"""Parties entering and leaving their rooms. Each change goes straight into the tally."""

from typing import Any

from solver.search.auto.room_state import NOW, Venue
from solver.search.jit.compilation import inlined, kernel, signed, unsigned

Party = Any  # one record of `Venue.parties`


@inlined
def choice_cost(party: Party, choice: Any, period: int) -> float:
    return float(choice.cost + choice.change_price * (period == party.home))


@inlined
def prospect(venue: Venue, party: Party, period: int, room: int) -> tuple[int, float]:
    """The room's free seats, and what its guests add to the cost. It is barred at -1 seats."""
    free, cost = signed(party.size), 0.0
    for each in range(unsigned(period), unsigned(period) + party.span):
        cell = venue.cells[each, room]
        if cell.bars > 0 or (party.is_loner and cell.guests > 0):
            return -1, 0.0
        free = min(free, max(0, cell.free))
        cost += (cell.guests > 0) * party.sharing_price + (cell.guests == 1) * cell.sharing_price
        is_new_length = (cell.lengths > 0) & (venue.held[each, party.length, room] == 0)
        cost += is_new_length * party.mixing_price
    return free, cost


@kernel
def occupy(venue: Venue, party: Party) -> float:
    """Seat it in its shares and its period. Returns the cost as felt."""
    desk, cost, unseated, buildings = venue.desk[0], 0.0, signed(party.size), 0
    for place in range(party.first_share, party.first_share + unsigned(party.rooms)):
        share = venue.shares[NOW, place]
        cost += choice_cost(party, venue.choices[share.choice], party.period)
        unseated -= share.students
        buildings += not is_in_building(venue, party, place, venue.choices[share.choice].building)
    cost += desk.split_price * max(0, party.rooms - party.fewest_rooms)
    party.own_cost = cost + desk.building_price * max(0, buildings - 1)
    party.unseated = unseated if party.rooms > 0 else max(1, unseated)
    party.is_seated = True
    return _book(venue, party, signed(1))


@kernel
def vacate(venue: Venue, party: Party) -> float:
    party.is_seated = False
    return _book(venue, party, signed(-1))


@inlined
def is_in_building(venue: Venue, party: Party, end: int, building: int) -> bool:
    """Whether any of its shares before the place `end` is."""
    is_in = False
    for place in range(party.first_share, unsigned(end)):
        is_in |= venue.choices[venue.shares[NOW, place].choice].building == building
    return is_in


@inlined
def _book(venue: Venue, party: Party, sign: int) -> float:
    desk, cost, lacking = venue.desk[0], sign * party.own_cost, 0
    for period in range(party.period, party.period + party.span):
        load, more = venue.loads[period], sign * party.unseated
        for place in range(party.first_share, party.first_share + unsigned(party.rooms)):
            share = venue.shares[NOW, place]
            room = venue.choices[share.choice].room
            cell = venue.cells[period, room]
            more += min(0, cell.free) - min(0, cell.free - sign * share.students)
            cell.free -= sign * share.students
            cost += _keep_company(venue, party, period, room, sign)
        load.free -= sign * party.size
        load.lacking += more
        lacking += more
    company = party.mixing_price + party.sharing_price + desk.dearest_sharing
    stake = party.own_cost - party.least_cost + company * party.rooms * party.span
    venue.guests[party.node].stake += sign * stake
    tally = venue.tally[0]
    tally["soft"] += cost
    tally["overflow"] += lacking
    return float(cost + desk.seat_weight * lacking)


@inlined
def _keep_company(venue: Venue, party: Party, period: int, room: int, sign: int) -> float:
    cell = venue.cells[period, room]
    cost = (cell.guests > 1) * -cell.sharing_price
    cell.guests += sign
    cell.sharing_price += sign * party.sharing_price
    cell.bars += sign * party.is_loner
    cost += (cell.guests > 1) * cell.sharing_price
    if party.mixing_price > 0:
        before, held = cell.lengths, venue.held[period, party.length, room]
        venue.held[period, party.length, room] = held + sign
        cell.lengths += signed(held + sign > 0) - signed(held > 0)
        cost += party.mixing_price * (max(1, cell.lengths) - max(1, before))
    return float(cost)
