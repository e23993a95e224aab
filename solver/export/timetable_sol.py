"""Toronto `.sol` timetables: `exam period` on each line, periods from 0."""

from solver.model.problem import Problem
from solver.model.timetable import Timetable


def write_sol(problem: Problem, timetable: Timetable) -> bytes:
    placed = zip(problem.exams, timetable.periods, strict=True)
    return "".join(f"{exam.name} {period}\n" for exam, period in placed).encode()
