"""Who clashes."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

from solver.model.problem import Problem
from solver.model.timetable import Timetable


@dataclass(frozen=True)
class Clash:
    period: int  # from 1, as people count
    exams: tuple[str, str]
    students: tuple[str, ...]


def list_clashes(problem: Problem, timetable: Timetable) -> list[Clash]:
    """Each pair of exams that sit at once and share students, those with most first."""
    periods, affected = timetable.periods, defaultdict(list)
    for student in problem.students:
        if len({periods[exam] for exam in student.exams}) < len(student.exams):
            for first, second in combinations(student.exams, 2):
                if periods[first] == periods[second]:
                    affected[first, second].append(student.name)
    clashes = (
        Clash(periods[a] + 1, (problem.exams[a].name, problem.exams[b].name), tuple(students))
        for (a, b), students in affected.items()
    )
    return sorted(clashes, key=lambda clash: (-len(clash.students), clash.period, clash.exams))
