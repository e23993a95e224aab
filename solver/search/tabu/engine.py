"""The paper's two algorithms (its 4.4) as engines."""

from typing import Any

import numpy as np

from solver.search.encoding.graph import Floats, Graph, student_loads
from solver.search.encoding.rooms import Seating
from solver.search.parameters import TabuParameters, TandemParameters
from solver.search.settings import Settings
from solver.search.tabu.colouring import Colouring, empty_colouring
from solver.search.tabu.kernels.loop import run_iterations
from solver.search.tabu.kernels.moves import recolour
from solver.search.tabu.state import (
    EXHAUSTIVE,
    NO_COST_YET,
    OVERALL,
    THIS_START,
    Memory,
    Strategy,
    fresh_memory,
    fresh_scratch,
)


def sampling_strategy(graph: Graph, parameters: TabuParameters) -> Strategy:
    """One runner that samples VL, with fixed weights."""
    return Strategy(
        tenure=np.array([[parameters.tenure_min, parameters.tenure_max]]),
        hard_first=np.array([False]),
        sample_size=parameters.sample_size,
        idle_iterations=parameters.idle_iterations,
        full_weight=_full_weights(graph, parameters.hard_weight),
    )


def tandem_strategy(graph: Graph, parameters: TandemParameters) -> Strategy:
    """Two exhaustive runners with shifting penalties: one on VL, one on HVL and then VL."""
    return Strategy(
        tenure=np.array(
            [
                [parameters.first_tenure_min, parameters.first_tenure_max],
                [parameters.second_tenure_min, parameters.second_tenure_max],
            ]
        ),
        hard_first=np.array([False, True]),
        sample_size=EXHAUSTIVE,
        idle_iterations=parameters.idle_iterations,
        full_weight=_full_weights(graph, parameters.hard_weight),
        shifting=True,
        satisfied_iterations=parameters.satisfied_iterations,
        violated_iterations=parameters.violated_iterations,
        factor_min=float(parameters.factor_min),
        factor_max=float(parameters.factor_max),
        least_weight=float(parameters.least_weight),
    )


def _full_weights(graph: Graph, hard_weight: int) -> Floats:
    """By default one hard violation outweighs all that a move could save in soft cost."""
    most_shared = student_loads(graph).max()
    most_saved = [most_shared, graph.size.max(), most_shared * graph.pair_cost.max()]
    dominant = graph.price @ np.array([*most_saved, graph.slot_cost.max()], float) + 1
    return np.where(graph.is_hard, hard_weight or dominant, graph.price).astype(float)


class TabuEngine:
    """An `Engine` that gives no rooms, searches alone and needs no budget."""

    best_seating: Seating = ()
    shared_best = None

    def __init__(
        self, graph: Graph, parameters: TabuParameters | TandemParameters, seed: int
    ) -> None:
        self.graph = graph
        self.strategy = (
            sampling_strategy(graph, parameters)
            if isinstance(parameters, TabuParameters)
            else tandem_strategy(graph, parameters)
        )
        self.now = empty_colouring(graph)
        self.memory = fresh_memory(graph, seed)
        self._scratch = fresh_scratch(graph, self.strategy)
        # Loads both kernels, so that compiling never counts as search time.
        self._iterate(0)
        recolour(graph, self.now, self.now.period.copy())

    @property
    def iterations(self) -> int:
        return int(self.memory.clock[0]["iteration"])

    @property
    def best(self) -> tuple[int, ...]:
        return tuple(self.memory.best[OVERALL].tolist())

    @property
    def best_rank(self) -> tuple[float, float]:
        hard, cost = self.memory.best_cost[OVERALL].tolist()
        return hard, cost

    @property
    def current_cost(self) -> float:
        return float(self.graph.price @ self.now.amount)

    def receive(self, shared_best: dict[str, Any]) -> None:
        """The paper's algorithms take nothing from others."""

    def adopt(self, periods: tuple[int, ...], seating: Seating = ()) -> None:
        _start_from(self.graph, self.now, self.memory, periods)

    def start_from(self, periods: tuple[int, ...], seating: Seating) -> None:
        unplaced, pairs = len(self.graph.seats), zip(periods, self.best, strict=True)
        self.adopt(tuple(own if given == unplaced else given for given, own in pairs))

    def run(self, iterations: int, settings: Settings, seconds: float) -> bool:
        return self._iterate(iterations)

    def conclude(self) -> None:
        """Its best is up to date after every iteration."""

    def _iterate(self, iterations: int) -> bool:
        return run_iterations(
            self.graph, self.strategy, self.now, self.memory, self._scratch, iterations
        )

    def state(self) -> dict[str, Any]:
        arrays = {"period": self.now.period, **self.memory._asdict()}
        return {name: array.tolist() for name, array in arrays.items()}

    def restore(self, state: dict[str, Any]) -> None:
        recolour(self.graph, self.now, np.array(state["period"], np.uint32))
        for name, array in self.memory._asdict().items():
            values = list(map(tuple, state[name])) if array.dtype.names else state[name]
            array[:] = np.array(values, array.dtype)

    def restore_timetables(self, state: dict[str, Any]) -> None:
        self.restore(state)
        self.memory.best_cost[:] = NO_COST_YET
        self.adopt(self.best)


def polish(graph: Graph, periods: tuple[int, ...], seed: int, iterations: int) -> tuple[int, ...]:
    """The best timetable that a short `tandem` search finds from this one."""
    strategy = tandem_strategy(graph, TandemParameters())._replace(shifting=False)
    now, memory = empty_colouring(graph), fresh_memory(graph, seed)
    memory.clock["starts"], memory.weight[:] = 1, strategy.full_weight
    _start_from(graph, now, memory, periods)
    run_iterations(graph, strategy, now, memory, fresh_scratch(graph, strategy), iterations)
    return tuple(memory.best[OVERALL].tolist())


def _start_from(graph: Graph, now: Colouring, memory: Memory, periods: tuple[int, ...]) -> None:
    recolour(graph, now, np.array(periods, np.uint32))
    cost = graph.is_hard @ now.amount, graph.price @ now.amount
    for row in (OVERALL, THIS_START):
        if row == THIS_START or cost < tuple(memory.best_cost[row]):
            memory.best[row], memory.best_cost[row] = periods, cost
