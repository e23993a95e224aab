"""The breakout search: a violation that no move can lessen grows heavier until one can.

Conflicts and links come first. Only while none is broken does it turn to a lack of seats, which a
block may also cure by changing places with another.
"""

import numpy as np

from solver.search.auto.breakout.kernels.supply_usage import (
    CROWDING,
    draw_overfull,
    draw_user,
    forget_packings,
    take_seats,
    take_seats_at_a_cost,
    try_packing,
)
from solver.search.auto.breakout.state import BreakoutState, Relaxation
from solver.search.auto.kernels.links import breaches_at, members_of
from solver.search.auto.room_state import NOBODY
from solver.search.encoding.graph import Ints
from solver.search.jit.compilation import entry_point, expanded, inlined, kernel, signed, unsigned
from solver.search.random_numbers import random_below, random_fraction

# A change in cost that is smaller than this changes no violation.
LEVEL = 4 * CROWDING
# All weights are halved after so many have been raised.
MEMORY = 30
# Work is counted in steps of an inner loop.
WORK_OF_A_LINK, WORK_OF_A_MOVE = 8, 100

Move = tuple[float, int, int]  # its cost, the block's new period, and any block that it swaps with


@entry_point
def run_breakout(relaxation: Relaxation, state: BreakoutState, work: int, is_new: bool) -> None:
    """Until the work is done or nothing is violated. If `is_new`, the periods have been set."""
    counts, last_moved = state.counts[0], NOBODY
    if is_new:
        _recount(relaxation, state)
    counts.work = counts.listed = 0
    for block in range(len(state.period)):
        state.is_listed[block] = False
        _list_if_violating(relaxation, state, block)
    while counts.work < work and counts.fewest > 0:
        counts.work += WORK_OF_A_MOVE
        if counts.breaches < counts.fewest:
            overfull, period, supply = draw_overfull(relaxation.supplies, state)
            _keep_if_best(state, counts.breaches + overfull)
        else:
            period = supply = NOBODY
        rivals = 1
        if counts.breaches > 0:
            block = _draw_violating(relaxation, state)
        elif period != NOBODY:
            block, rivals = draw_user(relaxation.supplies, state, period, supply)
            counts.clears += 1
        else:
            break
        cost, target, partner = _best_move(relaxation, state, block, counts.breaches == 0)
        if cost > -LEVEL and counts.breaches > 0:
            _raise_weights(relaxation, state, block)
            counts.raises += 1
            if counts.raises % MEMORY == 0:
                _forget(relaxation, state)
        elif cost > -LEVEL:
            # One failure says little while the period's other blocks are untried.
            state.usage[period, supply].weight += random_below(state.generator, rivals) == 0
        if cost <= -LEVEL or (cost < LEVEL and block != last_moved):
            if partner != NOBODY:
                _move(relaxation, state, partner, state.period[block])
            _move(relaxation, state, block, target)
            last_moved = block


@entry_point
def pack_all(relaxation: Relaxation, state: BreakoutState) -> None:
    for period in range(state.usage.shape[0]):
        for supply in range(state.usage.shape[1]):
            try_packing(relaxation.supplies, state, period, supply)


@expanded
def _links_of(relaxation: Relaxation, block: int) -> Ints:
    return relaxation.link[relaxation.link_start[block] : relaxation.link_start[block + 1]]


@inlined
def _keep_if_best(state: BreakoutState, violations: int) -> None:
    if violations < state.counts[0].fewest:
        state.counts[0].fewest = violations
        for block, period in enumerate(state.period):
            state.best[block] = period


@kernel
def _recount(relaxation: Relaxation, state: BreakoutState) -> None:
    conflicts, supplies, counts = relaxation.conflicts, relaxation.supplies, state.counts[0]
    twice = 0
    for block, period in enumerate(state.period):
        _place_nodes(relaxation, state, block, period)
        take_seats(supplies, state, block, period, signed(1))
        for edge in range(conflicts.start[block], conflicts.start[block + 1]):
            _press(relaxation, state, edge, period, 1 + state.conflict_weight[edge])
            twice += _is_broken(relaxation, state, edge, period)
    counts.breaches = twice // 2
    for link in relaxation.link:
        _update_link(state, link)


@inlined
def _place_nodes(relaxation: Relaxation, state: BreakoutState, block: int, period: int) -> None:
    blocks = relaxation.blocks
    for node in blocks.node[blocks.node_start[block] : blocks.node_start[block + 1]]:
        state.node_period[node] = period + blocks.offset[node]


@inlined
def _is_broken(relaxation: Relaxation, state: BreakoutState, edge: int, period: int) -> bool:
    """If the conflict's own block were in the period."""
    conflicts = relaxation.conflicts
    theirs = state.period[unsigned(conflicts.other[edge])]
    return bool(conflicts.tables[unsigned(conflicts.table[edge]), period, unsigned(theirs)])


@inlined
def _press(
    relaxation: Relaxation, state: BreakoutState, edge: int, period: int, weight: int
) -> None:
    """Add the weight to each period in which the other block would be in conflict."""
    conflicts = relaxation.conflicts
    table, other = unsigned(conflicts.table[edge]), unsigned(conflicts.other[edge])
    first, end = conflicts.reach[table, period, 0], conflicts.reach[table, period, 1]
    for theirs in range(unsigned(first), unsigned(end)):
        state.pressure[other, theirs] += weight * conflicts.tables[table, period, theirs]


@inlined
def _breaches_now(state: BreakoutState, link: int) -> int:
    node = members_of(state.link_state.links, link)[0]
    return breaches_at(state.link_state, state.node_period, link, node, state.node_period[node])


@inlined
def _update_link(state: BreakoutState, link: int) -> None:
    breaches = _breaches_now(state, link)
    state.counts[0].breaches += breaches - state.link_breaches[link]
    state.link_breaches[link] = breaches


@kernel
def _weight_now(relaxation: Relaxation, state: BreakoutState, block: int) -> int:
    """Of its broken conflicts and links."""
    weight = state.pressure[block, state.period[block]]
    for link in _links_of(relaxation, block):
        weight += (1 + state.link_weight[link]) * state.link_breaches[link]
    return signed(weight)


@inlined
def _list_if_violating(relaxation: Relaxation, state: BreakoutState, block: int) -> None:
    if not state.is_listed[block] and _weight_now(relaxation, state, signed(block)) > 0:
        state.violators[state.counts[0].listed], state.is_listed[block] = block, True
        state.counts[0].listed += 1


@inlined
def _draw_violating(relaxation: Relaxation, state: BreakoutState) -> int:
    """Those that are found clear are dropped from the list."""
    counts = state.counts[0]
    while True:
        index = random_below(state.generator, counts.listed)
        block = state.violators[index]
        if _weight_now(relaxation, state, block) > 0:
            return signed(block)
        counts.listed -= 1
        state.violators[index], state.is_listed[block] = state.violators[counts.listed], False


@kernel
def _best_move(relaxation: Relaxation, state: BreakoutState, block: int, may_swap: bool) -> Move:
    supplies, source = relaxation.supplies, state.period[block]
    leaving = take_seats_at_a_cost(supplies, state, block, source, signed(-1))
    leaving -= _weight_now(relaxation, state, block)
    best = np.inf, source, signed(NOBODY)
    for period in range(state.pressure.shape[1]):
        cost = leaving + state.pressure[block, period]
        if (
            cost < min(best[0], LEVEL)
            and period != source
            and relaxation.blocks.allowed[block, period]
        ):
            cost += take_seats_at_a_cost(supplies, state, block, period, signed(1))
            take_seats(supplies, state, block, period, signed(-1))
            cost += CROWDING * random_fraction(state.generator)
            cost += _link_weight_at(relaxation, state, block, period, min(best[0], LEVEL) - cost)
            if cost < best[0]:
                best = cost, period, signed(NOBODY)
    if may_swap:
        best = _best_swap(relaxation, state, block, leaving, best)
    take_seats(supplies, state, block, source, signed(1))
    _place_nodes(relaxation, state, block, source)
    return best


@inlined
def _best_swap(
    relaxation: Relaxation, state: BreakoutState, block: int, leaving: float, best: Move
) -> Move:
    """While no conflict or link is broken, and the block has given back its seats."""
    conflicts, supplies, allowed = (
        relaxation.conflicts,
        relaxation.supplies,
        relaxation.blocks.allowed,
    )
    source = state.period[block]
    for edge in range(conflicts.start[block], conflicts.start[block + 1]):
        table, other = conflicts.tables[conflicts.table[edge]], conflicts.other[edge]
        target = state.period[other]
        breaches = signed(table[target, source]) - table[target, target] - table[source, source]
        state.correction[other] += (1 + state.conflict_weight[edge]) * breaches
    for other, target in enumerate(state.period):
        cost = leaving + state.pressure[block, target] + state.pressure[other, source]
        cost += state.correction[other]
        state.correction[other] = 0
        is_allowed = allowed[block, target] & allowed[other, source] & (target != source)
        if is_allowed and cost < min(best[0], LEVEL):
            cost += take_seats_at_a_cost(supplies, state, other, target, signed(-1))
            cost += take_seats_at_a_cost(supplies, state, other, source, signed(1))
            cost += take_seats_at_a_cost(supplies, state, block, target, signed(1))
            take_seats(supplies, state, block, target, signed(-1))
            take_seats(supplies, state, other, source, signed(-1))
            take_seats(supplies, state, other, target, signed(1))
            cost += CROWDING * random_fraction(state.generator)
            _place_nodes(relaxation, state, block, target)
            cost += _link_weight_at(relaxation, state, other, source, min(best[0], LEVEL) - cost)
            cost += _link_weight_at(relaxation, state, block, target, min(best[0], LEVEL) - cost)
            _place_nodes(relaxation, state, other, target)
            if cost < best[0]:
                best = cost, target, other
    state.counts[0].work += len(state.period)
    return best


@kernel
def _link_weight_at(
    relaxation: Relaxation, state: BreakoutState, block: int, period: int, enough: float
) -> int:
    """Of the block's links, with its nodes in the period. It stops counting at `enough`."""
    weight = 0
    _place_nodes(relaxation, state, block, period)
    for link in _links_of(relaxation, block):
        if weight >= enough:
            break
        weight += (1 + state.link_weight[link]) * _breaches_now(state, link)
        state.counts[0].work += WORK_OF_A_LINK
    return weight


@kernel
def _raise_weights(relaxation: Relaxation, state: BreakoutState, block: int) -> None:
    conflicts, period = relaxation.conflicts, state.period[block]
    for edge in range(conflicts.start[block], conflicts.start[block + 1]):
        if _is_broken(relaxation, state, edge, period):
            reverse = conflicts.reverse[edge]
            state.conflict_weight[edge] += 1
            state.conflict_weight[reverse] += 1
            _press(relaxation, state, edge, period, signed(1))
            _press(relaxation, state, reverse, state.period[conflicts.other[edge]], signed(1))
    for link in _links_of(relaxation, block):
        state.link_weight[link] += state.link_breaches[link] > 0
    state.counts[0].work += conflicts.start[block + 1] - conflicts.start[block]


@kernel
def _forget(relaxation: Relaxation, state: BreakoutState) -> None:
    """Otherwise old weights pile up, until they tear apart what was nearly a solution."""
    conflicts = relaxation.conflicts
    for edge, weight in enumerate(state.conflict_weight):
        if weight > 0:
            own = state.period[conflicts.other[conflicts.reverse[edge]]]
            state.conflict_weight[edge] = weight // 2
            _press(relaxation, state, edge, own, weight // 2 - weight)
    for link, weight in enumerate(state.link_weight):
        state.link_weight[link] = weight // 2
    for period in range(state.usage.shape[0]):
        for usage in state.usage[period]:
            usage.weight //= 2
    state.counts[0].work += len(state.conflict_weight) + len(state.link_weight)


@kernel
def _move(relaxation: Relaxation, state: BreakoutState, block: int, target: int) -> None:
    conflicts, supplies, counts = relaxation.conflicts, relaxation.supplies, state.counts[0]
    source = state.period[block]
    forget_packings(supplies, state, block)
    take_seats(supplies, state, block, source, signed(-1))
    take_seats(supplies, state, block, target, signed(1))
    state.period[block] = target
    forget_packings(supplies, state, block)
    _place_nodes(relaxation, state, block, target)
    for edge in range(conflicts.start[block], conflicts.start[block + 1]):
        _press(relaxation, state, edge, source, -1 - state.conflict_weight[edge])
        _press(relaxation, state, edge, target, 1 + state.conflict_weight[edge])
        counts.breaches -= _is_broken(relaxation, state, edge, source)
        if _is_broken(relaxation, state, edge, target):
            counts.breaches += 1
            _list_if_violating(relaxation, state, conflicts.other[edge])
        counts.work += 4
    for link in _links_of(relaxation, block):
        _update_link(state, link)
        counts.work += WORK_OF_A_LINK
        if state.link_breaches[link] > 0:
            for node in members_of(state.link_state.links, link):
                _list_if_violating(relaxation, state, relaxation.blocks.of_node[node])
    _list_if_violating(relaxation, state, block)
