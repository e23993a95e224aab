"""Telling a difference from the noise between seeds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from math import cos, pi, sin, sqrt, tan
from statistics import fmean

# The chance that one figure of any question seems to differ by luck. It is far below the usual
# 5%, because each question has several figures, and is looked at again after every search.
FALSE_ALARMS = 0.002
BOUND_RISK = 0.05
# The noise of other questions counts for at most so many searches of a question's own.
MOST_BORROWED = 8
# Those whose mean lies within this share of the baseline's are taken to be about as noisy.
ALIKE = 0.25
# Figures are whole numbers, so even a few equal ones do not show that there is no noise.
LEAST_VARIANCE = 0.25
MOST_FREEDOM = 100

Sample = Sequence[float]


@dataclass(frozen=True)
class Difference:
    baseline: float
    change: float
    margin: float  # of the change, with 95% confidence
    is_real: bool

    @property
    def at_most(self) -> float:
        return abs(self.change) + self.margin


def compare(baseline: Sample, sample: Sample, others: Iterable[Sample], tests: int) -> Difference:
    """Welch's interval, with Bonferroni's allowance for so many `tests`.

    A few seeds say little of their own noise, so each variance is moderated by that of `others`,
    but never lowered.
    """
    mean = fmean(baseline)
    alike = [each for each in others if each and abs(fmean(each) - mean) <= ALIKE * abs(mean)]
    pool = (baseline, *alike)
    pooled_freedom = sum(len(each) - 1 for each in pool)
    pooled = sum(map(_squares, pool)) / max(1, pooled_freedom)
    borrowed = min(MOST_BORROWED, pooled_freedom)
    # Counts vary more as they grow.
    expected = pooled * max(1, fmean(sample) / mean) if mean > 0 else pooled
    parts = [_variance(baseline, pooled, borrowed), _variance(sample, expected, borrowed)]
    variance = sum(part for part, _ in parts)
    freedom = int(variance**2 / sum(part**2 / its for part, its in parts))
    freedom = max(1, min(freedom, pooled_freedom + len(sample) - 1, MOST_FREEDOM))
    change, error = fmean(sample) - mean, sqrt(variance)
    is_real = abs(change) > error * t_quantile(FALSE_ALARMS / tests, freedom)
    return Difference(mean, change, error * t_quantile(BOUND_RISK, freedom), is_real)


def _squares(sample: Sample) -> float:
    mean = fmean(sample)
    return sum((value - mean) ** 2 for value in sample)


def _variance(sample: Sample, expected: float, borrowed: int) -> tuple[float, float]:
    """Of its mean, with the degrees of freedom."""
    own_freedom, squares = len(sample) - 1, _squares(sample)
    own = squares / max(1, own_freedom)
    moderated = (borrowed * expected + squares) / max(1, borrowed + own_freedom)
    # The more its own noise exceeds the others', the less theirs says of it.
    trust = min(1, max(expected, LEAST_VARIANCE) / max(own, LEAST_VARIANCE))
    return max(own, moderated, LEAST_VARIANCE) / len(sample), max(1, own_freedom + trust * borrowed)


@cache
def t_quantile(risk: float, freedom: int) -> float:
    """What Student's t exceeds, on either side, with that chance."""
    low, high = 0.0, pi / 2
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if _within(middle, freedom) < 1 - risk else (low, middle)
    return sqrt(freedom) * tan(high)


def _within(angle: float, freedom: int) -> float:
    """Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    is_odd = freedom % 2
    total, term = 0.0, cos(angle) if is_odd else 1.0
    for step in range(is_odd + 1, freedom, 2):
        total += term
        term *= cos(angle) ** 2 * step / (step + 1)
    return 2 / pi * (angle + sin(angle) * total) if is_odd else sin(angle) * total
