"""One engine with its own clock. A search has one job, or several that share their best."""

from time import perf_counter
from typing import Any

from solver.limits import MOST_COUNT
from solver.search.auto.engine import AutoEngine
from solver.search.encoding.graph import Graph
from solver.search.encoding.links import LinkConstraints
from solver.search.encoding.origin import OriginPenalty
from solver.search.encoding.rooms import RoomTables, Seating
from solver.search.parameters import TabuParameters, TandemParameters
from solver.search.settings import Settings
from solver.search.tabu.engine import TabuEngine

# Kernels cannot read the clock, so they get bursts of iterations that last about this long.
BURST_SECONDS = 0.01


class Job:
    def __init__(
        self,
        graph: Graph,
        links: LinkConstraints | None,
        room_tables: RoomTables | None,
        origin_penalty: OriginPenalty | None,
        settings: Settings,
    ) -> None:
        parameters = settings.engine_parameters()
        self.engine: AutoEngine | TabuEngine = (
            TabuEngine(graph, parameters, settings.seed)
            if isinstance(parameters, TabuParameters | TandemParameters)
            else AutoEngine(graph, settings.seed, links, room_tables, origin_penalty)
        )
        self.seconds = 0.0
        self.is_unbeatable = False
        self._burst = 1

    @property
    def shared_best(self) -> dict[str, Any] | None:
        """What other jobs should know. The paper's engines search alone."""
        return self.engine.shared_best if isinstance(self.engine, AutoEngine) else None

    @property
    def best_seating(self) -> Seating:
        """The paper's engines give no rooms."""
        return self.engine.best_seating if isinstance(self.engine, AutoEngine) else ()

    def adopt(self, periods: tuple[int, ...], seating: Seating) -> None:
        if isinstance(self.engine, AutoEngine):
            self.engine.adopt(periods, seating)
        else:
            self.engine.adopt(periods)

    def start_from(self, periods: tuple[int, ...], seating: Seating, past_the_end: int) -> None:
        if isinstance(self.engine, AutoEngine):
            self.engine.start_from(periods, seating)
        else:
            pairs = zip(periods, self.engine.best, strict=True)
            self.engine.adopt(
                tuple(
                    own if origin_period == past_the_end else origin_period
                    for origin_period, own in pairs
                )
            )

    def receive(self, shared_best: dict[str, Any]) -> None:
        if isinstance(self.engine, AutoEngine):
            self.engine.receive(shared_best)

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
        if isinstance(self.engine, AutoEngine) and self.share(settings) >= 1:
            self.engine.conclude()

    def state(self) -> dict[str, Any]:
        own = {"seconds": self.seconds, "unbeatable": self.is_unbeatable}
        return own | {"engine": self.engine.state()}

    def restore(self, state: dict[str, Any], *, lacks_rooms: bool) -> None:
        self.seconds = state["seconds"]
        if lacks_rooms and isinstance(self.engine, AutoEngine):
            self.engine.restore_periods(state["engine"])
        else:
            self.is_unbeatable = state["unbeatable"]
            self.engine.restore(state["engine"])

    def _run_burst(self, settings: Settings, count: int) -> None:
        began = perf_counter()
        if isinstance(self.engine, AutoEngine):
            self.is_unbeatable = self.engine.run(count, settings, self.seconds)
        else:
            self.is_unbeatable = self.engine.run(count)
        took = max(perf_counter() - began, 1e-9)
        self.seconds += took
        self._burst = max(1, min(2 * self._burst, int(count * BURST_SECONDS / took)))
