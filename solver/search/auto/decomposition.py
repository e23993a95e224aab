"""Parts of a problem that can be solved apart. A seat limit binds everything together."""

import numpy as np

from solver.search.encoding.graph import CLASHES, Graph, Ints, edge_owners
from solver.search.encoding.links import LinkConstraints

# Each round reads every edge, and later ones find next to nothing.
MOST_PEELING_ROUNDS = 10


def free_exams(graph: Graph, links: LinkConstraints | None = None) -> Ints:
    """Exams that always have a period of no cost, if placed last and in this order."""
    # A neighbour spoils its own period and those that it has a pair cost with.
    spoiled = 1 + (graph.pair_cost > 0).sum(axis=1).max()
    slot_cost = np.where(graph.allowed, graph.slot_cost, np.inf)
    cheapest = (slot_cost == slot_cost.min(axis=1, keepdims=True)).sum(axis=1)
    if links:
        cheapest[links.member] = 0
    owner, stays = edge_owners(graph), np.ones(len(cheapest), bool)
    order = np.zeros(0, np.int64)
    for _ in range(MOST_PEELING_ROUNDS):
        degree = np.bincount(owner[stays[graph.neighbour]], minlength=len(stays))
        peeled = np.flatnonzero(stays & (degree * spoiled < cheapest))
        if not len(peeled):
            break
        stays[peeled] = False
        order = np.concatenate((peeled, order))
    return order


def component_labels(graph: Graph) -> Ints:
    """For each exam, the lowest exam that a path of shared students leads to."""
    owner, labels = edge_owners(graph), np.arange(len(graph.size))
    while (apart := labels[owner] > labels[graph.neighbour]).any():
        np.minimum.at(labels, labels[owner[apart]], labels[graph.neighbour[apart]])
        while (labels[labels] != labels).any():
            labels = labels[labels]
    return labels


def best_of_each_component(graph: Graph, labels: Ints, first: Ints, second: Ints) -> Ints:
    (first_hard, first_cost), (hard, cost) = (_costs(graph, labels, t) for t in (first, second))
    is_better = (hard < first_hard) | ((hard == first_hard) & (cost < first_cost))
    return np.where(is_better[labels], second, first)


def _costs(graph: Graph, labels: Ints, periods: Ints) -> tuple[Ints, Ints]:
    """Hard and soft, by label. Both are doubled, as each edge is seen from both ends."""
    owner, exams = edge_owners(graph), len(labels)
    here, there = periods[owner], periods[graph.neighbour]
    clashes = np.bincount(labels[owner], graph.shared * (here == there), exams)
    soft = np.bincount(labels[owner], graph.shared * graph.pair_cost[here, there], exams)
    soft = soft + np.bincount(labels, 2 * graph.slot_cost[np.arange(exams), periods], exams)
    return graph.is_hard[CLASHES] * clashes, soft + graph.price[CLASHES] * clashes
