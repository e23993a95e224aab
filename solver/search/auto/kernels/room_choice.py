"""Choosing rooms for a party that is not seated. The choice is written into its shares."""

import numpy as np

from solver.search.auto.kernels.occupancy import Party, choice_cost, is_in_building, prospect
from solver.search.auto.room_state import NOBODY, NOW, Venue
from solver.search.jit.compilation import inlined, kernel, signed, unsigned

# Whatever a seat is worth in the search, no choice of rooms gives one up to save a cost.
LACK = 2.0**36

Quote = tuple[int, float]  # the students without a seat, and the cost


@kernel
def choose_rooms(venue: Venue, party: Party, period: int) -> Quote:
    """The smallest of the cheapest rooms that it fits in, or else a split, or else an overfill."""
    desk, chosen = venue.desk[0], signed(NOBODY)
    lacking, cost = max(1, signed(party.size)), 0.0
    lowest = LACK * lacking
    for index in range(party.first_choice, party.end_choice):
        choice = venue.choices[index]
        if choice.cost >= lowest:
            break
        if choice.seats < party.size and desk.may_split:
            continue
        free, company = prospect(venue, party, period, choice.room)
        price = choice_cost(party, choice, period) + company
        felt = price + LACK * (party.size - free)
        if felt < lowest and free >= party.size * desk.may_split:
            chosen, lowest, lacking, cost = signed(index), felt, party.size - free, price
    if party.most_rooms > 1 and lowest > party.least_cost + desk.split_price:
        split = choose_split(venue, party, unsigned(period), signed(NOBODY))
        if split < (lacking, cost):
            return split
    party.rooms = chosen != NOBODY
    share = venue.shares[NOW, party.first_share]
    share.choice, share.students = max(0, chosen), party.size
    return lacking, cost


@kernel
def choose_split(venue: Venue, party: Party, period: int, first: int) -> Quote:
    """Over any rooms, or in one building if that is cheaper. `first` is a choice to start at."""
    best, building = _fill(venue, party, period, first, signed(NOBODY)), signed(NOBODY)
    last = party.first_share + unsigned(max(0, party.rooms - 1))
    buildings, is_scattered = 0, False
    for place in range(party.first_share, last):
        its = venue.choices[venue.shares[NOW, place + unsigned(1)].choice].building
        is_scattered |= not is_in_building(venue, party, place + unsigned(1), its)
    if not (is_scattered and venue.desk[0].building_price > 0):
        return best
    for index in range(party.first_choice, party.end_choice):
        buildings = max(buildings, venue.choices[index].building + 1)
    for each in range(buildings):
        quote = _fill(venue, party, period, first, signed(each))
        if quote < best:
            best, building = quote, each
    return _fill(venue, party, period, first, building)


@kernel
def _fill(venue: Venue, party: Party, period: int, first: int, building: int) -> Quote:
    """The rooms whose seats come cheapest, until the rest fits in one."""
    desk, left, total = venue.desk[0], signed(party.size), 0.0
    party.rooms = 0
    while left > 0 and party.rooms < party.most_rooms:
        end = party.first_share + unsigned(party.rooms)
        chosen, lowest, seats, cost = signed(NOBODY), np.inf, 0, 0.0
        for index in range(party.first_choice, party.end_choice):
            choice = venue.choices[index]
            is_out = building != NOBODY and choice.building != building
            if is_out or (party.rooms == 0 and first != NOBODY and index != first):
                continue
            free, company = prospect(venue, party, period, choice.room)
            if free <= 0 or _is_taken(venue, party, index):
                continue
            price = choice_cost(party, choice, period) + company
            if party.rooms > 0 and not is_in_building(venue, party, end, choice.building):
                price += desk.building_price
            # A room that leaves some over brings at least one more after it.
            step = desk.split_price + 1
            felt = price + step if free >= left else (price + step) * left / free + step
            if felt < lowest:
                chosen, lowest, seats, cost = signed(index), felt, min(free, left), price
        if chosen == NOBODY:
            break
        venue.shares[NOW, end].choice, venue.shares[NOW, end].students = chosen, seats
        party.rooms += 1
        left -= seats
        total += cost
    return left, total + desk.split_price * max(0, party.rooms - party.fewest_rooms)


@inlined
def _is_taken(venue: Venue, party: Party, choice: int) -> bool:
    is_taken = False
    for place in range(party.first_share, party.first_share + unsigned(party.rooms)):
        is_taken |= venue.shares[NOW, place].choice == choice
    return is_taken


@inlined
def may_keep_rooms(venue: Venue, party: Party) -> bool:
    """Whether none of its shares is barred in its period."""
    may = party.rooms >= 0
    for place in range(party.first_share, party.first_share + unsigned(max(0, party.rooms))):
        room = venue.choices[venue.shares[NOW, place].choice].room
        may &= prospect(venue, party, party.period, room)[0] >= 0
    return bool(may)
