"""The tabu search loop, and the tandem of runners around it (the paper's 3.2, 3.3 and 4.4)."""

from solver.search.encoding.graph import Graph, Ints
from solver.search.jit.compilation import entry_point, kernel
from solver.search.random_numbers import random_below
from solver.search.tabu.colouring import Colouring
from solver.search.tabu.kernels.candidates import draw_sample, list_violators
from solver.search.tabu.kernels.greedy import greedy_start
from solver.search.tabu.kernels.moves import move, running_cost
from solver.search.tabu.kernels.selection import NO_MOVE, best_move
from solver.search.tabu.kernels.shifting import reset_weights, shift_weights
from solver.search.tabu.state import (
    EXHAUSTIVE,
    NO_COST_YET,
    OVERALL,
    THIS_START,
    Memory,
    Scratch,
    Strategy,
)


@entry_point
def run_iterations(
    graph: Graph, strategy: Strategy, now: Colouring, memory: Memory, scratch: Scratch, count: int
) -> bool:
    """Make up to `count` iterations. True means that no better timetable exists."""
    clock = memory.clock[0]
    if clock["starts"] == 0:
        _start_afresh(graph, strategy, now, memory, scratch)
    for _ in range(count):
        if memory.best_cost[OVERALL, 0] == 0 and memory.best_cost[OVERALL, 1] == 0:
            return True
        candidates = scratch.exams[: _list_runners_violators(graph, strategy, now, memory, scratch)]
        if len(candidates) == 0:
            # Only fixed exams cost anything, and they do so in every timetable.
            return True
        if strategy.sample_size != EXHAUSTIVE:
            draw_sample(memory.generator, candidates, scratch)
            candidates = scratch.sample
        _step(graph, strategy, now, memory, candidates)
        if clock["idle"] >= strategy.idle_iterations:
            _end_run(graph, strategy, now, memory, scratch)
    return False


@kernel
def _list_runners_violators(
    graph: Graph, strategy: Strategy, now: Colouring, memory: Memory, scratch: Scratch
) -> int:
    hard_only = strategy.hard_first[memory.clock[0]["runner"]] and running_cost(graph, now)[0] > 0
    length = list_violators(graph, now, hard_only, scratch)
    if hard_only and length == 0:
        return list_violators(graph, now, not hard_only, scratch)
    return length


@kernel
def _step(
    graph: Graph, strategy: Strategy, now: Colouring, memory: Memory, candidates: Ints
) -> None:
    clock = memory.clock[0]
    exam, period = best_move(graph, now, memory, candidates)
    clock["iteration"] += 1
    clock["idle"] += 1
    if exam != NO_MOVE:
        move(graph, now, exam, period)
        least, most = strategy.tenure[clock["runner"], 0], strategy.tenure[clock["runner"], 1]
        tenure = least + random_below(memory.generator, most - least + 1)
        memory.tabu_until[exam] = clock["iteration"] + tenure
        if _keep_if_best(graph, now, memory):
            clock["idle"] = 0
            clock["improved_in_round"] = 1
    if strategy.shifting:
        shift_weights(strategy, now, memory)


@kernel
def _keep_if_best(graph: Graph, now: Colouring, memory: Memory) -> bool:
    cost = running_cost(graph, now)
    improved = False
    for row in (THIS_START, OVERALL):
        if cost < (memory.best_cost[row, 0], memory.best_cost[row, 1]):
            improved = True
            memory.best_cost[row, 0], memory.best_cost[row, 1] = cost
            for exam in range(len(now.period)):
                memory.best[row, exam] = now.period[exam]
    return improved


@kernel
def _end_run(
    graph: Graph, strategy: Strategy, now: Colouring, memory: Memory, scratch: Scratch
) -> None:
    """Hand the best timetable to the next runner, or start afresh where the paper would stop."""
    clock, runners = memory.clock[0], len(strategy.tenure)
    clock["runner"] = (clock["runner"] + 1) % runners
    if clock["runner"] == 0:
        if runners == 1 or not clock["improved_in_round"]:
            _start_afresh(graph, strategy, now, memory, scratch)
            return
        clock["improved_in_round"] = 0
    for exam in range(len(now.period)):
        if now.period[exam] != memory.best[THIS_START, exam]:
            move(graph, now, exam, memory.best[THIS_START, exam])
    _begin_run(strategy, memory)


@kernel
def _start_afresh(
    graph: Graph, strategy: Strategy, now: Colouring, memory: Memory, scratch: Scratch
) -> None:
    clock = memory.clock[0]
    clock["starts"] += 1
    clock["improved_in_round"] = 0
    greedy_start(graph, now, memory.generator, scratch.exams, scratch.periods)
    memory.best_cost[THIS_START, 0] = NO_COST_YET
    _keep_if_best(graph, now, memory)
    _begin_run(strategy, memory)


@kernel
def _begin_run(strategy: Strategy, memory: Memory) -> None:
    memory.clock[0]["idle"] = 0
    memory.tabu_until.fill(0)
    reset_weights(strategy, memory)
