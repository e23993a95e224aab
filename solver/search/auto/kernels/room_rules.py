"""The rules that count suites: `split` and `same room`. They read a group's present shares."""

from typing import Any

import numpy as np

from solver.search.auto.room_state import NOW, RoomState, SeatingGroup
from solver.search.encoding.rooms import FOLLOWS, HOSTS, LIMITS
from solver.search.jit.compilation import inlined, kernel, signed, unsigned

# Like the other hard rules on rooms, a hard `same room` comes before seats.
STRAY_WEIGHT = 2.0**40
# In a choice of rooms it comes after them, as a host with no room leaves all its followers astray.
STRAY_PRICE = 2.0**28


@inlined
def is_in_suite(room_state: RoomState, group: SeatingGroup, count: int, suite: int) -> bool:
    """Whether any of its first `count` shares is."""
    is_in = False
    for place in range(group.first_share, group.first_share + unsigned(count)):
        is_in |= room_state.choices[room_state.shares[NOW, place].choice].suite == suite
    return is_in


@inlined
def _suite_at(room_state: RoomState, group: SeatingGroup, share: int) -> int:
    choice = room_state.shares[NOW, group.first_share + unsigned(share)].choice
    return unsigned(room_state.choices[choice].suite)


@kernel
def count_suites(room_state: RoomState, group: SeatingGroup) -> int:
    count = 0
    for share in range(signed(group.rooms)):
        count += not is_in_suite(room_state, group, share, _suite_at(room_state, group, share))
    return count


@kernel
def split_cost(room_state: RoomState, group: SeatingGroup, suites: int) -> float:
    """By the weight on splits, and by its wishes."""
    cost = room_state.control[0].split_price * max(0, suites - group.fewest_rooms)
    for index in range(group.first_rule, group.end_rule):
        rule = room_state.rules[index]
        if rule.role == LIMITS:
            cost += rule.price * max(0, suites - rule.most)
    return float(cost)


@inlined
def _strays(room_state: RoomState, group: SeatingGroup, rule: Any) -> int:
    """The suites of the follower that the host lacks. There are none while the other is lifted."""
    other, count = room_state.groups[rule.other], 0
    if rule.role == LIMITS or not other.is_seated:
        return count
    host, follower = (group, other) if rule.role == HOSTS else (other, group)
    for share in range(signed(follower.rooms)):
        suite = _suite_at(room_state, follower, share)
        if not is_in_suite(room_state, follower, share, suite):
            count += not is_in_suite(room_state, host, signed(host.rooms), suite)
    return count


@kernel
def strays_of(room_state: RoomState, group: SeatingGroup) -> tuple[int, float]:
    """The hard ones, and the cost of the others."""
    hard, cost = 0, 0.0
    for index in range(group.first_rule, group.end_rule):
        rule = room_state.rules[index]
        count = _strays(room_state, group, rule)
        hard, cost = hard + rule.is_hard * count, cost + rule.price * count
    return hard, cost


@kernel
def tally_strays(room_state: RoomState, group: SeatingGroup, sign: int) -> float:
    """As the group enters or leaves its rooms. Returns the penalised cost."""
    tally, penalised_cost = room_state.tally[0], 0.0
    for index in range(group.first_rule, group.end_rule):
        rule = room_state.rules[index]
        count = sign * _strays(room_state, group, rule)
        if count != 0:
            hard, cost = rule.is_hard * count, rule.price * count
            penalty = STRAY_WEIGHT * hard + cost
            for period in (group.period, room_state.groups[rule.other].period):
                room_state.loads[period].strays += hard
                room_state.loads[period].linked_cost += penalty
            tally["link_breaches"] += hard
            tally["soft"] += cost
            penalised_cost += penalty
    return penalised_cost


@kernel
def stray_price(room_state: RoomState, group: SeatingGroup, suite: int) -> float:
    """If it had only this suite. A follower is barred from straying against a hard rule."""
    price = 0.0
    for index in range(group.first_rule, group.end_rule):
        rule = room_state.rules[index]
        other = room_state.groups[rule.other]
        if rule.role == LIMITS or not other.is_seated:
            continue
        is_common = is_in_suite(room_state, other, signed(other.rooms), suite)
        if rule.role == HOSTS:
            strays = count_suites(room_state, other) - is_common
            price += strays * (STRAY_PRICE if rule.is_hard else rule.price)
        elif rule.role == FOLLOWS and not is_common:
            price += np.inf if rule.is_hard else rule.price
    return price
