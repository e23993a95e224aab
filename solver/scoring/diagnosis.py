"""What a problem holds, and quick proofs that no timetable can keep all its hard rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from solver.errors import counted, some_of
from solver.model.problem import Problem
from solver.scoring.cliques import large_clique

MOST_OBSTACLES_OF_A_KIND = 10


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


def inspect_problem(problem: Problem) -> Inspection:
    """Count the problem's parts and look for obstacles. It needs no periods."""
    rivals = _rivals(problem)
    busiest = max((student.exams for student in problem.students), key=len, default=())
    clique = large_clique(rivals, busiest)
    return Inspection(
        exams=len(problem.exams),
        students=len(problem.students),
        enrolments=sum(problem.exam_sizes),
        periods=len(problem.periods),
        rules=len(problem.rules),
        least_periods=len(clique),
        warnings=list(problem.warnings),
        obstacles=_obstacles(problem, rivals, clique) if problem.periods else [],
    )


def _obstacles(problem: Problem, rivals: list[set[int]], clique: list[int]) -> list[str]:
    open_periods = _open_periods(problem)
    kinds = [_exams_with_no_period(problem, open_periods)]
    if problem.weights.clashes is None:
        kinds += [_too_few_periods(problem, clique), _fixed_clashes(problem, rivals, open_periods)]
    if problem.weights.seats is None:
        kinds.append(_too_few_seats(problem, open_periods))
    return [obstacle for kind in kinds for obstacle in islice(kind, MOST_OBSTACLES_OF_A_KIND)]


def _rivals(problem: Problem) -> list[set[int]]:
    rivals: list[set[int]] = [set() for _ in problem.exams]
    for exams in {student.exams for student in problem.students}:
        for exam in exams:
            rivals[exam].update(exams)
    return [others - {exam} for exam, others in enumerate(rivals)]


def _open_periods(problem: Problem) -> list[set[int]]:
    """For each exam, the periods that its duration and the hard rules leave."""
    open_periods = [
        {index for index, period in enumerate(problem.periods) if exam.fits(period)}
        for exam in problem.exams
    ]
    for rule in problem.rules:
        if rule.weight is None:
            against = set(problem.periods_against(rule))
            for exam in problem.exams_under(rule):
                open_periods[exam] -= against
    return open_periods


def _exams_with_no_period(problem: Problem, open_periods: list[set[int]]) -> Iterator[str]:
    for exam, periods in zip(problem.exams, open_periods, strict=True):
        if not any(map(exam.fits, problem.periods)):
            yield f"{exam.name} lasts {exam.minutes} minutes, longer than any period. Lengthen one."
        elif not periods:
            yield f"The hard rules leave {exam.name} no period. Drop one, or give it a weight."


def _too_few_periods(problem: Problem, clique: list[int]) -> Iterator[str]:
    if len(clique) > len(problem.periods):
        names = some_of((problem.exams[exam].name for exam in clique), most=30)
        yield (
            f"{len(clique)} exams all share students with each other, so they cannot fit in "
            f"{counted(len(problem.periods), 'period')}: {names}. "
            f"Use at least {len(clique)} periods."
        )


def _fixed_clashes(
    problem: Problem, rivals: list[set[int]], open_periods: list[set[int]]
) -> Iterator[str]:
    for exam, periods in enumerate(open_periods):
        for other in sorted(rivals[exam]) if len(periods) == 1 else ():
            if exam < other and open_periods[other] == periods:
                yield (
                    f"{problem.exams[exam].name} and {problem.exams[other].name} share students "
                    f"and can each sit only in period {min(periods) + 1}. Free one of them."
                )


def _too_few_seats(problem: Problem, open_periods: list[set[int]]) -> Iterator[str]:
    needed = sum(problem.exam_sizes)
    seats = [needed if limit is None else limit for limit in problem.period_seats]
    if needed > sum(seats):
        yield (
            f"The exams need {needed:,} seats in all, and the periods have {sum(seats):,}. "
            "Add seats or periods."
        )
    for exam, size, periods in zip(problem.exams, problem.exam_sizes, open_periods, strict=True):
        most = max((seats[period] for period in periods), default=size)
        if size > most:
            yield (
                f"{exam.name} has {size:,} students, and no period open to it has more than "
                f"{counted(most, 'seat')}. Add seats, or split the exam."
            )
