"""A problem as the arrays that kernels read: the weighted graph of the paper's section 4."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import Problem
from solver.model.spread import SPREADS

Ints = NDArray[np.int64]

# The components of the cost function.
CLASHES, SEATS, SPREAD, SLOTS = range(4)
COMPONENTS = 4


class Graph(NamedTuple):
    # Exam e's edges are edge_start[e]:edge_start[e + 1]. Unsigned indices spare Numba the
    # test for a negative one at every use.
    edge_start: NDArray[np.uint32]
    neighbour: NDArray[np.uint32]
    shared: NDArray[np.int32]
    size: Ints
    seats: Ints
    pair_cost: Ints
    # The periods that a period has a pair cost with lie in reach[p, 0]:reach[p, 1].
    reach: NDArray[np.uint32]
    slot_cost: Ints
    allowed: NDArray[np.bool_]
    movable: NDArray[np.bool_]
    # By component: 1 if it is hard, and its weight if it is soft.
    is_hard: Ints
    price: Ints


def build_graph(problem: Problem) -> Graph:
    weights = problem.weights
    size = np.array(problem.exam_sizes, np.int64)
    pair_cost = np.zeros((len(problem.periods),) * 2, np.int64)
    for name, weight in weights.spreads:
        pair_cost += weight * SPREADS[name].table(problem.periods)
    breaches, slot_cost = _slot_tables(problem)
    # An exam whose hard rules contradict each other keeps the periods that break fewest.
    allowed = breaches == breaches.min(axis=1, keepdims=True)
    seats = [size.sum() if limit is None else limit for limit in problem.period_seats]
    return Graph(
        *_edges(problem),
        size=size,
        seats=np.array(seats, np.int64),
        pair_cost=pair_cost,
        reach=np.array([_nonzero_span(row) for row in pair_cost], np.uint32),
        slot_cost=slot_cost,
        allowed=allowed,
        movable=allowed.sum(axis=1) > 1,
        is_hard=np.array([weights.clashes is None, weights.seats is None, 0, 0], np.int64),
        price=np.array([weights.clashes or 0, weights.seats or 0, 1, 1], np.int64),
    )


def edge_owners(graph: Graph) -> Ints:
    """For each edge, the exam that it starts from."""
    return np.repeat(np.arange(len(graph.size)), np.diff(graph.edge_start))


def student_loads(graph: Graph) -> Ints:
    """For each exam, the other exams that its students take, summed over them."""
    shared_so_far = np.concatenate(([0], np.cumsum(graph.shared, dtype=np.int64)))
    return np.diff(shared_so_far[graph.edge_start])


def _edges(problem: Problem) -> tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.int32]]:
    exams = len(problem.exams)
    by_length = defaultdict(list)
    for student in problem.students:
        by_length[len(student.exams)].append(student.exams)
    pair_keys = []
    for length, lists in by_length.items():
        rows = np.array(lists, np.int64)
        first, second = np.nonzero(~np.eye(length, dtype=bool))
        pair_keys.append((rows[:, first] * exams + rows[:, second]).ravel())
    keys, shared = np.unique(np.concatenate(pair_keys), return_counts=True)
    edge_start = np.searchsorted(keys, np.arange(exams + 1) * exams)
    return edge_start.astype(np.uint32), (keys % exams).astype(np.uint32), shared.astype(np.int32)


def _slot_tables(problem: Problem) -> tuple[Ints, Ints]:
    """By exam and period: the hard rules broken, and the soft cost."""
    needed = np.array([exam.minutes or 0 for exam in problem.exams])
    offered = np.array([period.minutes or needed.max() for period in problem.periods])
    breaches = (needed[:, None] > offered).astype(np.int64)
    slot_cost = np.zeros_like(breaches)
    slot_cost += [period.penalty * problem.weights.periods for period in problem.periods]
    for rule in problem.rules:
        cells = np.ix_(problem.exams_under(rule), problem.periods_against(rule))
        if rule.weight is None:
            breaches[cells] += 1
        else:
            slot_cost[cells] += rule.weight * problem.weights.wishes
    return breaches, slot_cost


def _nonzero_span(row: Ints) -> tuple[int, int]:
    places = np.flatnonzero(row)
    return (places[0], places[-1] + 1) if len(places) else (0, 0)
