from dataclasses import replace

import pytest

from examplan.terminal import describe_season
from solver import Clash, InputError, SeasonSearch, Settings, Timetable, list_clashes, score
from solver.model.calendar import Period
from solver.model.problem import Exam
from solver.model.rules import Rule
from solver.model.weights import Weights
from tests.library.test_search import finish
from tests.support.problems import problem_of

pytestmark = pytest.mark.searches

# Grötzsch's graph: no three exams all share students, yet it needs four periods.
RING = [[n, (n + 1) % 5] for n in range(5)]
SPOKES = [[5 + n, (n + step) % 5] for n in range(5) for step in (1, 4)]
GROETZSCH = problem_of(*RING, *SPOKES, *([10, 5 + n] for n in range(5)), periods=40)


def shortest(problem, engine="auto"):
    search = finish(SeasonSearch(problem, Settings(engine, iterations=20_000)))
    return search, len(search.problem.periods), score(search.problem, search.best)


@pytest.mark.parametrize("engine", ["auto", "tandem"])
def test_the_shortest_season_may_lie_above_the_clique_bound(engine):
    search, periods, result = shortest(GROETZSCH, engine)
    assert (search.clique_bound, periods, result.feasible) == (2, 4, True)
    assert search.progress.iterations == 20_000


def test_it_goes_on_from_any_checkpoint_as_it_would_have():
    search = SeasonSearch(GROETZSCH, Settings(iterations=20_000))
    while not search.advance().done:
        search = SeasonSearch.restore(GROETZSCH, search.save())
    assert search.best == shortest(GROETZSCH)[0].best
    search.set_limits(iterations=25_000)
    assert (finish(search).progress.iterations, len(search.problem.periods)) == (25_000, 4)


def test_the_exams_are_spread_within_it():
    problem = problem_of([0, 1, 2], *[[0, 1]] * 10, periods=9)
    _, periods, result = shortest(problem)
    assert (periods, result.cost) == (3, 11 * 8 + 2 * 16)


def test_seats_and_hard_rules_lengthen_it():
    few_seats = problem_of(*([n] for n in range(10)), periods=[Period(seats=2)] * 9)
    late = replace(GROETZSCH, rules=(Rule("only", (6, 30), (0,)),))
    for problem, needed in ((few_seats, 5), (late, 7)):
        search, periods, result = shortest(problem)
        assert (search.lower_bound, periods, result.feasible) == (needed, needed, True)


def test_more_periods_are_not_used_where_they_cure_nothing():
    fixed = replace(GROETZSCH, rules=(Rule("only", (0,), (0, 1)),))
    _, periods, result = shortest(fixed)
    assert (periods <= 5, result.violations) == (True, 1)


def test_a_long_exam_lengthens_it():
    problem = problem_of([0], periods=[Period(minutes=60)] * 3 + [Period(minutes=90)] * 3)
    search, periods, _ = shortest(replace(problem, exams=(Exam("long", minutes=90),)))
    assert (search.lower_bound, periods) == (4, 4)


def test_all_periods_stay_open_until_a_timetable_keeps_the_hard_rules():
    search, periods, result = shortest(replace(GROETZSCH, periods=GROETZSCH.periods[:3]))
    assert (search.lower_bound, periods, result.violations) == (2, 3, 1)


@pytest.mark.parametrize(
    ("figures", "feasible", "words"),
    [
        ((1, 1, 1), True, "It uses 1 period; no fewer will do."),
        ((15, 17, 17), False, "It uses 15 periods and breaks hard rules; the lower bound is 17 ("),
    ],
)
def test_a_season_is_called_the_shortest_only_if_it_works(figures, feasible, words):
    assert describe_season(*figures, feasible=feasible).startswith(words)


def test_soft_clashes_are_refused():
    with pytest.raises(InputError, match="Drop their weight"):
        SeasonSearch(replace(GROETZSCH, weights=Weights(clashes=5)))


def test_clashes_are_listed_by_name_with_the_largest_first():
    problem = problem_of([0, 1], [2, 3, 4], [2, 3], periods=3)
    assert list_clashes(problem, Timetable((0, 0, 2, 2, 1))) == [
        Clash(3, ("E2", "E3"), ("S1", "S2")),
        Clash(1, ("E0", "E1"), ("S0",)),
    ]
