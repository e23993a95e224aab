"""Collecting a timetable from a file's lines, each of which places one exam."""

from solver.errors import Findings, InputError, quoted, some_of
from solver.formats.names import Names
from solver.formats.values import whole_number
from solver.model.problem import Problem
from solver.model.timetable import Timetable


class Placements:
    def __init__(self, problem: Problem, first_period: int) -> None:
        self._exams = Names("exam", (exam.name for exam in problem.exams))
        self._first, self._last = first_period, first_period + len(problem.periods) - 1
        self._periods: dict[int, int] = {}

    def add(self, exam: str, period: str) -> int:
        """Place the exam, and return its period's position."""
        position = self._exams.find_unpadded(exam, "the problem")
        index = whole_number(period, "the period", self._first, self._last) - self._first
        if self._periods.setdefault(position, index) != index:
            raise InputError(f"exam {quoted(exam)} is in two periods. Keep one of its lines.")
        return index

    def timetable(self, file: str, findings: Findings) -> Timetable:
        findings.raise_faults()
        missing = [name for i, name in enumerate(self._exams.spellings) if i not in self._periods]
        if missing:
            raise InputError(f"{file}: exam {some_of(missing)} has no period. Add a line for each.")
        return Timetable(tuple(self._periods[exam] for exam in range(len(self._exams))))
