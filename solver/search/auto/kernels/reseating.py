"""Trying a move in the rooms: parties are lifted and settled, and then all is kept or undone."""

from solver.search.auto.kernels.occupancy import Party, occupy, vacate
from solver.search.auto.kernels.room_choice import choose_rooms, may_keep_rooms
from solver.search.auto.room_state import NOBODY, NOW, OLD, Venue
from solver.search.jit.compilation import inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below, random_fraction


@kernel
def lift(venue: Venue, index: int, target: int) -> float:
    """Take the party out of its rooms, to be settled in `target`. Returns the change in cost."""
    party, desk = venue.parties[index], venue.desk[0]
    if not party.is_logged:
        party.is_logged, party.old_period, party.old_rooms = True, party.period, party.rooms
        copy_shares(venue, party, party.rooms, NOW, OLD)
        venue.journal[unsigned(desk.logged)] = index
        desk.logged += 1
    change = vacate(venue, party) if party.is_seated else 0.0
    party.period = target
    return change


@inlined
def lift_node(venue: Venue, node: int, target: int) -> float:
    change = 0.0
    for index in range(venue.guests[node].first_party, venue.guests[node].end_party):
        change += lift(venue, index, target)
    return change


@inlined
def copy_shares(venue: Venue, party: Party, count: int, source: int, target: int) -> None:
    for place in range(party.first_share, party.first_share + unsigned(max(0, count))):
        venue.shares[target, place] = venue.shares[source, place]


@inlined
def keep(venue: Venue) -> None:
    for place in range(venue.desk[0].logged):
        venue.parties[venue.journal[place]].is_logged = False
    venue.desk[0].logged = 0


@kernel
def undo(venue: Venue) -> None:
    for place in range(venue.desk[0].logged):
        party = venue.parties[venue.journal[place]]
        if party.is_seated:
            vacate(venue, party)
        party.period, party.rooms = party.old_period, party.old_rooms
        copy_shares(venue, party, party.rooms, OLD, NOW)
        occupy(venue, party)
    keep(venue)


@kernel
def settle(venue: Venue, slack: float, evictions: int, keeps_rooms: bool) -> float:
    """Seat all that are lifted, largest first. Returns what is left of the slack, if anything.

    One that finds no room cheap enough may evict others, who then join the queue.
    """
    desk, journal, done = venue.desk[0], venue.journal, 0
    while done < desk.logged:
        largest, least_cost = done, 0.0
        for place in range(done, desk.logged):
            party = venue.parties[journal[place]]
            least_cost += party.least_cost * (not party.is_seated)
            largest = place if party.size > venue.parties[journal[largest]].size else largest
        if slack <= least_cost:
            return 0.0
        journal[done], journal[largest] = journal[largest], journal[done]
        party = venue.parties[journal[done]]
        if not party.is_seated:
            if not (keeps_rooms and may_keep_rooms(venue, party)):
                lacking, cost = choose_rooms(venue, party, party.period)
                spare = slack - least_cost + party.least_cost
                if desk.seat_weight * lacking + cost >= spare:
                    if evictions <= 0 or venue.loads[party.period].free < party.size:
                        return 0.0
                    evictions -= 1
                    slack -= make_way(venue, party, spare)[1]
                    continue
            slack -= occupy(venue, party)
        done += 1
    return slack


@kernel
def make_way(venue: Venue, party: Party, budget: float) -> tuple[int, float]:
    """Lift others until as many rooms as it needs are clear enough for it.

    Returns the last of those choices, and the change in cost.
    """
    change, chosen = 0.0, signed(NOBODY)
    for _ in range(party.fewest_rooms):
        chosen = _room_to_clear(venue, party, budget)
        if chosen != NOBODY:
            change += _evict(venue, party, venue.choices[chosen].room)
    return chosen, change


@inlined
def _room_to_clear(venue: Venue, party: Party, budget: float) -> int:
    """At random: for a whole party one that is nearly clear, and for a split one a full one."""
    chosen, all_odds = signed(NOBODY), 0.0
    for index in range(party.first_choice, party.end_choice):
        choice = venue.choices[index]
        if choice.cost >= budget:
            break
        if choice.seats >= party.least_seats:
            cell = venue.cells[party.period, choice.room]
            if party.fewest_rooms > 1:
                odds = float(choice.seats) * (choice.seats - cell.free)
            else:
                odds = 1 / (1 + party.size / 4 + max(0, party.size - cell.free))
            all_odds += odds * (cell.bars == 0 or cell.guests > 0)
            if (cell.bars == 0 or cell.guests > 0) and random_fraction(
                venue.generator
            ) * all_odds < odds:
                chosen = signed(index)
    return chosen


@inlined
def _evict(venue: Venue, party: Party, room: int) -> float:
    """Until there are seats for it. Half the time, all of other lengths go too."""
    period, change = party.period, 0.0
    cell, count = venue.cells[period, room], venue.member_count[period]
    start = random_below(venue.generator, 2 * count)
    is_choosy = start >= count and party.mixing_price > 0
    wants_all = party.is_loner or cell.bars > 0 or party.sharing_price + cell.sharing_price > 0
    place = start - count * (start >= count)
    for _ in range(count):
        place = place + 1 if place + 1 < count else 0
        guest = venue.guests[venue.members[period, unsigned(place)]]
        for index in range(guest.first_party, guest.end_party):
            other = venue.parties[index]
            if not other.is_logged and _sits_in(venue, other, room):
                is_unlike = is_choosy and other.length != party.length
                if wants_all or is_unlike or cell.free < party.size:
                    change += lift(venue, index, period)
    return change


@inlined
def _sits_in(venue: Venue, party: Party, room: int) -> bool:
    is_in = False
    for place in range(party.first_share, party.first_share + unsigned(party.rooms)):
        is_in |= venue.choices[venue.shares[NOW, place].choice].room == room
    return is_in


@kernel
def lift_the_unseated(venue: Venue, period: int) -> float:
    """Seats that a move frees may serve those who lack some."""
    change = 0.0
    for place in range(venue.member_count[period] * (venue.loads[period].lacking > 0)):
        guest = venue.guests[venue.members[period, place]]
        for index in range(guest.first_party, guest.end_party):
            if venue.parties[index].unseated > 0 and not venue.parties[index].is_logged:
                change += lift(venue, index, period)
    return change
