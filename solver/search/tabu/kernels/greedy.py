"""The initial solution (the paper's 4.3): an independent set for each period, the rest random."""

from solver.search.encoding.graph import Graph, Ints
from solver.search.jit.compilation import kernel
from solver.search.random_numbers import Generator, random_below, random_fraction, shuffle
from solver.search.tabu.colouring import Colouring
from solver.search.tabu.kernels.moves import clear, place

# How far chance may raise an exam's degree, so that each start differs.
DEGREE_NOISE = 0.5


@kernel
def greedy_start(
    graph: Graph, now: Colouring, generator: Generator, waiting: Ints, period_order: Ints
) -> None:
    """Fill `now` afresh. `waiting` and `period_order` are scratch space."""
    clear(graph, now)
    left = 0
    for exam in range(len(waiting)):
        if graph.movable[exam]:
            waiting[left] = exam
            left += 1
        else:
            place(graph, now, exam, _random_allowed_period(graph, generator, exam))
    for period in range(len(period_order)):
        period_order[period] = period
    shuffle(generator, period_order)
    for period in period_order:
        left = _grow_independent_set(graph, now, generator, waiting[:left], period)
    for exam in waiting[:left]:
        place(graph, now, exam, _random_allowed_period(graph, generator, exam))


@kernel
def _grow_independent_set(
    graph: Graph, now: Colouring, generator: Generator, waiting: Ints, period: int
) -> int:
    """Add exams of high degree until none fits. Those left stay at the front of `waiting`."""
    left = candidates = len(waiting)
    while True:
        candidates = _fitting_to_front(graph, now, waiting[:candidates], period)
        if candidates == 0:
            return left
        index = _most_contested(graph, generator, waiting[:candidates])
        place(graph, now, waiting[index], period)
        candidates -= 1
        left -= 1
        waiting[index] = waiting[candidates]
        waiting[candidates] = waiting[left]


@kernel
def _fitting_to_front(graph: Graph, now: Colouring, exams: Ints, period: int) -> int:
    fitting = 0
    for index in range(len(exams)):
        exam = exams[index]
        if (
            graph.allowed[exam, period]
            and now.clashes[exam, period] == 0
            and graph.size[exam] <= now.free_seats[period]
        ):
            exams[index], exams[fitting] = exams[fitting], exam
            fitting += 1
    return fitting


@kernel
def _most_contested(graph: Graph, generator: Generator, exams: Ints) -> int:
    chosen, highest = 0, -1.0
    for index, exam in enumerate(exams):
        degree = float(graph.edge_start[exam + 1] - graph.edge_start[exam])
        rank = degree * (1.0 + DEGREE_NOISE * random_fraction(generator))
        if rank > highest:
            chosen, highest = index, rank
    return chosen


@kernel
def _random_allowed_period(graph: Graph, generator: Generator, exam: int) -> int:
    while True:
        period = random_below(generator, len(graph.seats))
        if graph.allowed[exam, period]:
            return period
