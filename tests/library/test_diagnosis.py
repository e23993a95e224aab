from itertools import product

import pytest
from hypothesis import given

from solver import Timetable, inspect_problem
from solver.model.calendar import Period
from solver.model.rules import PeriodRule
from solver.scoring.score import Scorer
from tests.support.problems import problem_of, problems

FIRST = PeriodRule("only", (0,))


@pytest.mark.parametrize(
    ("problem", "obstacle"),
    [
        (problem_of([0, 1], [1, 2], [0, 2], periods=2), "E0, E1, E2. Use at least 3 periods"),
        (problem_of([0, 1], periods=2, rules=(FIRST,)), "E0 and E1 share students"),
        (problem_of([0], periods=2, rules=(FIRST, PeriodRule("not", (0,)))), "leave E0 no period"),
        (problem_of([0], [0], periods=[Period(seats=1)] * 3), "E0 has 2 students"),
        (problem_of([0], [1], periods=[Period(seats=1)]), "need 2 seats in all"),
    ],
)
def test_an_obstacle_is_named(problem, obstacle):
    (found,) = inspect_problem(problem).obstacles
    assert obstacle in found


@given(problems().filter(lambda problem: len(problem.periods) ** len(problem.exams) < 300))
def test_an_obstacle_is_a_proof(problem):
    scorer, choices = Scorer(problem), [range(len(problem.periods))] * len(problem.exams)
    is_possible = any(scorer.score(Timetable(each)).feasible for each in product(*choices))
    assert not (is_possible and inspect_problem(problem).obstacles)
