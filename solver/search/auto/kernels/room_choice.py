"""Choosing rooms for a seating group that is not seated. The choice is written into its shares."""

import numpy as np

from solver.search.auto.kernels.occupancy import (
    choice_cost,
    is_in_building,
    room_offer,
)
from solver.search.auto.kernels.room_rules import (
    STRAY_PRICE,
    count_suites,
    is_in_suite,
    split_cost,
    stray_price,
    strays_of,
)
from solver.search.auto.room_state import NOBODY, NOW, RoomState, SeatingGroup
from solver.search.jit.compilation import boolean, inlined, kernel, signed, unsigned

# Whatever a seat is worth in the search, no choice of rooms gives one up to save a cost.
LACK = 2.0**36

Quote = tuple[int, float]  # the students without a seat, and the cost


@kernel
def choose_rooms(room_state: RoomState, group: SeatingGroup, period: int) -> Quote:
    """Rooms that break a hard `same room` are quoted as no better than none."""
    if group.is_plain:  # inlined by itself, it has no trace of the rules
        return _choose(room_state, group, unsigned(period), boolean(True))
    lacking, cost = _choose(room_state, group, unsigned(period), boolean(False))
    if strays_of(room_state, group)[0] > 0:
        lacking = max(1, signed(group.students))
    return lacking, cost


@inlined
def _choose(room_state: RoomState, group: SeatingGroup, period: int, is_plain: bool) -> Quote:
    """The smallest of the cheapest rooms that it fits in, or else a split, or else an overfill."""
    control, chosen = room_state.control[0], signed(NOBODY)
    lacking, cost = max(1, signed(group.students)), 0.0
    lowest = LACK * lacking
    for index in range(group.first_choice, group.end_choice):
        choice = room_state.choices[index]
        if choice.cost >= lowest:
            break
        is_too_full = max(0, room_state.cells[period, choice.room].free) < group.students
        if is_too_full and (lowest < LACK or not group.is_whole):
            continue
        free, sharing_cost = room_offer(room_state, group, period, choice.room)
        price = choice_cost(group, choice, period) + sharing_cost
        if not is_plain:
            price += stray_price(room_state, group, unsigned(choice.suite))
        penalised_cost = price + LACK * (group.students - free)
        if penalised_cost < lowest and free >= group.students * (not group.is_whole):
            chosen, lowest, lacking, cost = (
                signed(index),
                penalised_cost,
                group.students - free,
                price,
            )
    least_split = group.least_cost + (0.0 if group.has_suites else control.split_price)
    if group.most_rooms > 1 and lowest > least_split:
        split = choose_split(room_state, group, unsigned(period), signed(NOBODY))
        if split < (lacking, cost):
            return split
    group.rooms = chosen != NOBODY
    share = room_state.shares[NOW, group.first_share]
    share.choice, share.students = max(0, chosen), group.students
    return lacking, cost


@kernel
def choose_split(room_state: RoomState, group: SeatingGroup, period: int, first: int) -> Quote:
    """Over any rooms, or in one building if that is cheaper. `first` is a choice to start at."""
    best, building = _fill(room_state, group, period, first, signed(NOBODY)), signed(NOBODY)
    last = group.first_share + unsigned(max(0, group.rooms - 1))
    buildings, is_scattered = 0, False
    for place in range(group.first_share, last):
        its = room_state.choices[room_state.shares[NOW, place + unsigned(1)].choice].building
        is_scattered |= not is_in_building(room_state, group, place + unsigned(1), its)
    if not (is_scattered and room_state.control[0].building_price > 0):
        return best
    for index in range(group.first_choice, group.end_choice):
        buildings = max(buildings, room_state.choices[index].building + 1)
    for each in range(buildings):
        quote = _fill(room_state, group, period, first, signed(each))
        if quote < best:
            best, building = quote, each
    return _fill(room_state, group, period, first, building)


@kernel
def _fill(
    room_state: RoomState, group: SeatingGroup, period: int, first: int, building: int
) -> Quote:
    """The rooms whose seats come cheapest, until the rest fits in one."""
    control, left, total = room_state.control[0], signed(group.students), 0.0
    group.rooms = 0
    while left > 0 and group.rooms < group.most_rooms:
        end = group.first_share + unsigned(group.rooms)
        chosen, lowest, seats, cost = signed(NOBODY), np.inf, 0, 0.0
        for index in range(group.first_choice, group.end_choice):
            choice = room_state.choices[index]
            is_out = building != NOBODY and choice.building != building
            if is_out or (group.rooms == 0 and first != NOBODY and index != first):
                continue
            free, sharing_cost = room_offer(room_state, group, period, choice.room)
            if free <= 0 or _is_taken(room_state, group, index):
                continue
            price = choice_cost(group, choice, period) + sharing_cost
            if group.rooms > 0 and not is_in_building(room_state, group, end, choice.building):
                price += control.building_price
            # A room that leaves some over brings at least one more after it.
            step = control.split_price + 1
            penalised_cost = price + step if free >= left else (price + step) * left / free + step
            if not group.is_plain:
                penalised_cost = _price_by_suite(room_state, group, period, index, price, left)
            if penalised_cost < lowest:
                chosen, lowest, seats, cost = signed(index), penalised_cost, min(free, left), price
        if chosen == NOBODY:
            break
        room_state.shares[NOW, end].choice, room_state.shares[NOW, end].students = chosen, seats
        group.rooms += 1
        left -= seats
        total += cost
    if group.is_plain:
        return left, total + control.split_price * max(0, group.rooms - group.fewest_rooms)
    hard, cost = strays_of(room_state, group)
    total += split_cost(room_state, group, count_suites(room_state, group))
    return left, total + cost + STRAY_PRICE * hard


@kernel
def _price_by_suite(
    room_state: RoomState, group: SeatingGroup, period: int, index: int, price: float, left: int
) -> float:
    """As `_fill` ranks a room, but by the seats of its whole suite, and under the group's rules."""
    choice, before = room_state.choices[index], count_suites(room_state, group)
    suite = unsigned(choice.suite)
    suites = before + (not is_in_suite(room_state, group, signed(group.rooms), suite))
    if suites > group.most_suites:
        return np.inf
    own = free = room_offer(room_state, group, period, choice.room)[0]
    if group.has_suites:
        for other in range(group.first_choice, group.end_choice):
            its = room_state.choices[other]
            if its.suite == suite and other != index and not _is_taken(room_state, group, other):
                free += max(0, room_offer(room_state, group, period, its.room)[0])
    step = room_state.control[0].split_price + 1
    price += stray_price(room_state, group, suite) + (step if suites > before else 1.0)
    if free >= left:
        return price + (own < left) / 2
    further = split_cost(room_state, group, suites + 1) - split_cost(room_state, group, suites)
    # Suites of this size may be too few for the rest.
    shortfall = max(0, left - free * (group.most_suites - suites + 1))
    return float(price * left / free + max(step, further) + LACK * shortfall)


@inlined
def _is_taken(room_state: RoomState, group: SeatingGroup, choice: int) -> bool:
    is_taken = False
    for place in range(group.first_share, group.first_share + unsigned(group.rooms)):
        is_taken |= room_state.shares[NOW, place].choice == choice
    return is_taken


@inlined
def may_keep_rooms(room_state: RoomState, group: SeatingGroup) -> bool:
    """Whether none of its shares is barred in its period."""
    may = group.rooms >= 0
    for place in range(group.first_share, group.first_share + unsigned(max(0, group.rooms))):
        room = room_state.choices[room_state.shares[NOW, place].choice].room
        may &= room_offer(room_state, group, group.period, room)[0] >= 0
    return bool(may)
