from itertools import combinations, product

import pytest
from hypothesis import given

from solver import Timetable, inspect_problem
from solver.model.calendar import Period
from solver.model.rules import PeriodRule
from solver.scoring import cliques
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


@given(problems())
def test_the_clique_is_the_largest(problem):
    pairs = {pair for student in problem.students for pair in combinations(student.exams, 2)}
    exams = range(len(problem.exams))
    sizes = (
        size + 1
        for size in exams
        if any(pairs.issuperset(combinations(each, 2)) for each in combinations(exams, size + 1))
    )
    assert inspect_problem(problem).least_periods == max(sizes)


def test_a_clique_search_that_runs_out_of_steps_still_gives_a_clique(monkeypatch):
    monkeypatch.setattr(cliques, "MOST_STEPS", 100)
    rivals = [set(range(60)) - {exam, exam ^ 1} for exam in range(60)]
    found = cliques.large_clique(rivals)
    assert 2 < len(found) < 30
    assert all(second in rivals[first] for first, second in combinations(found, 2))
