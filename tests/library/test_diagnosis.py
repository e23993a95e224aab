from itertools import combinations, product

import pytest
from hypothesis import given, settings

from solver import Timetable, inspect_problem
from solver.diagnosis import cliques
from solver.model.calendar import Period
from solver.model.rules import Rule
from solver.scoring.score import Scorer
from tests.support.problems import problem_of, problems, problems_with_policies

FIRST = Rule("only", (0,))


def link(kind, *exams):
    return Rule(kind, exams=exams)


def only(exam, period):
    return Rule("only", (period,), (exam,))


def ruled(*rules):
    return problem_of([0], [1], [2], [3], periods=3, rules=rules)


@pytest.mark.parametrize(
    ("problem", "obstacle"),
    [
        (problem_of([0, 1], [1, 2], [0, 2], periods=2), "E0, E1, E2. Use at least 3 periods"),
        (problem_of([0, 1], periods=2, rules=(FIRST,)), "E0 and E1 share students"),
        (problem_of([0], periods=2, rules=(FIRST, Rule("not", (0,)))), "leave E0 no period"),
        (problem_of([0], [0], periods=[Period(seats=1)] * 3), "E0 has 2 students"),
        (problem_of([0], [1], periods=[Period(seats=1)]), "need 2 seats in all"),
        (
            ruled(link("together", 0, 1), link("apart", 1, 0)),
            "together, but rule 2 (apart: E1, E0)",
        ),
        (
            ruled(link("order", 0, 1), link("together", 1, 2), link("next", 2, 0)),
            "circle: E1+E2 before E0 before E1+E2, by rule 3",
        ),
        (
            ruled(link("together", 0, 1), only(0, 0), only(1, 1)),
            "leave E0+E1 no period: rule 2 (only 1: E0), rule 3 (only 2: E1)",
        ),
        (ruled(link("order", 0, 1, 2), only(1, 0)), "rule 1 (order: E0, E1, E2)"),
        (ruled(link("order", 0, 1, 2, 3)), "No period is left for"),
        (
            problem_of([0, 1, 2], periods=4, rules=(Rule("at most", count=1, window=2),)),
            "hold only 2 exams for one student, but S0 must sit more",
        ),
        (
            problem_of([0], [1], periods=[Period(seats=1)] * 3, rules=(FIRST,)),
            "fixed in period 1 have 2 students for 1 seat: E0, E1",
        ),
    ],
)
def test_an_obstacle_is_named(problem, obstacle):
    (found,) = inspect_problem(problem).obstacles
    assert obstacle in found


@settings(max_examples=150)
@given(problems(4, 4) | problems_with_policies(most_exams=4, most_periods=4))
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
