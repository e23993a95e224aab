"""A run's curves of best and current cost over time, bounded in size however long the run."""

from typing import Any

MOST_POINTS = 240
CURRENT_COST = 4  # its place in a point


def with_point(history: list[Any], seconds: float, *figures: int | None) -> list[Any]:
    """Points are `[seconds, violations, cost, common cost, current cost]`.

    All but the last are of the best timetable so far. The current cost may be None, and the points
    of earlier releases end before it. The most crowded point gives way.
    """
    # A slice that is run again after a crash covers the same seconds again.
    points = [point for point in history if point[0] < round(seconds, 3)]
    points.append([round(seconds, 3), *figures])
    if len(points) > MOST_POINTS:
        inner = range(1, len(points) - 1)
        del points[min(inner, key=lambda index: points[index + 1][0] - points[index - 1][0])]
    return points


def current_cost(history: list[Any]) -> int | None:
    """Where the search was when it last reported, if it said."""
    last = history[-1] if history else ()
    return last[CURRENT_COST] if len(last) > CURRENT_COST else None
