"""The exams around a timetable's violations."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.rules.pairs import PairRule
from solver.rules.registry import rules_of_shape
from solver.scoring.report import report

# A hard rule ties two exams as closely as sharing students with so many others.
TIE_OF_A_RULE = 5


def exams_at_fault(problem: Problem, timetable: Timetable) -> set[int]:
    position = {exam.name: index for index, exam in enumerate(problem.exams)}
    hard = (finding for finding in report(problem, timetable).findings if finding.is_hard)
    return {position[name] for finding in hard for case in finding.cases for name in case.exams}


def nearest_first(problem: Problem, timetable: Timetable, at_fault: set[int]) -> Iterator[int]:
    """Every exam, from those at fault. The next is the one most tied to those before it."""
    ties, closeness = _ties(problem), np.zeros(len(problem.exams))
    if any(seats is not None for seats in problem.period_seats):
        closeness += np.isin(timetable.periods, [timetable.periods[exam] for exam in at_fault])
    closeness[sorted(at_fault)] += 2.0**40
    for _ in problem.exams:
        yield (exam := int(closeness.argmax()))
        closeness[exam] = -np.inf
        closeness[list(ties[exam])] += list(ties[exam].values())


def _ties(problem: Problem) -> defaultdict[int, Counter[int]]:
    rivals = defaultdict[int, set[int]](set)
    for exams in {student.exams for student in problem.students}:
        for exam in exams:
            rivals[exam].update(exams)
    ties = defaultdict(Counter, {exam: Counter(its) for exam, its in rivals.items()})
    pairs = [(first, second) for _, first, second in problem.staff_pairs]
    for _, rule, kind in rules_of_shape(problem, PairRule):
        if rule.weight is None:
            pairs += kind.pairs(problem, rule)
    for first, second in pairs:
        ties[first][second] += TIE_OF_A_RULE
        ties[second][first] += TIE_OF_A_RULE
    return ties
