"""What the moves between periods ask of the rooms, and the move between rooms.

Numba drops the branch on `venue is None` only where `venue` is an argument.
"""

import numpy as np

from solver.search.auto.kernels.occupancy import occupy
from solver.search.auto.kernels.reseating import (
    copy_shares,
    keep,
    lift,
    lift_node,
    lift_the_unseated,
    make_way,
    settle,
    undo,
)
from solver.search.auto.kernels.room_choice import choose_rooms, choose_split, may_keep_rooms
from solver.search.auto.room_state import BEST, NOBODY, NOW, Venue
from solver.search.auto.state import Arrangement, Exams, Workspace
from solver.search.jit.compilation import boolean, inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below

EVICTIONS = 2


@inlined
def has_rooms(venue: Venue | None) -> bool:
    return venue is not None


@inlined
def weigh_seats(venue: Venue | None, weight: float) -> None:
    if venue is not None:
        venue.desk[0].seat_weight = weight


@inlined
def lacking_in(venue: Venue | None, period: int) -> int:
    if venue is None:
        return 0
    return signed(venue.loads[period].lacking)


@inlined
def room_hope(venue: Venue | None, now: Arrangement, work: Workspace, length: int) -> float:
    """The most that moving `work.chain` could save on rooms."""
    if venue is None:
        return 0.0
    hope = 0.0
    for index in range(length):
        node = work.chain[index]
        lacking = venue.loads[now.period[node]].lacking
        hope += venue.guests[node].stake + venue.desk[0].seat_weight * lacking
    return hope


@inlined
def rooms_allow(
    venue: Venue | None, work: Workspace, length: int, slack: float, keeps_rooms: bool
) -> bool:
    """Reseat `work.chain` in `work.refuge`, if that costs less than `slack`."""
    if venue is None:
        return slack > 0
    return _reseat(venue, work.chain[:length], work.refuge, slack, keeps_rooms)


@kernel
def _reseat(venue: Venue, nodes: Exams, targets: Exams, slack: float, keeps_rooms: bool) -> bool:
    for index, node in enumerate(nodes):
        slack -= lift_node(venue, node, targets[index])
    if venue.tally[0]["overflow"] > 0:
        for place in range(venue.desk[0].logged):
            slack -= lift_the_unseated(venue, venue.parties[venue.journal[place]].old_period)
    if settle(venue, slack, signed(EVICTIONS), keeps_rooms) > 0:
        keep(venue)
        return True
    undo(venue)
    if len(nodes) == 1:
        venue.desk[0].refused = nodes[0]
    return False


@inlined
def last_refused(venue: Venue | None) -> int:
    """And forget it."""
    if venue is None:
        return signed(NOBODY)
    node, venue.desk[0].refused = venue.desk[0].refused, NOBODY
    return signed(node)


@inlined
def offer_room(venue: Venue | None, period: int, allowance: float) -> None:
    if venue is None:
        return
    if venue.member_count[period] > 0 and venue.cells.shape[1] > 1:
        _offer_room(venue, period, allowance)


@kernel
def _offer_room(venue: Venue, period: int, slack: float) -> None:
    """One of the period's parties takes some room, and those in its way go to their best."""
    node = venue.members[period, random_below(venue.generator, venue.member_count[period])]
    first, end = signed(venue.guests[node].first_party), signed(venue.guests[node].end_party)
    if first == end:
        return
    index = unsigned(first + random_below(venue.generator, end - first))
    party = venue.parties[index]
    slack -= lift(venue, index, period)
    chosen, change = make_way(venue, party, slack + venue.desk[0].split_price + party.mixing_price)
    slack -= change
    if chosen != NOBODY and party.most_rooms > 1:
        choose_split(venue, party, period, chosen)
        slack -= occupy(venue, party)
    elif chosen != NOBODY:
        share = venue.shares[NOW, party.first_share]
        party.rooms, share.choice, share.students = 1, chosen, party.size
        if may_keep_rooms(venue, party):
            slack -= occupy(venue, party)
    slack -= lift_the_unseated(venue, period)
    if settle(venue, slack, signed(1), boolean(False)) > 0:
        keep(venue)
    else:
        undo(venue)


@inlined
def rooms_felt_at(venue: Venue | None, node: int, period: int) -> float:
    """For a node that is not seated. Its parties are priced as if each came alone."""
    if venue is None:
        return 0.0
    felt, all_lacking, guest = 0.0, 0, venue.guests[node]
    for index in range(guest.first_party, guest.end_party):
        lacking, cost = choose_rooms(venue, venue.parties[index], period)
        felt, all_lacking = felt + cost, all_lacking + lacking
    all_lacking = max(all_lacking, guest.size - max(0, venue.loads[period].free))
    return float(felt + venue.desk[0].seat_weight * all_lacking)


@inlined
def seat_node(venue: Venue | None, node: int, period: int, keeps_rooms: bool) -> float:
    """Returns the cost as felt."""
    if venue is None:
        return 0.0
    return _seat_node(venue, unsigned(node), unsigned(period), keeps_rooms)


@kernel
def _seat_node(venue: Venue, node: int, period: int, keeps_rooms: bool) -> float:
    felt = 0.0
    for index in range(venue.guests[node].first_party, venue.guests[node].end_party):
        party = venue.parties[index]
        party.period = period
        if not (keeps_rooms and may_keep_rooms(venue, party)):
            choose_rooms(venue, party, period)
        felt += occupy(venue, party)
    return felt


@inlined
def unseat_node(venue: Venue | None, node: int, period: int) -> float:
    if venue is None:
        return 0.0
    return lift_node(venue, node, period)


@inlined
def conclude_rooms(venue: Venue | None, is_kept: bool) -> None:
    if venue is not None:
        _conclude(venue, is_kept)


@kernel
def _conclude(venue: Venue, is_kept: bool) -> None:
    if is_kept:
        keep(venue)
    else:
        undo(venue)


@inlined
def clear_rooms_for(
    venue: Venue | None, now: Arrangement, work: Workspace, kicker: int, target: int, kicked: int
) -> tuple[int, float]:
    """Seat a kicker. Those whom it displaces join `work.chain`, whose nodes are all left unseated.

    Returns the chain's new length, and the change in cost.
    """
    if venue is None:
        return kicked, 0.0
    return _clear_rooms(venue, work.chain, unsigned(kicker), target, kicked)


@kernel
def _clear_rooms(
    venue: Venue, chain: Exams, kicker: int, target: int, kicked: int
) -> tuple[int, float]:
    desk, change = venue.desk[0], lift_node(venue, kicker, target)
    for index in range(kicked):
        change += lift_node(venue, chain[index], target)
    for index in range(venue.guests[kicker].first_party, venue.guests[kicker].end_party):
        party = venue.parties[index]
        lacking, cost = choose_rooms(venue, party, target)
        if lacking > 0 or (cost > party.least_cost and random_below(venue.generator, 4) > 0):
            place = desk.logged
            change += make_way(venue, party, np.inf if lacking else cost)[1]
            for evicted in venue.journal[place : desk.logged]:
                node = venue.parties[evicted].node
                if not _is_among(chain, kicked, node):
                    chain[kicked] = node
                    kicked += 1
                    change += lift_node(venue, node, target)
            choose_rooms(venue, party, target)
        change += occupy(venue, party)
    return kicked, change


@inlined
def _is_among(chain: Exams, length: int, node: int) -> bool:
    is_listed = False
    for index in range(length):
        is_listed |= chain[index] == node
    return is_listed


@inlined
def keep_best_rooms(venue: Venue | None) -> None:
    if venue is not None:
        for party in venue.parties:
            party.best_rooms = party.rooms
            copy_shares(venue, party, party.rooms, NOW, BEST)
