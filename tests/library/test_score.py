import pytest

from benchmarks.public_data import itc2007_cases, read_rows, toronto_cases
from benchmarks.trials import RECORDS, read_records
from solver import InputError, Timetable, read_problem, read_timetable, score
from solver.model.calendar import Period, weekly_periods
from solver.model.rules import Rule
from solver.model.weights import Weights
from tests.support.problems import ENROLMENTS, PERIODS, problem_of

# Monday is periods 0 to 2, Friday 12 to 14, Saturday 15 and the next Monday 16 to 18.
FORTNIGHT = weekly_periods(19, (3, 3, 3, 3, 3, 1, 0))


def test_each_kept_record_has_the_cost_that_it_claims(data):
    cases = {case.name: case for case in toronto_cases() + itc2007_cases()}
    for name, record in read_records().items():
        problem = cases[name].problem()
        result = score(problem, read_timetable(problem, *RECORDS.glob(f"{name}.s*")))
        assert (result.feasible, result.cost) == (True, int(record["cost"]))
        assert result.cost <= int(cases[name].figures["best_known"])


def test_the_published_toronto_totals_are_reproduced(data):
    cases = {case.name: case for case in toronto_cases()}
    stated = {row["instance"]: int(row["cost"]) for row in read_rows("toronto/solutions/costs.csv")}
    found = {}
    for name in stated:
        problem = cases[name].problem()
        result = score(problem, read_timetable(problem, data / f"toronto/solutions/{name}.sol"))
        assert result.feasible
        found[name] = result.cost
    assert found == stated
    assert len(found) == 11


@pytest.mark.parametrize(
    ("spread", "costs"),
    [
        ("proximity", {(0, 1): 16, (2, 0): 8, (0, 3): 4, (0, 4): 2, (0, 5): 1, (0, 6): 0}),
        ("adjacent", {(0, 1): 1, (2, 3): 1, (15, 16): 1, (0, 2): 0}),
        ("same-day", {(0, 1): 1, (2, 1): 1, (2, 3): 0, (0, 2): 0}),
        ("overnight", {(0, 1): 3, (2, 3): 1, (14, 15): 1, (15, 16): 0, (0, 2): 0}),
        ("lunch", {(0, 1): 1, (1, 2): 3, (2, 3): 0, (0, 2): 0}),
    ],
)
def test_a_spread_charges_each_student_by_the_pair_of_periods(spread, costs):
    problem = problem_of([0, 1], [0, 1], periods=FORTNIGHT, weights=Weights(((spread, 5),)))
    found = {pair: score(problem, Timetable(pair)).cost for pair in costs}
    assert found == {pair: 2 * 5 * cost for pair, cost in costs.items()}


def test_the_calendar_spread_is_the_default_with_dates_and_goes_by_rest(write):
    problem = read_problem(*write(a_csv="student,exam\ns,A\ns,B\n", periods_csv=PERIODS))
    costs = {(0, 1): 16, (3, 4): 4, (2, 4): 2, (1, 2): 0}
    assert {pair: score(problem, Timetable(pair)).soft["calendar"] for pair in costs} == costs


def test_hard_parts_count_student_pairs_missing_seats_and_exams():
    rules = (Rule("not", (0,), exams=(0, 1)), Rule("only", (1,), (2,), weight=7))
    problem = problem_of([0, 1, 2], [0, 1], periods=[Period(seats=3, penalty=2)] * 2, rules=rules)
    result = score(problem, Timetable((0, 0, 0)))
    assert result.hard == {"clashes": 4, "seats": 2, "rules": 2}
    assert result.soft == {"proximity": 0, "wishes": 7, "periods": 6}
    assert (result.feasible, result.cost, result.cost_per_student) == (False, 13, 6.5)


def test_a_weight_makes_clashes_and_seats_soft(write):
    files = write(a_csv=ENROLMENTS)
    problem = read_problem(*files, periods=1, seats=4, weights="clashes=100, seats=1,000")
    result = score(problem, Timetable((0, 0, 0)))
    assert (result.hard, result.soft) == ({}, {"proximity": 0, "clashes": 300, "seats": 2000})


@pytest.mark.parametrize("periods", [(0,), (0, 2), (-1, 0)])
def test_a_timetable_of_another_shape_is_refused(periods):
    with pytest.raises(InputError, match="each of the problem's exams"):
        score(problem_of([0, 1], periods=2), Timetable(periods))
