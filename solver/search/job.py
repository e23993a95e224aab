"""One engine with its own clock. A search has one job, or several that share their best."""

from time import perf_counter
from typing import Any

from solver.limits import MOST_COUNT
from solver.search.auto.engine import AutoEngine
from solver.search.encoding.encoded import EncodedProblem
from solver.search.engine import Engine
from solver.search.parameters import TabuParameters, TandemParameters
from solver.search.settings import Settings
from solver.search.tabu.engine import TabuEngine

# Kernels cannot read the clock, so they get bursts of iterations that last about this long.
BURST_SECONDS = 0.01


def make_engine(encoded: EncodedProblem, settings: Settings) -> Engine:
    parameters = settings.engine_parameters()
    if isinstance(parameters, TabuParameters | TandemParameters):
        return TabuEngine(encoded.graph, parameters, settings.seed)
    return AutoEngine(encoded, settings.seed)


class Job:
    def __init__(self, encoded: EncodedProblem, settings: Settings) -> None:
        self.engine = make_engine(encoded, settings)
        self.seconds = 0.0
        self.is_unbeatable = False
        self._burst = 1

    def share(self, settings: Settings) -> float:
        spent = settings.share_spent(self.seconds, self.engine.iterations)
        return 1.0 if self.is_unbeatable else spent

    def advance(self, settings: Settings, seconds: float, last_iteration: int) -> None:
        """Until `seconds` have passed, or `last_iteration` or the budget's end is reached."""
        until, last = self.seconds + seconds, min(last_iteration, settings.iterations or MOST_COUNT)
        while self.seconds < until and self.engine.iterations < last and self.share(settings) < 1:
            self._run_burst(settings, min(self._burst, last - self.engine.iterations))
        self.conclude_if_spent(settings)

    def conclude_if_spent(self, settings: Settings) -> None:
        if self.share(settings) >= 1:
            self.engine.conclude()

    def state(self) -> dict[str, Any]:
        own = {"seconds": self.seconds, "unbeatable": self.is_unbeatable}
        return own | {"engine": self.engine.state()}

    def restore(self, state: dict[str, Any], *, is_exact: bool) -> None:
        self.seconds = state["seconds"]
        if is_exact:
            self.is_unbeatable = state["unbeatable"]
            self.engine.restore(state["engine"])
        else:
            self.engine.restore_timetables(state["engine"])

    def _run_burst(self, settings: Settings, count: int) -> None:
        began = perf_counter()
        self.is_unbeatable = self.engine.run(count, settings, self.seconds)
        took = max(perf_counter() - began, 1e-9)
        self.seconds += took
        self._burst = max(1, min(2 * self._burst, int(count * BURST_SECONDS / took)))
