"""Sharing out one period's rooms among groups that must each be alone, for the breakout search."""

from solver.search.auto.breakout.state import BreakoutState
from solver.search.auto.breakout.supplies import SHARES, Supplies
from solver.search.jit.compilation import inlined, kernel, signed
from solver.search.random_numbers import random_below

# The first claim is that of all who share. It also holds the rooms that nobody needs.
COMMON, NO_ROOM, CLOSED = 0, -1, -1
LEAST_STEPS, STEPS_FOR_A_ROOM = 60, 4
# One step in so many takes a room at random, to leave a local minimum.
NOISE = 8


@kernel
def pack(supplies: Supplies, state: BreakoutState, period: int, supply: int) -> int:
    """Fill in `state.occupant`. Returns the fewest students that it left without a seat."""
    claims = _list_claims(supplies, state, period, supply)
    rooms = _deal_rooms(supplies, state, period, supply, claims)
    fewest, _ = _lacking(state, claims)
    for _ in range(LEAST_STEPS + STEPS_FOR_A_ROOM * rooms):
        lacking, claim = _lacking(state, claims)
        fewest = min(fewest, lacking)
        if lacking == 0:
            break
        _exchange_a_room(supplies, state, period, claim)
        state.counts[0].work += rooms
    for room, claim in enumerate(state.claim_of_room):
        state.occupant[period, supply, room] = state.claims[max(COMMON, claim)].group
    return int(fewest)


@inlined
def _list_claims(supplies: Supplies, state: BreakoutState, period: int, supply: int) -> int:
    common, count = state.claims[COMMON], 1
    common.need, common.rooms, common.most_rooms = 0, 0, len(state.claim_of_room)
    common.room_set, common.group = supply, SHARES
    for demand in supplies.demands:
        if demand.supply != supply or state.period[demand.block] + demand.offset != period:
            continue
        if demand.group == SHARES:
            common.need += demand.students
        else:
            claim = state.claims[count]
            claim.need, claim.rooms, claim.most_rooms = demand.students, 0, demand.most_rooms
            claim.room_set, claim.group = demand.room_set, demand.group
            count += 1
    state.counts[0].work += len(supplies.demands) // 4
    return count


@inlined
def _deal_rooms(
    supplies: Supplies, state: BreakoutState, period: int, supply: int, claims: int
) -> int:
    """Each open room goes to the claim that still needs most. Returns their number."""
    dealt = 0
    for room, seats in enumerate(supplies.room_seats[period]):
        state.claim_of_room[room] = CLOSED
        if seats > 0 and supplies.room_sets[supply, room]:
            neediest = COMMON
            for index in range(1, claims):
                claim = state.claims[index]
                may_take = supplies.room_sets[claim.room_set, room] & (
                    claim.rooms < claim.most_rooms
                )
                if may_take and claim.need > max(0, state.claims[neediest].need):
                    neediest = index
            _give(supplies, state, period, room, signed(neediest))
            dealt += 1
    return dealt


@inlined
def _lacking(state: BreakoutState, claims: int) -> tuple[int, int]:
    """The seats that all the claims lack, and one that lacks some, at random."""
    lacking, chosen, short = 0, COMMON, 0
    for index in range(claims):
        if state.claims[index].need > 0:
            lacking, short = lacking + state.claims[index].need, short + 1
            chosen = index if random_below(state.generator, short) == 0 else chosen
    return lacking, chosen


@inlined
def _exchange_a_room(supplies: Supplies, state: BreakoutState, period: int, index: int) -> None:
    """The claim takes another's room, and may give a smaller one back."""
    claim, seats = state.claims[index], supplies.room_seats[period]
    is_random = random_below(state.generator, NOISE) == 0
    taken, given, lowest, equals = NO_ROOM, NO_ROOM, 0, 0
    for own in range(NO_ROOM, len(seats)):
        if claim.rooms >= claim.most_rooms if own == NO_ROOM else state.claim_of_room[own] != index:
            continue
        own_seats = 0 if own == NO_ROOM else seats[own]
        for room, holder in enumerate(state.claim_of_room):
            gain = seats[room] - own_seats
            if gain <= 0 or holder in (CLOSED, index):
                continue
            other = state.claims[holder]
            if not supplies.room_sets[claim.room_set, room]:
                continue
            if own != NO_ROOM and not supplies.room_sets[other.room_set, own]:
                continue
            change = max(0, claim.need - gain) + max(0, other.need + gain) - max(0, other.need)
            change = 0 if is_random else change
            if taken == NO_ROOM or change < lowest:
                lowest, equals = change, 0
            equals += change == lowest
            if change == lowest and random_below(state.generator, equals) == 0:
                taken, given = room, own
    if given != NO_ROOM:
        _give(supplies, state, period, given, signed(state.claim_of_room[taken]))
    if taken != NO_ROOM:
        _give(supplies, state, period, taken, signed(index))


@inlined
def _give(supplies: Supplies, state: BreakoutState, period: int, room: int, index: int) -> None:
    seats, holder = supplies.room_seats[period, room], state.claim_of_room[room]
    if holder != CLOSED:
        state.claims[holder].need += seats
        state.claims[holder].rooms -= 1
    state.claims[index].need -= seats
    state.claims[index].rooms += 1
    state.claim_of_room[room] = index
