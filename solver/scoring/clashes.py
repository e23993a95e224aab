"""Who clashes."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

from solver.model.problem import Problem
from solver.model.sittings import Sittings, overlap
from solver.model.timetable import Timetable


@dataclass(frozen=True)
class Clash:
    period: int  # from 1, as people count
    exams: tuple[str, str]
    students: tuple[str, ...]


def list_clashes(problem: Problem, timetable: Timetable) -> list[Clash]:
    """Each pair of exams that sit at once and share students, those with most first."""
    periods, affected = timetable.periods, defaultdict(list)
    sittings, has_spans = Sittings(problem, periods), max(problem.spans) > 1
    for student in problem.students:
        if has_spans or len({periods[exam] for exam in student.exams}) < len(student.exams):
            for one, other in combinations(sittings.of(student.exams), 2):
                if overlap(one, other):
                    first, second = sorted((one.exams[0], other.exams[0]))
                    affected[other.first, first, second].append(student.name)
    clashes = (
        Clash(period + 1, (problem.exams[a].name, problem.exams[b].name), tuple(students))
        for (period, a, b), students in affected.items()
    )
    return sorted(clashes, key=lambda clash: (-len(clash.students), clash.period, clash.exams))
