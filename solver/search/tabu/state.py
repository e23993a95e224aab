"""The settings and the memory of a tabu search, in the shapes that kernels take."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import COMPONENTS, Floats, Graph, Ints

Periods = NDArray[np.uint32]

EXHAUSTIVE = 0
NO_COST_YET = np.iinfo(np.int64).max

# The rows of the kept timetables: the best of all, and the best since the last fresh start.
OVERALL, THIS_START = range(2)

CLOCK = np.dtype(
    [
        ("iteration", np.int64),
        ("idle", np.int64),  # iterations since this runner began or last improved
        ("runner", np.int64),
        ("improved_in_round", np.int64),
        ("starts", np.int64),
    ]
)


class Strategy(NamedTuple):
    """What sets one of the paper's algorithms apart from the other."""

    # By runner: the least and most tenure, and whether it takes HVL when that is not empty.
    tenure: Ints
    hard_first: NDArray[np.bool_]
    sample_size: int
    idle_iterations: int
    full_weight: Floats  # by component
    shifting: bool = False
    satisfied_iterations: int = 0
    violated_iterations: int = 0
    factor_min: float = 1.0
    factor_max: float = 1.0
    least_weight: float = 0.0


class Memory(NamedTuple):
    """With the current timetable, all that a checkpoint has to hold."""

    clock: NDArray[Any]  # one CLOCK record
    generator: NDArray[np.uint64]
    tabu_until: Ints
    weight: Floats
    streak: Ints  # by component: iterations violated in a row, or minus those satisfied
    best: Periods
    best_cost: Ints  # hard and soft, for each row of `best`


class Scratch(NamedTuple):
    exams: Ints
    periods: Ints
    sample: Ints
    influence: Floats


def fresh_memory(graph: Graph, seed: int) -> Memory:
    exams = len(graph.size)
    return Memory(
        clock=np.zeros(1, CLOCK),
        generator=np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64),
        tabu_until=np.zeros(exams, np.int64),
        weight=np.zeros(COMPONENTS),
        streak=np.zeros(COMPONENTS, np.int64),
        best=np.zeros((2, exams), np.uint32),
        best_cost=np.full((2, 2), NO_COST_YET),
    )


def fresh_scratch(graph: Graph, strategy: Strategy) -> Scratch:
    exams, periods = graph.allowed.shape
    return Scratch(
        exams=np.zeros(exams, np.int64),
        periods=np.zeros(periods, np.int64),
        sample=np.zeros(strategy.sample_size, np.int64),
        influence=np.zeros(exams),
    )
