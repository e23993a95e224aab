"""Choosing the best admissible move among the candidates (the paper's 3.2 and 4.2)."""

import numpy as np

from solver.search.encoding.graph import CLASHES, SEATS, SLOTS, SPREAD, Graph, Ints
from solver.search.jit.compilation import kernel
from solver.search.random_numbers import random_below
from solver.search.tabu.colouring import Colouring
from solver.search.tabu.kernels.moves import amounts_at, amounts_now, hard_and_soft, running_cost
from solver.search.tabu.state import THIS_START, Memory

NO_MOVE = -1


@kernel
def best_move(graph: Graph, now: Colouring, memory: Memory, candidates: Ints) -> tuple[int, int]:
    """The exam and its new period, at random among equals."""
    weight = memory.weight
    weights = weight[CLASHES], weight[SEATS], weight[SPREAD], weight[SLOTS]
    iteration = memory.clock[0]["iteration"]
    chosen, lowest, equals = (NO_MOVE, NO_MOVE), np.inf, 0
    for exam in candidates:
        saved = _weighted(weights, amounts_now(graph, now, exam))
        if -saved > lowest:
            continue
        is_tabu = memory.tabu_until[exam] > iteration
        for period in range(len(graph.seats)):
            change = _weighted(weights, amounts_at(graph, now, exam, period)) - saved
            if change > lowest or period == now.period[exam] or not graph.allowed[exam, period]:
                continue
            if is_tabu and not _aspires(graph, now, memory, exam, period):
                continue
            equals = 1 if change < lowest else equals + 1
            lowest = change
            if equals == 1 or random_below(memory.generator, equals) == 0:
                chosen = exam, period
    return chosen


@kernel
def _weighted(
    weights: tuple[float, float, float, float], amounts: tuple[int, int, int, int]
) -> float:
    hard = weights[CLASHES] * amounts[CLASHES] + weights[SEATS] * amounts[SEATS]
    return hard + (weights[SPREAD] * amounts[SPREAD] + weights[SLOTS] * amounts[SLOTS])


@kernel
def _aspires(graph: Graph, now: Colouring, memory: Memory, exam: int, period: int) -> bool:
    """Whether the move beats the best timetable, by the true cost and not the shifting one."""
    hard, soft = running_cost(graph, now)
    hard_saved, soft_saved = hard_and_soft(graph, amounts_now(graph, now, exam))
    hard_added, soft_added = hard_and_soft(graph, amounts_at(graph, now, exam, period))
    after = hard - hard_saved + hard_added, soft - soft_saved + soft_added
    return after < (memory.best_cost[THIS_START, 0], memory.best_cost[THIS_START, 1])
