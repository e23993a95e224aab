"""What holds a search near its origin: a price on leaving each exam's old period and rooms."""

from typing import NamedTuple

import numpy as np

from solver.costs.registry import ROOM_COSTS
from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.search.encoding.graph import CLASHES, Graph, Ints, edge_owners, student_loads
from solver.search.encoding.links import LinkConstraints
from solver.search.encoding.nodes import Nodes

# Moving an exam is as bad as giving so many exams another room.
ROOM_CHANGES_IN_A_MOVE = 8
# One more move may also make way for a few others to gain.
GAINS_OF_A_MOVE = 4
# Keeps the sum over all exams exact in the kernels' floats.
DEAREST_MOVE = 2**36


class OriginPenalty(NamedTuple):
    origin_period: Ints  # by node; one past the last period if it has none
    moves: Ints  # by node and period: the exams that would be out of their origin's period
    price: int
    strict_price: int  # more than any move could save
    least_moves: int | None  # a bound, if the fewest moves are wanted

    def room_price(self, is_pinned: bool) -> int:
        return -(-(self.strict_price if is_pinned else self.price) // ROOM_CHANGES_IN_A_MOVE)

    def has_fewest_moves(self, periods: tuple[int, ...]) -> bool:
        made = self.moves[np.arange(len(periods)), periods].sum()
        return self.least_moves is not None and bool(made <= self.least_moves)


def with_origin_penalty(
    problem: Problem, nodes: Nodes, graph: Graph, links: LinkConstraints | None, origin: Origin
) -> tuple[Graph, OriginPenalty]:
    """A pin outranks the rules on its exam's period."""
    count, olds = len(problem.periods), np.array(origin.periods)
    moves, allowed = np.zeros_like(graph.slot_cost), graph.allowed.copy()
    placed = np.flatnonzero(olds >= 0)
    np.add.at(moves, nodes.of_exam[placed], olds[placed, None] != np.arange(count))
    for exam in origin.pins:
        head = nodes.head == nodes.of_exam[exam]
        if olds[exam] >= 0 and olds[exam] + nodes.offset[head].max() < count:
            allowed[head] = np.eye(count, dtype=bool)[olds[exam] + nodes.offset[head]]
    fewest = np.where(allowed, moves, len(olds) + 1).min(axis=1)
    origin_period = np.where(allowed, moves, len(olds) + 1).argmin(axis=1)
    stays = fewest < moves.max(axis=1)
    origin_period = np.where(stays[nodes.head], origin_period[nodes.head] + nodes.offset, count)
    strict = min(DEAREST_MOVE, ROOM_CHANGES_IN_A_MOVE * _most_saved(problem, graph, links))
    price, least, slot_cost = origin.move_cost, None, graph.slot_cost
    if price is None:
        price = strict
        least = int(fewest.sum()) + _clashes_to_cure(graph, origin_period, moves, fewest)
        # Among as few moves, telling a student is as bad as their closest two exams.
        slot_cost = slot_cost + (moves > 0) * graph.size[:, None] * max(1, graph.pair_cost.max())
    slot_cost, movable = slot_cost + price * moves, allowed.sum(axis=1) > 1
    graph = graph._replace(slot_cost=slot_cost, allowed=allowed, movable=movable)
    return graph, OriginPenalty(origin_period, moves, price, strict, least)


def _most_saved(problem: Problem, graph: Graph, links: LinkConstraints | None) -> int:
    loads, weights = student_loads(graph).astype(float), problem.weights
    saved = loads * (graph.pair_cost.max() + graph.price[0]) + graph.size * graph.price[1]
    saved += graph.size * weights.level_days
    saved += graph.slot_cost.max(axis=1) + graph.size * max(1, graph.pair_cost.max())
    if links:
        saved += np.bincount(
            links.member, links.price.repeat(np.diff(links.member_start)), len(saved)
        )
    in_rooms = 0
    if problem.rooms:
        in_rooms = max((rule.weight or 0 for rule in problem.rules), default=0) * weights.wishes
        in_rooms += sum(cost.dearest_choice(problem) for cost in ROOM_COSTS)
    return GAINS_OF_A_MOVE * int(1 + saved.max() + in_rooms)


def _clashes_to_cure(graph: Graph, origin_period: Ints, moves: Ints, fewest: Ints) -> int:
    """Of clashing pairs with no exam in common, each needs a move of its own."""
    owner, has_spans = edge_owners(graph), (origin_period < moves.shape[1]) & ~moves.any(axis=1)
    here, there = origin_period[owner], origin_period[graph.neighbour]
    is_clash = (here == there) & (here < moves.shape[1])
    is_clash &= ~(has_spans[owner] | has_spans[graph.neighbour]) & bool(graph.is_hard[CLASHES])
    matched: set[int] = set()
    needed, second_fewest = 0, np.sort(moves, axis=1)[:, min(1, moves.shape[1] - 1)]
    for pair in zip(owner[is_clash].tolist(), graph.neighbour[is_clash].tolist(), strict=True):
        if matched.isdisjoint(pair):
            matched.update(pair)
            needed += max(0, min(int(second_fewest[node] - fewest[node]) for node in pair))
    return needed
