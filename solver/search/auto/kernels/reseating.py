"""Trying a move in the rooms: seating groups are lifted and settled, then kept or undone."""

from solver.search.auto.kernels.occupancy import occupy, vacate
from solver.search.auto.kernels.room_choice import choose_rooms, may_keep_rooms
from solver.search.auto.kernels.room_rules import stray_price
from solver.search.auto.room_state import NOBODY, NOW, OLD, RoomState, SeatingGroup
from solver.search.encoding.rooms import LIMITS
from solver.search.jit.compilation import inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below, random_fraction


@kernel
def lift(room_state: RoomState, index: int, target: int) -> float:
    """Take a group out of its rooms, to be settled in `target`. Returns the change in cost."""
    group, control = room_state.groups[index], room_state.control[0]
    if not group.is_logged:
        group.is_logged, group.old_period, group.old_rooms = True, group.period, group.rooms
        copy_shares(room_state, group, group.rooms, NOW, OLD)
        room_state.journal[unsigned(control.logged)] = index
        control.logged += 1
    change = vacate(room_state, group) if group.is_seated else 0.0
    group.period = target
    return change


@inlined
def lift_node(room_state: RoomState, node: int, target: int) -> float:
    change = 0.0
    for index in range(room_state.nodes[node].first_group, room_state.nodes[node].end_group):
        change += lift(room_state, index, target)
    return change


@kernel
def lift_room_mates(room_state: RoomState) -> float:
    """All that `same room` rules join to those who are lifted, each to settle in its own period."""
    change, done = 0.0, 0
    while done < room_state.control[0].logged:
        group = room_state.groups[room_state.journal[done]]
        for index in range(group.first_rule, group.end_rule):
            rule = room_state.rules[index]
            other = room_state.groups[rule.other]
            if rule.role != LIMITS and other.is_seated:
                change += lift(room_state, unsigned(rule.other), unsigned(other.period))
        done += 1
    return change


@inlined
def copy_shares(
    room_state: RoomState, group: SeatingGroup, count: int, source: int, target: int
) -> None:
    for place in range(group.first_share, group.first_share + unsigned(max(0, count))):
        room_state.shares[target, place] = room_state.shares[source, place]


@inlined
def keep(room_state: RoomState) -> None:
    for place in range(room_state.control[0].logged):
        room_state.groups[room_state.journal[place]].is_logged = False
    room_state.control[0].logged = 0


@kernel
def undo(room_state: RoomState) -> None:
    for place in range(room_state.control[0].logged):
        group = room_state.groups[room_state.journal[place]]
        if group.is_seated:
            vacate(room_state, group)
        group.period, group.rooms = group.old_period, group.old_rooms
        copy_shares(room_state, group, group.rooms, OLD, NOW)
        occupy(room_state, group)
    keep(room_state)


@kernel
def settle(room_state: RoomState, slack: float, evictions: int, keeps_rooms: bool) -> float:
    """Seat all that are lifted, largest first. Returns what is left of the slack, if anything.

    One that finds no room cheap enough may evict others, who then join the queue.
    """
    control, journal, done = room_state.control[0], room_state.journal, 0
    while done < control.logged:
        largest, least_cost = done, 0.0
        for place in range(done, control.logged):
            group = room_state.groups[journal[place]]
            least_cost += group.least_cost * (not group.is_seated)
            largest = (
                place if group.students > room_state.groups[journal[largest]].students else largest
            )
        if slack <= least_cost:
            return 0.0
        journal[done], journal[largest] = journal[largest], journal[done]
        group = room_state.groups[journal[done]]
        if not group.is_seated:
            if not (keeps_rooms and may_keep_rooms(room_state, group)):
                lacking, cost = choose_rooms(room_state, group, group.period)
                spare = slack - least_cost + group.least_cost
                if control.seat_weight * lacking + cost >= spare:
                    if evictions <= 0 or room_state.loads[group.period].free < group.students:
                        return 0.0
                    evictions -= 1
                    slack -= make_way(room_state, group, spare)[1]
                    continue
            slack -= occupy(room_state, group)
        done += 1
    return slack


@kernel
def make_way(room_state: RoomState, group: SeatingGroup, budget: float) -> tuple[int, float]:
    """Lift others until as many rooms as it needs are clear enough for it.

    Returns the last of those choices, and the change in cost.
    """
    change, chosen = 0.0, signed(NOBODY)
    for _ in range(group.fewest_rooms):
        chosen = _room_to_clear(room_state, group, budget)
        if chosen != NOBODY:
            choice = room_state.choices[chosen]
            change += _evict(room_state, group, choice.room)
            if group.has_suites and choice.seats < group.students:
                change += _clear_suite(room_state, group, chosen)
    return chosen, change


@kernel
def _clear_suite(room_state: RoomState, group: SeatingGroup, chosen: int) -> float:
    change = 0.0
    for index in range(group.first_choice, group.end_choice):
        choice = room_state.choices[index]
        if choice.suite == room_state.choices[chosen].suite:
            change += _evict(room_state, group, choice.room)
    return change


@inlined
def _room_to_clear(room_state: RoomState, group: SeatingGroup, budget: float) -> int:
    """At random: a nearly clear room for a group that fits in one, and else a full room."""
    chosen, all_odds, has_rules = signed(NOBODY), 0.0, group.end_rule > group.first_rule
    for index in range(group.first_choice, group.end_choice):
        choice = room_state.choices[index]
        if choice.cost >= budget:
            break
        if choice.seats >= group.least_seats:
            if has_rules and stray_price(room_state, group, unsigned(choice.suite)) >= budget:
                continue
            cell = room_state.cells[group.period, choice.room]
            if group.fewest_rooms > 1:
                odds = float(choice.seats) * (choice.seats - cell.free + (not group.is_plain))
            else:
                odds = 1 / (1 + group.students / 4 + max(0, group.students - cell.free))
            if cell.bars == 0 or cell.occupants > 0:  # it is not closed
                all_odds += odds
                if random_fraction(room_state.generator) * all_odds < odds:
                    chosen = signed(index)
    return chosen


@inlined
def _evict(room_state: RoomState, group: SeatingGroup, room: int) -> float:
    """Until there are seats for it. Half the time, all of other lengths go too."""
    period, change = group.period, 0.0
    cell, count = room_state.cells[period, room], room_state.member_count[period]
    start = random_below(room_state.generator, 2 * count)
    evicts_other_lengths = start >= count and group.mixing_price > 0
    wants_all = group.is_exclusive or cell.bars > 0 or group.sharing_price + cell.sharing_price > 0
    place = start - count * (start >= count)
    for _ in range(count):
        place = place + 1 if place + 1 < count else 0
        usage = room_state.nodes[room_state.members[period, unsigned(place)]]
        for index in range(usage.first_group, usage.end_group):
            other = room_state.groups[index]
            if not other.is_logged and sits_in(room_state, other, room):
                is_unlike = evicts_other_lengths and other.length != group.length
                if wants_all or is_unlike or cell.free < group.students:
                    change += lift(room_state, index, period)
    return change


@inlined
def sits_in(room_state: RoomState, group: SeatingGroup, room: int) -> bool:
    is_in = False
    for place in range(group.first_share, group.first_share + unsigned(group.rooms)):
        is_in |= room_state.choices[room_state.shares[NOW, place].choice].room == room
    return is_in


@kernel
def lift_the_unseated(room_state: RoomState, period: int) -> float:
    """Seats that a move frees may serve those who lack some."""
    change = 0.0
    if room_state.loads[period].lacking <= 0:
        return change
    for place in range(room_state.member_count[period]):
        usage = room_state.nodes[room_state.members[period, place]]
        for index in range(usage.first_group, usage.end_group):
            if room_state.groups[index].unseated > 0 and not room_state.groups[index].is_logged:
                change += lift(room_state, index, period)
    return change


@inlined
def draw_group(room_state: RoomState, period: int) -> int:
    """A seating group of one of the period's nodes, or NOBODY if that node has none."""
    place = random_below(room_state.generator, room_state.member_count[period])
    usage = room_state.nodes[room_state.members[period, place]]
    first, end = signed(usage.first_group), signed(usage.end_group)
    if first == end:
        return signed(NOBODY)
    return signed(first + random_below(room_state.generator, end - first))
