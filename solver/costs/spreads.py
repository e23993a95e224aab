"""What one student pays for two exams, by the periods that they sit in (the paper's 2.2)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from solver.model.calendar import Period
from solver.model.problem import Problem

PROXIMITY_COSTS = {1: 16, 2: 8, 3: 4, 4: 2, 5: 1}
COSTS_BY_HOURS_OF_REST = ((3, 16), (12, 8), (20, 4), (36, 2), (60, 1))


def _proximity(earlier: Period, later: Period, distance: int) -> int:
    return PROXIMITY_COSTS.get(distance, 0)


def _adjacent(earlier: Period, later: Period, distance: int) -> int:
    return int(distance == 1)


def _same_day(earlier: Period, later: Period, distance: int) -> int:
    return int(distance == 1 and earlier.day == later.day)


def _later_that_day(earlier: Period, later: Period, distance: int) -> int:
    return int(distance > 1 and earlier.day == later.day)


def _overnight(earlier: Period, later: Period, distance: int) -> int:
    if distance != 1 or earlier.day is None or later.day is None:
        return 0
    return {0: 3, 1: 1}.get(later.day - earlier.day, 0)


def _lunch(earlier: Period, later: Period, distance: int) -> int:
    if distance != 1 or earlier.day != later.day:
        return 0
    return 3 if earlier.morning == later.morning else 1


def _calendar(earlier: Period, later: Period, distance: int) -> int:
    if earlier.end is None or later.start is None:
        return 0
    rest = (later.start - earlier.end) / timedelta(hours=1)
    return next((cost for hours, cost in COSTS_BY_HOURS_OF_REST if rest < hours), 0)


def _on_a_steady_clock(problem: Problem) -> list[Period]:
    """The periods as they would start if the clocks did not change during the season."""
    first = problem.periods[0].start if problem.periods else None
    return [
        replace(period, start=first and first + timedelta(minutes=minute))
        for period, minute in zip(problem.periods, problem.start_minutes, strict=True)
    ]


@dataclass(frozen=True)
class Spread:
    cost: Callable[[Period, Period, int], int]
    needs: Literal["days", "dates"] | None
    title: str
    explanation: str
    ends_at_gap: bool = False

    def table(self, problem: Problem) -> NDArray[np.int64]:
        """The symmetric table of costs by pair of periods, with 0 on the diagonal."""
        periods, gap = _on_a_steady_clock(problem), problem.weights.spread_gap
        upper = np.zeros((len(periods), len(periods)), np.int64)
        for second, later in enumerate(periods):
            for first, earlier in enumerate(periods[:second]):
                upper[first, second] = self.cost(earlier, later, second - first)
        if self.ends_at_gap:
            upper = np.tril(upper, min(gap, len(periods)))
        return upper + upper.T


SPREADS = {
    "proximity": Spread(
        _proximity,
        None,
        "Exams close together",
        "16, 8, 4, 2 or 1 for a student's two exams that are 1 to 5 periods apart",
    ),
    "adjacent": Spread(
        _adjacent,
        None,
        "Exams in consecutive periods",
        "1 for a student's two exams in consecutive periods, even over a night",
    ),
    "same-day": Spread(
        _same_day,
        "days",
        "Exams back to back on one day",
        "1 for a student's two exams in consecutive periods of one day",
    ),
    "overnight": Spread(
        _overnight,
        "days",
        "Exams back to back or overnight",
        "3 for a student's consecutive exams on one day, 1 when a night lies between",
    ),
    "lunch": Spread(
        _lunch,
        "days",
        "Exams back to back, less across lunch",
        "3 for a student's consecutive exams on one day, 1 when lunch lies between",
    ),
    "calendar": Spread(
        _calendar,
        "dates",
        "Short rests between exams",
        "16, 8, 4, 2 or 1 for a student's two exams under 3, 12, 20, 36 or 60 hours apart",
    ),
    "two_in_a_row": Spread(
        _same_day,
        "days",
        "Two exams in a row",
        "1 for a student's two exams in consecutive periods of one day",
    ),
    "two_in_a_day": Spread(
        _later_that_day,
        "days",
        "Two exams in a day",
        "1 for a student's two exams on one day, but not in a row",
    ),
    "period_spread": Spread(
        lambda *_: 1,
        None,
        "Exams within a few periods",
        "1 for a student's two exams that are no more than the gap apart",
        ends_at_gap=True,
    ),
}
