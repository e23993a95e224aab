"""What a problem holds, and what makes it impossible."""

from dataclasses import dataclass

from solver.diagnosis.obstacles import Diagnosis
from solver.model.problem import Problem


@dataclass(frozen=True)
class Inspection:
    """No obstacles is no promise: the proofs are quick, not complete."""

    exams: int
    students: int
    enrolments: int
    periods: int
    rules: int
    least_periods: int
    warnings: list[str]
    obstacles: list[str]
    rooms: int = 0


def inspect_problem(problem: Problem) -> Inspection:
    """Count the problem's parts and look for obstacles. It needs no periods."""
    diagnosis = Diagnosis(problem)
    return Inspection(
        exams=len(problem.exams),
        students=len(problem.students),
        enrolments=sum(problem.exam_sizes),
        periods=len(problem.periods),
        rules=len(problem.rules),
        least_periods=diagnosis.least_periods,
        warnings=list(problem.warnings),
        obstacles=diagnosis.obstacles(),
        rooms=len(problem.rooms),
    )
