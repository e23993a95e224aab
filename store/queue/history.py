"""A run's curve of best cost over time, bounded in size however long the run."""

from typing import Any

MOST_POINTS = 240


def with_point(history: list[Any], seconds: float, *figures: int) -> list[Any]:
    """Points are `[seconds, violations, cost, common cost]`. The most crowded one gives way."""
    # A slice that is run again after a crash covers the same seconds again.
    points = [point for point in history if point[0] < round(seconds, 3)]
    points.append([round(seconds, 3), *figures])
    if len(points) > MOST_POINTS:
        inner = range(1, len(points) - 1)
        del points[min(inner, key=lambda index: points[index + 1][0] - points[index - 1][0])]
    return points
