"""How much of a budget is spent, where the limits may change on the way."""

from dataclasses import dataclass
from math import inf
from typing import Self

from solver.search.settings import Settings


@dataclass(frozen=True)
class Pacing:
    """A new limit stretches or squeezes what is left, so `spent` never jumps or goes back."""

    spent: float = 0.0
    # When `spent` was last worked out; None before that, or where there is no such limit.
    iterations: int | None = None
    seconds: float | None = None

    def advanced(self, settings: Settings, iterations: int, seconds: float) -> Self:
        of_the_rest = max(
            _share(self.iterations, iterations, settings.iterations),
            _share(self.seconds, seconds, settings.seconds),
        )
        spent = 1 - (1 - self.spent) * (1 - of_the_rest)
        return type(self)(spent, iterations, seconds if settings.seconds else None)

    def whole_budget(self, settings: Settings, iterations: int, seconds: float) -> float:
        """In iterations, at the pace so far."""
        by_time = (settings.seconds or inf) * iterations / max(seconds, 1e-9)
        left = min(settings.iterations or inf, by_time) - iterations
        return max(0.0, left) / max(1 - self.spent, 1e-9)


def _share(before: float | None, now: float, limit: float | None) -> float:
    if limit is None or before is None:
        return 0.0
    return max(0.0, now - before) / (limit - before) if limit > max(now, before) else 1.0
