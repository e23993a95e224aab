"""Who clashes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from solver.model.checks import check_timetable
from solver.model.problem import Problem
from solver.model.sittings import Sittings, by_agenda, overlap
from solver.model.timetable import Timetable


@dataclass(frozen=True)
class Clash:
    period: int  # from 1, as people count
    exams: tuple[str, str]
    students: tuple[str, ...]


def list_clashes(problem: Problem, timetable: Timetable) -> list[Clash]:
    """Each pair of exams that sit at once and share students, those with most first."""
    check_timetable(problem, timetable)
    clashes = (
        Clash(
            timetable.periods[later] + 1,
            (problem.exams[min(earlier, later)].name, problem.exams[max(earlier, later)].name),
            tuple(students),
        )
        for (earlier, later), students in clashing_students(problem, timetable.periods).items()
    )
    return sorted(clashes, key=lambda clash: (-len(clash.students), clash.period, clash.exams))


def clashing_students(problem: Problem, periods: Sequence[int]) -> dict[tuple[int, ...], list[str]]:
    """By the two exams, in order of time."""
    sittings, has_spans = Sittings(problem, periods), max(problem.spans, default=1) > 1
    affected = defaultdict[tuple[int, ...], list[int]](list)
    for (exams, _), students in by_agenda(problem).items():
        if has_spans or len({periods[exam] for exam in exams}) < len(exams):
            for one, other in combinations(sittings.of(exams), 2):
                if overlap(one, other):
                    affected[one.exams[0], other.exams[0]] += students
    return {exams: problem.student_names(sorted(its)) for exams, its in affected.items()}
