"""How many students sit in each period, and in each two periods."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import Problem
from solver.model.sittings import Sittings, by_agenda
from solver.rules.rooms import roomless_exams

Counts = NDArray[np.int64]


class StudentCounter:
    """Counts for many timetables of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Most students sit each exam once, in one period, and are counted in arrays.
        by_length = defaultdict[int, dict[tuple[int, ...], int]](dict)
        self._other_lists: dict[tuple[int, ...], int] = {}
        leaders, spans = problem.leaders, problem.spans
        unusual = {exam for exam, leader in enumerate(leaders) if leader != exam or spans[exam] > 1}
        unusual |= roomless_exams(problem)
        for (exams, _), students in by_agenda(problem).items():
            lists = by_length[len(exams)] if unusual.isdisjoint(exams) else self._other_lists
            lists[exams] = len(students)
        self._exam_lists = [
            np.repeat(list(lists), list(lists.values()), axis=0) for lists in by_length.values()
        ]

    def count(self, periods: Sequence[int]) -> tuple[Counts, Counts]:
        """The seats taken in each period, and how often someone has exams in each two periods."""
        width, by_exam = len(self._problem.periods), np.array(periods)
        present, pairs = np.zeros(width, np.int64), np.zeros((width, width), np.int64)
        for exam_lists in self._exam_lists:
            sat = by_exam[exam_lists]
            present += np.bincount(sat.ravel(), minlength=width)
            for later in range(1, sat.shape[1]):
                keys = sat[:, :later] * width + sat[:, later, None]
                pairs += np.bincount(keys.ravel(), minlength=pairs.size).reshape(pairs.shape)
        if self._other_lists:
            sittings, roomless = Sittings(self._problem, periods), roomless_exams(self._problem)
            for exams, students in self._other_lists.items():
                taken = [range(each.first, each.last + 1) for each in sittings.of(exams)]
                for each in sittings.of(exam for exam in exams if exam not in roomless):
                    present[each.first : each.last + 1] += students
                for pair in (pair for two in combinations(taken, 2) for pair in product(*two)):
                    pairs[pair] += students
        return present, pairs
