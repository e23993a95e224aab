"""The cost of days that are busier than others."""

from collections import Counter
from collections.abc import Sequence

from solver.costs.part import Part
from solver.model.problem import Problem


class LevelDays(Part):
    name, title = "level_days", "Crowded days"
    explanation = "each sitting of a student beyond the day's share of them all"

    def applies_to(self, problem: Problem) -> bool:
        return problem.weights.level_days > 0 and problem.periods[0].day is not None

    def shares(self, problem: Problem) -> dict[int | None, int]:
        """By day: all the enrolments, in proportion to its periods and rounded up."""
        enrolments, periods = sum(problem.exam_sizes), Counter(each.day for each in problem.periods)
        return {day: -(-enrolments * n // len(problem.periods)) for day, n in periods.items()}

    def amount(self, problem: Problem, periods: Sequence[int]) -> int:
        left = self.shares(problem)
        for size, period in zip(problem.exam_sizes, periods, strict=True):
            left[problem.periods[period].day] -= size
        return sum(max(0, -each) for each in left.values())


LEVEL_DAYS = LevelDays()
