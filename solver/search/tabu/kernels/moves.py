"""Recolouring one exam (the paper's 4.2), with the cost kept up to date."""

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import CLASHES, COMPONENTS, SEATS, SLOTS, SPREAD, Graph
from solver.search.jit.compilation import entry_point, kernel
from solver.search.tabu.colouring import Colouring


@kernel
def seats_lacking(free_seats: int, size: int) -> int:
    """How many of an exam's students find no seat in a period with `free_seats`."""
    return max(0, size - max(0, free_seats))


@kernel
def amounts_at(graph: Graph, now: Colouring, exam: int, period: int) -> tuple[int, int, int, int]:
    """By component, what the exam adds in `period`. It must not be seated there already."""
    return (
        now.clashes[exam, period],
        seats_lacking(now.free_seats[period], graph.size[exam]),
        now.spread[exam, period],
        graph.slot_cost[exam, period],
    )


@kernel
def amounts_now(graph: Graph, now: Colouring, exam: int) -> tuple[int, int, int, int]:
    """By component, what taking the exam out of its period would save."""
    period = now.period[exam]
    return (
        now.clashes[exam, period],
        min(graph.size[exam], max(0, -now.free_seats[period])),
        now.spread[exam, period],
        graph.slot_cost[exam, period],
    )


@kernel
def hard_and_soft(graph: Graph, amounts: tuple[int, int, int, int]) -> tuple[int, int]:
    hard = soft = 0
    for component in range(COMPONENTS):
        hard += graph.is_hard[component] * amounts[component]
        soft += graph.price[component] * amounts[component]
    return hard, soft


@kernel
def running_cost(graph: Graph, now: Colouring) -> tuple[int, int]:
    amount = now.amount
    return hard_and_soft(graph, (amount[CLASHES], amount[SEATS], amount[SPREAD], amount[SLOTS]))


@kernel
def _tell_neighbours(graph: Graph, now: Colouring, exam: int, sign: int) -> None:
    period = now.period[exam]
    first, last = graph.reach[period, 0], graph.reach[period, 1]
    for edge in range(graph.edge_start[exam], graph.edge_start[exam + 1]):
        other, shared = graph.neighbour[edge], sign * graph.shared[edge]
        now.clashes[other, period] += shared
        for near in range(first, last):
            now.spread[other, near] += shared * graph.pair_cost[period, near]


@kernel
def place(graph: Graph, now: Colouring, exam: int, period: int) -> None:
    added = amounts_at(graph, now, exam, period)
    for component in range(COMPONENTS):
        now.amount[component] += added[component]
    now.period[exam] = period
    now.free_seats[period] -= graph.size[exam]
    _tell_neighbours(graph, now, exam, 1)


@kernel
def _lift(graph: Graph, now: Colouring, exam: int) -> None:
    saved = amounts_now(graph, now, exam)
    for component in range(COMPONENTS):
        now.amount[component] -= saved[component]
    now.free_seats[now.period[exam]] += graph.size[exam]
    _tell_neighbours(graph, now, exam, -1)


@kernel
def move(graph: Graph, now: Colouring, exam: int, period: int) -> None:
    _lift(graph, now, exam)
    place(graph, now, exam, period)


@kernel
def clear(graph: Graph, now: Colouring) -> None:
    """Take every exam out."""
    now.clashes.fill(0)
    now.spread.fill(0)
    now.amount.fill(0)
    for period in range(len(graph.seats)):
        now.free_seats[period] = graph.seats[period]


@entry_point
def recolour(graph: Graph, now: Colouring, periods: NDArray[np.uint32]) -> None:
    """Rebuild every table for the timetable `periods`."""
    clear(graph, now)
    for exam in range(len(periods)):
        place(graph, now, exam, periods[exam])
