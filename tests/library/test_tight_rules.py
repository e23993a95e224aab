"""The breakout search against the reference scorer, and on problems that need it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Search, Settings, read_problem, score, solve
from solver.model.rules import Rule
from solver.search.auto.annealer import Annealer
from solver.search.auto.breakout import search as breakout_module
from solver.search.auto.breakout.search import BREAKING_OUT, GROUPING, ORDERING
from solver.search.encoding.encoded import encode
from tests.library.test_search import finish, whole_state
from tests.support.problems import problems_with_policies, problems_with_rooms
from tests.support.room_problems import problems_with_room_rules
from tests.support.tight import full_rooms, one_a_day

pytestmark = pytest.mark.searches

CASES = Path(__file__).parent / "tight_cases"
CHAINED = one_a_day(seed=1, days=7, exams=210, students=640, chains=20)
ANY_PROBLEM = problems_with_policies() | problems_with_rooms() | problems_with_room_rules()


def breakout_for(problem, seed=0):
    encoded = encode(problem)
    annealer = Annealer(encoded, seed)
    periods = np.random.default_rng(seed).integers(0, len(problem.periods), len(encoded.nodes))
    annealer.breakout.begin(periods)
    return encoded, annealer, annealer.breakout


@given(ANY_PROBLEM.filter(lambda problem: encode(problem).links), st.integers(0, 9))
def test_what_it_keeps_up_to_date_equals_a_recount(problem, seed):
    _, _, breakout = breakout_for(problem, seed)

    def kept():
        now, bath = breakout._now, breakout._bath
        own = now.pressure, now.counts["breaches"], now.usage["seats"], now.usage["key"]
        in_bath = bath.pressure, bath.counts["broken_weight"]
        return [each.tolist() for each in (own if breakout._stage == BREAKING_OUT else in_bath)]

    for stage in (GROUPING, BREAKING_OUT):
        breakout.run(30)
        before = kept()
        breakout.restore(breakout.state())
        assert kept() == before
        breakout._begin_stage(stage)


@given(problems_with_policies().filter(lambda problem: encode(problem).links), st.integers(0, 9))
def test_without_rooms_its_success_breaks_no_rule_that_it_could_keep(problem, seed):
    encoded, annealer, breakout = breakout_for(problem, seed)
    breakout.run(100)
    annealer.adopt_breakout(np.arange(len(encoded.nodes), dtype=np.uint32))
    assert encoded.graph.allowed[np.arange(len(encoded.nodes)), annealer.now.period].all()
    assert breakout.has_succeeded or any(annealer.violations)
    # A rule between two exams of one sitting or one rigid block is beyond any move.
    if len(breakout._now.period) == len(problem.exams) == len(encoded.nodes):
        assert breakout.has_succeeded != any(annealer.violations)


def test_one_exam_a_day_with_chains_is_kept():
    assert score(CHAINED, solve(CHAINED, iterations=1_500_000)).feasible


def test_two_exams_a_day_are_kept_though_no_table_can_hold_that():
    problem = one_a_day(seed=2, days=3, exams=90, students=150, chains=0)
    problem = replace(problem, periods=problem.periods[:6])
    problem = replace(problem, rules=(Rule("at most", count=2, window=1, unit="days"),))
    encoded, _, breakout = breakout_for(problem)
    breakout.run(5000)
    assert breakout.has_succeeded
    assert score(problem, encoded.nodes.timetable(breakout.conclude()[0])).feasible


def test_rooms_that_must_be_full_to_the_last_seat_are_shared_out():
    problem = full_rooms(seed=3, periods=12, seats=[6, 8, 8, 10, 12, 17, 23])
    assert score(problem, solve(problem, iterations=200_000)).feasible


def test_a_checkpoint_changes_nothing_in_any_stage(monkeypatch):
    monkeypatch.setattr(breakout_module, "STAGE_LENGTHS", (2, 40, 10))
    problem = one_a_day(seed=1, days=5, exams=120, students=260, chains=12)
    problem = replace(problem, rules=(*problem.rules, Rule("order", exams=(1, 2, 1))))
    settings, stages = Settings(iterations=40_000), set()
    broken = Search(problem, settings)
    while not broken.advance(60, iterations=1700).done:
        broken = Search.restore(problem, broken.save())
        stages.add(broken._jobs[0].engine._annealer.breakout._stage)
    assert stages == {BREAKING_OUT, GROUPING, ORDERING}
    assert whole_state(broken) == whole_state(finish(Search(problem, settings)))


@pytest.mark.parametrize(("case", "optimum"), [("stuck-5-exams", 138), ("stuck-8-exams", 223)])
@pytest.mark.parametrize("seed", range(3))
def test_a_small_problem_whose_timetables_lie_on_islands_reaches_its_optimum(case, optimum, seed):
    problem = read_problem(CASES / case)
    result = score(problem, solve(problem, iterations=100_000, seed=seed))
    assert (result.violations, result.cost) == (0, optimum)
