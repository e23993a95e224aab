"""A search as a value that can be stepped, saved and restored."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from time import perf_counter
from typing import Self

import numpy as np

from solver.errors import InputError, StoredFormatError
from solver.formats.envelope import seal, unseal
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.search.arrays import Graph, build_graph
from solver.search.parameters import TabuParameters, TandemParameters
from solver.search.settings import Settings

CHECKPOINT_KIND, CHECKPOINT_VERSION = "examplan checkpoint", 1
# Kernels cannot read the clock, so they get bursts of iterations that last about this long.
BURST_SECONDS = 0.01


@dataclass(frozen=True)
class Progress:
    seconds: float
    iterations: int
    share: float  # of the budget, from 0 to 1
    done: bool


class Search:
    """With an iteration limit, the result depends on the problem and the settings alone.

    `on_compile` is called if the kernels have to be compiled first.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings | None = None,
        *,
        on_compile: Callable[[], None] = lambda: None,
    ) -> None:
        # Numba takes most of a second to load, and only a search needs it.
        from solver.search.kernels.compilation import announcing_compilation
        from solver.search.tabu import TabuEngine

        if not (problem.periods and problem.exams and problem.students):
            raise InputError("A search needs a problem with exams, students and periods.")
        self.settings = settings or Settings()
        graph = build_graph(problem)
        self._fingerprint = _fingerprint(graph)
        parameters = self.settings.engine_parameters()
        if not isinstance(parameters, TabuParameters | TandemParameters):
            parameters = TandemParameters()
        self._parameters = parameters
        with announcing_compilation(on_compile):
            self._engine = TabuEngine(graph, parameters, self.settings.seed)
        self._seconds = 0.0
        self._unbeatable = False
        self._burst = 1

    @property
    def best(self) -> Timetable:
        """The best timetable so far: fewest hard violations, then lowest cost."""
        return Timetable(self._engine.best)

    @property
    def progress(self) -> Progress:
        iterations = self._engine.iterations
        share = 1.0 if self._unbeatable else self.settings.share_spent(self._seconds, iterations)
        return Progress(self._seconds, iterations, share, done=share >= 1)

    def advance(self, seconds: float = 0.25, *, iterations: int | None = None) -> Progress:
        """Search for about `seconds`, or less if `iterations` or the budget are spent first."""
        until = self._seconds + seconds
        ends = [self.settings.iterations]
        ends.append(None if iterations is None else self._engine.iterations + iterations)
        while self._seconds < until and not self.progress.done:
            left = [end - self._engine.iterations for end in ends if end is not None]
            if (count := min([self._burst, *left])) <= 0:
                break
            self._run_burst(count)
        return self.progress

    def set_limits(self, seconds: float | None = None, iterations: int | None = None) -> None:
        """Replace the budget. Both limits count from the start of the search."""
        self.settings = replace(self.settings, seconds=seconds, iterations=iterations)

    def save(self) -> bytes:
        """A checkpoint that holds everything but the problem."""
        # Defaults are written out, so that a release with other defaults goes on the same way.
        engine = "tabu" if isinstance(self._parameters, TabuParameters) else "tandem"
        settings = replace(self.settings, engine=engine, parameters=asdict(self._parameters))
        body = {
            "problem": self._fingerprint,
            "settings": asdict(settings),
            "seconds": self._seconds,
            "unbeatable": self._unbeatable,
            "state": self._engine.state(),
        }
        return seal(CHECKPOINT_KIND, CHECKPOINT_VERSION, body)

    @classmethod
    def restore(cls, problem: Problem, checkpoint: bytes) -> Self:
        """Raises `StoredFormatError` if the checkpoint is damaged or for another problem."""
        body = unseal(CHECKPOINT_KIND, CHECKPOINT_VERSION, checkpoint)
        search = cls(problem, Settings(**body["settings"]))
        if body["problem"] != search._fingerprint:
            raise StoredFormatError("This checkpoint belongs to another problem.")
        search._engine.restore(body["state"])
        search._seconds, search._unbeatable = body["seconds"], body["unbeatable"]
        return search

    def _run_burst(self, count: int) -> None:
        began = perf_counter()
        self._unbeatable = self._engine.run(count)
        took = max(perf_counter() - began, 1e-9)
        self._seconds += took
        self._burst = max(1, min(2 * self._burst, int(count * BURST_SECONDS / took)))


def solve(
    problem: Problem,
    *,
    engine: str = "auto",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    parameters: Mapping[str, object] | None = None,
) -> Timetable:
    """Run a whole search and return its best timetable. The arguments are those of `Settings`."""
    search = Search(problem, Settings(engine, seconds, iterations, seed, parameters or {}))
    while not search.advance().done:
        pass
    return search.best


def _fingerprint(graph: Graph) -> str:
    """Part of the checkpoint format: a change to what is hashed needs a new version."""
    digest = hashlib.sha256()
    edges = (graph.edge_start, graph.neighbour, graph.shared)
    costs = (graph.pair_cost, graph.slot_cost, graph.is_hard, graph.price)
    for array in (*edges, *costs, graph.size, graph.seats, graph.allowed):
        digest.update(np.asarray(array, "<i8").tobytes())
    return digest.hexdigest()
