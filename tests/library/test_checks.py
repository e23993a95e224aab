"""Every public function checks the timetable that it is given."""

from dataclasses import replace

import numpy as np
import pytest

from solver import (
    InputError,
    Origin,
    Search,
    Settings,
    Timetable,
    list_changes,
    list_clashes,
    report,
    score,
    solve,
    write_timetable,
)
from solver.model.rooms import Room
from solver.model.rules import Rule
from tests.support.problems import problem_of

pytestmark = pytest.mark.searches

PROBLEM = problem_of([0, 1], [1, 2], periods=3, rooms=(Room("Hall", 9),))
GOOD, SEATED = Timetable((0, 1, 2)), ((0, 1),)
BAD = {
    'exam "E1" in period "999"': Timetable((0, 999, 2)),
    'exam "E2" in period "-3"': Timetable((0, 1, -3)),
    'exam "E0" in period "0.5"': Timetable((0.5, 1, 2)),
    'exam "E0" in period "None"': Timetable((None, 1, 2)),
    "has 2 exams, and the problem has 3": Timetable((0, 1)),
    "has 4 exams, and the problem has 3": Timetable((0, 1, 2, 0)),
    "rooms that do not match": Timetable((0, 1, 2), (SEATED,)),
    'exam "E1" "..1, 2': Timetable((0, 1, 2), (SEATED, ((1, 2),), SEATED)),
    'exam "E1" "..0, -2': Timetable((0, 1, 2), (SEATED, ((0, -2),), SEATED)),
    'exam "E1" "..0, 1., .0, 1': Timetable((0, 1, 2), (SEATED, SEATED * 2, SEATED)),
    'exam "E2" ".0,': Timetable((0, 1, 2), (SEATED, SEATED, (0,))),
}
USES = {
    "score": lambda bad, _: score(PROBLEM, bad),
    "report": lambda bad, _: report(PROBLEM, bad),
    "list_clashes": lambda bad, _: list_clashes(PROBLEM, bad),
    "write_timetable": lambda bad, folder: write_timetable(PROBLEM, bad, folder / "t.csv"),
    "list_changes": lambda bad, _: list_changes(PROBLEM, Origin(GOOD.periods), bad),
    "its origin": lambda bad, _: list_changes(PROBLEM, Origin(bad.periods, bad.rooms), GOOD),
    "solve": lambda bad, _: solve(PROBLEM, origin=Origin(bad.periods, bad.rooms)),
    "adopt": lambda bad, _: Search(PROBLEM, Settings("tabu")).adopt(bad),
}


@pytest.mark.parametrize("use", USES)
def test_a_timetable_that_does_not_fit_is_refused_by_exam(use, tmp_path):
    for message, bad in BAD.items():
        with pytest.raises(InputError, match=message):
            USES[use](bad, tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("fields", "message"),
    [({"pins": (3,)}, "A pin is"), ({"pins": (-1,)}, "A pin is"), ({"move_cost": -1}, "of a move")],
)
def test_an_origin_has_its_pins_and_its_cost_checked(fields, message):
    with pytest.raises(InputError, match=message):
        Search(PROBLEM, origin=Origin(GOOD.periods, **fields))


def test_numpys_numbers_are_periods_too():
    assert score(PROBLEM, Timetable(tuple(np.arange(3)))) == score(PROBLEM, GOOD)


@pytest.mark.parametrize("engine", ["auto", "tabu"])
def test_an_adopted_exam_leaves_a_forbidden_period(engine):
    problem = problem_of([0, 1], periods=9, rules=(Rule("only", (3, 4), (0,)),))
    search = Search(problem, Settings(engine, iterations=1))
    search.adopt(Timetable((0, 8)))
    result = score(problem, search.best)
    assert (result.feasible, result.cost) == (True, search.best_cost)


def test_an_unknown_kind_of_rule_is_never_taken_for_another():
    problem = replace(PROBLEM, rules=(Rule("same week", exams=(0, 1)),))
    for use in (
        lambda: score(problem, GOOD),
        lambda: report(problem, GOOD),
        lambda: Search(problem),
    ):
        with pytest.raises(InputError, match='no rule "same week"'):
            use()
