"""Costs that each exam pays for the periods that it takes."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from solver.costs.part import Part
from solver.model.calendar import Period
from solver.model.problem import Problem


class PeriodCost(Part, ABC):
    """It is never hard. The search reads it as a table by exam and period."""

    @abstractmethod
    def applies_to(self, problem: Problem) -> bool:
        """Whether the problem's scores have this part."""

    @abstractmethod
    def amount(self, periods: Sequence[Period]) -> int:
        """What an exam that takes these periods adds, before the weight."""

    def name_in(self, problem: Problem) -> str:
        return self.name


class PeriodPenalty(PeriodCost):
    name, title = "periods", "Unpopular periods"
    explanation = "the period's penalty for each exam in it"
    itc2007_name = "period_penalty"

    def applies_to(self, problem: Problem) -> bool:
        return any(period.penalty for period in problem.periods)

    def amount(self, periods: Sequence[Period]) -> int:
        return sum(period.penalty for period in periods)

    def name_in(self, problem: Problem) -> str:
        return self.itc2007_name if problem.is_itc2007 else self.name
