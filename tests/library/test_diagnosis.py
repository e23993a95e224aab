from dataclasses import replace
from itertools import combinations, product

import pytest
from hypothesis import given

from solver import Timetable, inspect_problem, read_problem
from solver.diagnosis import cliques
from solver.diagnosis.obstacles import Diagnosis
from solver.model.calendar import Period
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.model.weights import Weights
from solver.scoring.score import Scorer
from solver.seating.seater import with_rooms
from solver.shortest_season import periods_used
from tests.support.examples import examples
from tests.support.problems import problem_of, problems, problems_with_policies, problems_with_rooms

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


@examples(150)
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
    assert len(Diagnosis(problem).clique) == max(sizes)


@examples(150)
@given(
    problems(4, 4)
    | problems_with_policies(most_exams=4, most_periods=4)
    | problems_with_rooms(most_exams=3, most_periods=4)
)
def test_no_timetable_is_shorter_than_the_least_periods(problem):
    problem = replace(problem, weights=replace(problem.weights, clashes=None))
    shorter = range(min(inspect_problem(problem).least_periods - 1, len(problem.periods)))
    scorer = Scorer(problem)
    for timetable in map(Timetable, product(shorter, repeat=len(problem.exams))):
        if periods_used(problem, timetable) <= len(shorter):
            assert not scorer.score(with_rooms(problem, timetable)).feasible


@pytest.mark.parametrize(
    ("more", "least"),
    [
        ({"periods": 9}, 1),
        ({"periods": [Period(seats=3)] * 9}, 4),
        ({"periods": [Period(seats=3)] * 2}, 4),
        ({"periods": [Period(seats=3)] * 9, "weights": Weights(seats=5)}, 1),
        ({"periods": [Period(seats=n) for n in (1, 1, 8, 1)]}, 3),
        ({"periods": [Period(seats=1), Period(), Period()]}, 2),
        ({"periods": 0, "rooms": (Room("Hall", 2),)}, 5),
        ({"periods": 9, "rooms": (Room("Hall", 2, closed=(0, 1)),)}, 7),
        ({"periods": 1, "rooms": (Room("Hall", 2, closed=(0,)),)}, 6),
        ({"periods": 9, "rules": (Rule("only", (6, 7), (0,)),)}, 7),
        ({"periods": 9, "rules": (Rule("only", (6, 7), (0,), weight=1),)}, 1),
    ],
)
def test_the_least_periods_count_hard_seats_and_rules(more, least):
    assert inspect_problem(problem_of(*([n] for n in range(10)), **more)).least_periods == least


def test_uwi_needs_more_periods_for_its_seats_than_for_its_clique(data):
    files = data / "exports/uwi-enrolments.csv", data / "exports/uwi-venues.csv"
    found = inspect_problem(read_problem(*files, periods=20))
    assert found.least_periods == 25
    assert found.obstacles[0].startswith("22 exams all share students")
    assert found.obstacles[0].endswith("Use at least 25 periods.")


def test_a_clique_search_that_runs_out_of_steps_still_gives_a_clique(monkeypatch):
    monkeypatch.setattr(cliques, "MOST_STEPS", 100)
    rivals = [set(range(60)) - {exam, exam ^ 1} for exam in range(60)]
    found = cliques.large_clique(rivals)
    assert 2 < len(found) < 30
    assert all(second in rivals[first] for first, second in combinations(found, 2))


@pytest.mark.parametrize(("exams", "rest"), [(6, "5"), (50, "over 1,000")])
def test_obstacles_that_are_left_out_are_counted(exams, rest):
    problem = problem_of(range(exams), periods=exams, rules=(FIRST,))
    *listed, last = inspect_problem(problem).obstacles
    assert len(listed) == 10
    assert last.startswith(f"There are {rest} more obstacles")
