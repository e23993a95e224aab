"""How long the exact solver may work."""

from collections.abc import Callable
from time import monotonic

from solver.read.cells.values import search_seconds
from solver.search.engine import reads_graph_only
from solver.search.settings import Settings

LEAST_SECONDS, MOST_SECONDS, SHARE_OF_SEARCH = 5.0, 60.0, 0.25


class GaveUpError(Exception):
    """A model would take too long to build, or too much memory."""


class Budget:
    """A repeatable one never reads the clock, but counts what the work done usually takes."""

    def __init__(
        self,
        seconds: float,
        *,
        is_repeatable: bool = False,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        self.seconds, self.is_repeatable, self.should_stop = seconds, is_repeatable, should_stop
        self._began, self._counted = monotonic(), 0.0

    @property
    def spent(self) -> float:
        return self._counted if self.is_repeatable else monotonic() - self._began

    def count(self, seconds: float) -> None:
        self._counted += seconds

    def is_past(self, moment: float) -> bool:
        return self.spent >= moment or self.should_stop()


def usual_seconds(settings: Settings) -> float:
    """After a search with these settings. The paper's engines are left to their own results."""
    if reads_graph_only(settings.engine):
        return 0
    return min(MOST_SECONDS, max(LEAST_SECONDS, SHARE_OF_SEARCH * (settings.seconds or 0)))


def read_proof_time(text: str) -> float:
    """As a search's time, but it may be 0."""
    return 0 if text.strip().lower() in ("0", "0s", "off") else search_seconds(text)
