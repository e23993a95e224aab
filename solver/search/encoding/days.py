"""Each day's share of the students, as arrays. Periods that have no days are all one day."""

from typing import NamedTuple

import numpy as np

from solver.costs.days import LEVEL_DAYS
from solver.model.problem import Problem
from solver.search.encoding.graph import Ints
from solver.search.encoding.nodes import Nodes


class DayShares(NamedTuple):
    of_period: Ints
    share: Ints  # by day
    students: Ints  # by node; an exam of several periods counts in its first
    price: int


def build_day_shares(problem: Problem, nodes: Nodes) -> DayShares:
    shares = LEVEL_DAYS.shares(problem)
    numbers = {day: number for number, day in enumerate(shares)}
    return DayShares(
        np.array([numbers[each.day] for each in problem.periods], np.int64),
        np.array(list(shares.values()), np.int64),
        np.bincount(nodes.of_exam, problem.exam_sizes, len(nodes)).astype(np.int64),
        problem.weights.level_days * LEVEL_DAYS.applies_to(problem),
    )
