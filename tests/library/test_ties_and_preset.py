"""Level days, the choice among timetables of equal cost, and the office preset."""

from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, Search, Settings, Timetable, read_problem, score, solve
from solver.model.rooms import Room
from solver.model.weights import Weights
from solver.read.options import OFFICE_WEIGHTS
from tests.library.test_tight_rules import CASES
from tests.support.problems import ENROLMENTS, EXAMPLE, PERIODS, problem_of, problems_with_rooms
from tests.support.tight import three_a_day

LEVELLED = problem_of(*[[0]] * 5, *[[1]] * 3, [2], periods=three_a_day(2)[:4])
LEVELLED = replace(LEVELLED, weights=Weights(level_days=10))


def open_rooms(timetable):
    booked = zip(timetable.periods, timetable.rooms, strict=True)
    return {(period, room) for period, shares in booked for room, _ in shares}


@pytest.mark.parametrize(("periods", "cost"), [((0, 1, 2), 20), ((3, 0, 0), 20), ((0, 3, 1), 0)])
def test_a_day_pays_for_the_students_beyond_its_share(periods, cost):
    # Of 9 enrolments, three periods have a share of 7, and one period has 3.
    assert score(LEVELLED, Timetable(periods)).soft["level_days"] == cost


@pytest.mark.searches
def test_only_auto_levels_days():
    assert score(LEVELLED, solve(LEVELLED, iterations=1000)).cost == 0
    with pytest.raises(InputError, match="level_days=0"):
        solve(LEVELLED, engine="tabu", iterations=10)


@pytest.mark.searches
@pytest.mark.parametrize("seed", range(3))
def test_exams_that_share_nobody_are_spread_over_the_days(seed):
    timetable = solve(read_problem(CASES / "unrelated-exams"), seconds=5, seed=seed)
    assert Counter(period // 2 for period in timetable.periods) == {0: 2, 1: 2, 2: 2}


@pytest.mark.searches
@pytest.mark.parametrize("seed", range(3))
def test_one_hall_is_opened_rather_than_four_rooms(seed):
    problem = read_problem(CASES / "rooms-opened")
    assert open_rooms(solve(problem, seconds=5, seed=seed)) == {(0, 0)}


@pytest.mark.searches
@given(problems_with_rooms(), st.integers(0, 9))
def test_breaking_ties_never_costs_anything(problem, seed):
    tidy, plain = (Search(problem, Settings(iterations=400, seed=seed)) for _ in range(2))
    plain._jobs[0].engine._breaks_ties = False
    for search in (tidy, plain):
        while not search.advance().done:
            pass
    ours, theirs = score(problem, tidy.best), score(problem, plain.best)
    assert (ours.violations, ours.cost, len(open_rooms(tidy.best))) <= (
        *(theirs.violations, theirs.cost, len(open_rooms(plain.best))),
    )
    assert tidy.best_cost == ours.cost


def test_the_preset_adds_its_wishes_after_the_files_rules_and_gives_way_to_them(write):
    rules = "rule,value,weight\navoid,back to back,7\n"
    files = write(enrolments_csv=ENROLMENTS, periods_csv=PERIODS, rules_csv=rules)
    problem = read_problem(*files, preset="office", weights="splits=500")
    assert [(rule.typed.value, rule.weight) for rule in problem.rules] == [
        *(("back to back", 7), ("2 in 2 days", 300)),
        *(("evening then morning", 100), ("two in a day", 20)),
    ]
    assert (problem.weights.splits, problem.weights.open_rooms) == (500, 40)


def test_without_days_the_preset_has_only_weights(write):
    problem = read_problem(*write(enrolments_csv=ENROLMENTS), periods=5, preset="office")
    assert (problem.rules, problem.weights) == ((), Weights(**OFFICE_WEIGHTS))


def test_no_preset_is_the_default():
    assert read_problem(EXAMPLE) == read_problem(EXAMPLE, preset="none")
    assert read_problem(EXAMPLE).weights.open_rooms == 0


@pytest.mark.searches
@pytest.mark.parametrize("seed", range(4))
def test_days_are_levelled_though_exams_must_move_in_pairs_to_share_rooms(seed):
    lists = ([exam] for exam in range(10) for _ in range(20))
    rooms = tuple(Room(f"R{n}", 40) for n in range(4))
    problem = problem_of(*lists, periods=three_a_day(5), rooms=rooms)
    timetable = solve(problem, iterations=20_000, seed=seed)
    assert len(open_rooms(timetable)) == 5
    assert Counter(period // 3 for period in timetable.periods) == dict.fromkeys(range(5), 2)
