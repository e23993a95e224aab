"""Small problems in the shape of real offices' policies on time, read from their files."""

from dataclasses import replace
from pathlib import Path

import pytest

from solver import Timetable, inspect_problem, read_problem, read_timetable, report, score, solve
from solver.model.rules import Rule
from tests.support.problems import problem_of

CASES = Path(__file__).parent / "time_cases"


def solved_days(problem):
    timetable = solve(problem, iterations=2000)
    assert score(problem, timetable).feasible
    return [problem.periods[period].start.day for period in timetable.periods]


@pytest.mark.parametrize("case", ["extra-time-overlap", "spans-escape-limit"])
def test_an_impossible_case_is_proved_so(case):
    problem = read_problem(CASES / case)
    assert inspect_problem(problem).obstacles
    assert not score(problem, Timetable((0, len(problem.periods) - 1))).feasible


@pytest.mark.searches
@pytest.mark.parametrize(
    ("case", "is_kept"),
    [
        ("same-day", lambda a, b, c: a == c != b),
        ("hours-a-day", lambda a, b, c: a != b),
        ("staff", lambda a, b, c: 10 not in (a, c)),
    ],
)
def test_a_possible_case_is_solved_with_its_rule_kept(case, is_kept):
    assert is_kept(*solved_days(read_problem(CASES / case)))


@pytest.mark.searches
def test_no_evening_is_followed_by_a_morning_even_where_wishes_ask_for_it():
    problem = read_problem(CASES / "evening-then-morning")
    wishes = Rule("only", (2,), (0,), weight=200), Rule("only", (3,), (1,), weight=100)
    periods = solve(replace(problem, rules=problem.rules + wishes), iterations=2000).periods
    assert periods[0] == 2
    assert periods[1] != 3


@pytest.mark.searches
def test_next_over_a_weekend_is_noted_and_same_day_prevents_it():
    problem = read_problem(CASES / "next-over-weekend")
    assert report(problem, solve(problem, iterations=2000)).notes
    first, second = solved_days(replace(problem, rules=(*problem.rules, Rule("same day"))))
    assert first == second


def test_the_middle_exam_is_offered():
    folder = CASES / "middle-of-three"
    problem = read_problem(*sorted(folder.glob("*.csv")))
    found = report(problem, read_timetable(problem, folder / "timetable.txt"))
    offers = [(case.people, case.to_move) for each in found.hardships for case in each.cases]
    assert [offer for offer in offers if offer[1]] == [(("S1",), "A")]


def test_a_long_exam_does_not_bring_two_distant_ones_into_one_window():
    rules = Rule("spans", exams=(0,), count=6), Rule("at most", count=2, window=2)
    problem = problem_of([0, 1, 2], periods=6, rules=rules)
    assert score(problem, Timetable((0, 1, 4))).hard["limits"] == 0
    assert score(problem, Timetable((0, 1, 2))).hard["limits"] == 1
