"""What the search places in periods.

Exams that must sit together are one node. One that spans periods has a further node for each.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.model.problem import Problem
from solver.model.timetable import Timetable


class Nodes:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._leaders, self.of_exam = np.unique(problem.leaders, return_inverse=True)
        spans = np.ones(len(self._leaders), np.int64)
        np.maximum.at(spans, self.of_exam, problem.spans)
        parts = [(head, 0) for head in range(len(spans))]
        parts += [(head, offset) for head, span in enumerate(spans) for offset in range(1, span)]
        # Each node sits `offset` periods after its `head`.
        self.head, self.offset = np.array(parts, np.int64).T.copy()
        self._by_part = {part: node for node, part in enumerate(parts)}

    def __len__(self) -> int:
        return len(self.head)

    def of_each_student(self, without: frozenset[int] = frozenset()) -> Iterable[tuple[int, ...]]:
        """Those of all their exams but the ones to go `without`."""
        problem = self._problem
        if len(self) == len(self._leaders) == len(problem.exams) and not without:
            return (student.exams for student in problem.students)
        taken = [
            [self._by_part[head, offset] for offset in range(span)]
            for head, span in zip(self.of_exam.tolist(), problem.spans, strict=True)
        ]
        return (
            tuple({node for exam in student.exams if exam not in without for node in taken[exam]})
            for student in problem.students
        )

    def timetable(self, periods: Sequence[int]) -> Timetable:
        return Timetable(tuple(np.array(periods)[self.of_exam].tolist()))

    def periods(self, timetable: Timetable) -> tuple[int, ...]:
        return tuple((np.array(timetable.periods)[self._leaders][self.head] + self.offset).tolist())
