"""A problem as the arrays that kernels read: the weighted graph of the paper's section 4."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.costs.registry import PERIOD_COSTS
from solver.costs.spreads import SPREADS
from solver.model.problem import Problem
from solver.rules.periods import PeriodRule
from solver.rules.registry import rules_of_shape
from solver.rules.rooms import roomless_exams
from solver.search.encoding.nodes import Nodes
from solver.search.encoding.spacing import wishes_by_periods

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# The components of the cost function.
CLASHES, SEATS, SPREAD, SLOTS = range(4)
COMPONENTS = 4
# More breaches than any rules can add up to.
PAST_THE_END = 2**40


class Graph(NamedTuple):
    # Exam e's edges are edge_start[e]:edge_start[e + 1]. Unsigned indices spare Numba the
    # test for a negative one at every use.
    edge_start: NDArray[np.uint32]
    neighbour: NDArray[np.uint32]
    shared: NDArray[np.int32]
    size: Ints  # in seats
    seats: Ints
    pair_cost: Ints
    # The periods that a period has a pair cost with lie in reach[p, 0]:reach[p, 1].
    reach: NDArray[np.uint32]
    slot_cost: Ints
    allowed: NDArray[np.bool_]
    movable: NDArray[np.bool_]
    # By component: 1 if it is hard, and what it adds to the cost. Wishes that every clash breaks
    # give even hard clashes a price.
    is_hard: Ints
    price: Ints


def build_graph(problem: Problem, nodes: Nodes, *, counts_room_seats: bool = True) -> Graph:
    """Its "exams" are the problem's `Nodes`."""
    weights = problem.weights
    lists = _lists_by_length(nodes.of_each_student())
    roomless = roomless_exams(problem)
    seated = _lists_by_length(nodes.of_each_student(without=roomless)) if roomless else lists
    size = np.bincount(np.concatenate([rows.ravel() for rows in seated]), minlength=len(nodes))
    pair_cost = np.zeros((len(problem.periods),) * 2, np.int64)
    for name, weight in weights.spreads:
        pair_cost += weight * SPREADS[name].table(problem)
    wished = wishes_by_periods(problem)
    clash_price = (weights.clashes or 0) + int(wished[0, 0])
    np.fill_diagonal(wished, 0)
    pair_cost += wished
    breaches, slot_cost = _slot_tables(problem, nodes)
    # An exam whose hard rules contradict each other keeps the periods that break fewest.
    allowed = breaches == breaches.min(axis=1, keepdims=True)
    for node in np.flatnonzero(nodes.offset):
        allowed[node] = np.roll(allowed[nodes.head[node]], nodes.offset[node])
    limits = problem.period_seats if counts_room_seats else [each.seats for each in problem.periods]
    seats = [size.sum() if limit is None else limit for limit in limits]
    return Graph(
        *_edges(lists, nodes),
        size=size,
        seats=np.array(seats, np.int64),
        pair_cost=pair_cost,
        reach=np.array([_nonzero_span(row) for row in pair_cost], np.uint32),
        slot_cost=slot_cost,
        allowed=allowed,
        movable=allowed.sum(axis=1) > 1,
        is_hard=np.array([weights.clashes is None, weights.seats is None, 0, 0], np.int64),
        price=np.array([clash_price, weights.seats or 0, 1, 1], np.int64),
    )


def edge_owners(graph: Graph) -> Ints:
    """For each edge, the exam that it starts from."""
    return np.repeat(np.arange(len(graph.size)), np.diff(graph.edge_start))


def student_loads(graph: Graph) -> Ints:
    """For each exam, the other exams that its students take, summed over them."""
    shared_so_far = np.concatenate(([0], np.cumsum(graph.shared, dtype=np.int64)))
    return np.diff(shared_so_far[graph.edge_start])


def _lists_by_length(lists: Iterable[tuple[int, ...]]) -> list[Ints]:
    by_length = defaultdict(list)
    for each in lists:
        by_length[len(each)].append(each)
    return [np.array(rows, np.int64) for rows in by_length.values()]


def _edges(
    lists: list[Ints], nodes: Nodes
) -> tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.int32]]:
    count, pair_keys = len(nodes), []
    for rows in lists:
        first, second = np.nonzero(~np.eye(rows.shape[1], dtype=bool))
        pair_keys.append((rows[:, first] * count + rows[:, second]).ravel())
    keys, shared = np.unique(np.concatenate(pair_keys), return_counts=True)
    if nodes.offset.any():
        is_between_exams = nodes.head[keys // count] != nodes.head[keys % count]
        keys, shared = keys[is_between_exams], shared[is_between_exams]
    edge_start = np.searchsorted(keys, np.arange(count + 1) * count)
    return edge_start.astype(np.uint32), (keys % count).astype(np.uint32), shared.astype(np.int32)


def _slot_tables(problem: Problem, nodes: Nodes) -> tuple[Ints, Ints]:
    """By node and period: the hard rules broken, and the soft cost."""
    breaches, slot_cost = np.zeros((2, len(nodes), len(problem.periods)), np.int64)
    shapes: dict[tuple[int, int | None], tuple[list[int], list[int]]] = {}
    for exam, (node, span) in enumerate(zip(nodes.of_exam, problem.spans, strict=True)):
        if (shape := (span, problem.exams[exam].minutes)) not in shapes:
            shapes[shape] = _overruns_and_penalties(problem, exam)
        breaches[node] += shapes[shape][0]
        slot_cost[node] += shapes[shape][1]
    for _, rule, kind in rules_of_shape(problem, PeriodRule):
        table = breaches if rule.weight is None else slot_cost
        weight = 1 if rule.weight is None else rule.weight * problem.weights.wishes
        exams = problem.exams_under(rule)
        for span in {problem.spans[exam] for exam in exams}:
            its_nodes = nodes.of_exam[[exam for exam in exams if problem.spans[exam] == span]]
            amounts = np.array(kind.breaches_by_start(problem, rule, span), np.int64)
            np.add.at(table, its_nodes, weight * amounts)
    return breaches, slot_cost


def _overruns_and_penalties(problem: Problem, exam: int) -> tuple[list[int], list[int]]:
    span, periods = problem.spans[exam], problem.periods
    runs = [periods[start : start + span] for start in range(len(periods))]
    overruns = [
        PAST_THE_END if len(run) < span else not problem.fits(exam, start)
        for start, run in enumerate(runs)
    ]
    weighted = [(cost.weight(problem.weights) or 0, cost) for cost in PERIOD_COSTS]
    return overruns, [sum(weight * cost.amount(run) for weight, cost in weighted) for run in runs]


def _nonzero_span(row: Ints) -> tuple[int, int]:
    places = np.flatnonzero(row)
    return (places[0], places[-1] + 1) if len(places) else (0, 0)
