"""The problem in the shapes that make annealing fast."""

from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import (
    CLASHES,
    SEATS,
    Floats,
    Graph,
    Ints,
    edge_owners,
    student_loads,
)
from solver.search.jit.rows import vector_rows

# float32 holds whole numbers exactly up to here; heavier problems get float64 rows.
EXACT_IN_FLOAT32 = 2**24
QUANTILE_BITS = 12


class ProblemTables(NamedTuple):
    edge_start: NDArray[np.uint32]
    neighbour: NDArray[np.uint32]
    shared: NDArray[np.int32]
    # One bit for each pair of exams, or empty where neighbour lists are quicker.
    adjacent: NDArray[np.uint64]
    pair_rows: NDArray[Any]  # the pair costs in multiples of `unit`, padded to whole vectors
    unit: float
    typical_pair_cost: float  # what one student's two close exams typically cost
    slot_cost: Floats  # infinite where forbidden
    has_slots: bool
    movable: NDArray[np.bool_]
    size: Ints
    seats: Ints
    has_seats: bool
    # For clashes and for seats: 1 if it is hard, and its weight if it is soft.
    is_hard: tuple[float, float]
    price: tuple[float, float]
    log_quantiles: Floats  # quantiles of -log(u), so that no move needs a logarithm


def build_tables(graph: Graph) -> ProblemTables:
    periods = len(graph.seats)
    unit = max(1, int(np.gcd.reduce(graph.pair_cost, axis=None)))
    pair_cost = graph.pair_cost // unit
    is_light = float(student_loads(graph).max()) * max(1, pair_cost.max()) < EXACT_IN_FLOAT32
    pair_rows = vector_rows(periods, periods, np.float32 if is_light else np.float64)
    pair_rows[:, :periods] = pair_cost
    slot_cost = np.where(graph.allowed, graph.slot_cost, np.inf)
    seats_count = graph.is_hard[SEATS] or graph.price[SEATS]
    return ProblemTables(
        edge_start=graph.edge_start,
        neighbour=graph.neighbour,
        shared=graph.shared,
        adjacent=_adjacency_bits(graph),
        pair_rows=pair_rows,
        unit=float(unit),
        typical_pair_cost=weighted_by_itself(graph.pair_cost),
        slot_cost=slot_cost,
        has_slots=bool(slot_cost.any()),
        movable=graph.movable,
        size=graph.size,
        seats=graph.seats,
        has_seats=bool(seats_count and graph.seats.min() < graph.size.sum()),
        is_hard=(float(graph.is_hard[CLASHES]), float(graph.is_hard[SEATS])),
        price=(float(graph.price[CLASHES]), float(graph.price[SEATS])),
        # Rounded, so that hosts whose logarithms differ in the last bit search alike.
        log_quantiles=-np.log((np.arange(2**QUANTILE_BITS) + 0.5) / 2**QUANTILE_BITS).round(6),
    )


def weighted_by_itself(amounts: NDArray[Any]) -> float:
    """The mean as the total sees it: large amounts count more, and zeros not at all."""
    values = amounts.astype(float)
    return float((values**2).sum() / values.sum()) if values.any() else 0.0


def _suits_bits(graph: Graph) -> bool:
    """Bits win where two periods' exams form few chains, and a row is short beside a list."""
    exams, periods = graph.allowed.shape
    mean_degree = len(graph.neighbour) / exams
    return bool(2 * mean_degree >= max(exams / periods, ceil(exams / 64)))


def _adjacency_bits(graph: Graph) -> NDArray[np.uint64]:
    if not _suits_bits(graph):
        return vector_rows(0, 1, np.uint64)
    bits = vector_rows(len(graph.size), ceil(len(graph.size) / 64), np.uint64)
    places = edge_owners(graph), graph.neighbour >> 6
    np.bitwise_or.at(bits, places, np.uint64(1) << (graph.neighbour & 63))
    return bits
