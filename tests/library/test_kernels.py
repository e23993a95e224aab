"""The kernels against the reference scorer, and the paper's rules one by one."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Settings, Timetable, score
from solver.examples.generator import Recipe, generate_problem
from solver.search.encoding.encoded import encode
from solver.search.encoding.graph import CLASHES
from solver.search.parameters import TabuParameters, TandemParameters
from solver.search.tabu.colouring import empty_colouring
from solver.search.tabu.engine import TabuEngine
from solver.search.tabu.kernels.moves import move, recolour
from solver.search.tabu.state import OVERALL, THIS_START
from tests.support.problems import problem_of, problems

pytestmark = pytest.mark.searches

RESTLESS = [TabuParameters(idle_iterations=15), TandemParameters(idle_iterations=15)]
MEDIUM = generate_problem(Recipe(exams=60, students=500, periods=12))


@numba.njit
def make_move(graph, now, exam, period):
    move(graph, now, exam, period)


def running_cost(graph, now):
    return int(graph.is_hard @ now.amount), int(graph.price @ now.amount)


def reference_cost(problem, periods):
    """Without rules and durations, which the search keeps by forbidding periods."""
    result = score(problem, Timetable(tuple(map(int, periods))))
    return result.hard.get("clashes", 0) + result.hard.get("seats", 0), result.cost


def breaches(problem, exam, period):
    rules = (rule for rule in problem.rules if rule.weight is None)
    covering = (rule for rule in rules if exam in problem.exams_under(rule))
    broken = sum((period in rule.periods) == (rule.kind == "not") for rule in covering)
    return broken + (not problem.fits(exam, period))


def steps(engine, count):
    """For each iteration, the exams that it moved and the state before it."""
    for _ in range(count):
        before = empty_colouring(engine.graph)
        recolour(engine.graph, before, engine.now.period)
        tabu, best = engine.memory.tabu_until > engine.iterations, engine.memory.best_cost.copy()
        engine.run(1, Settings(), 0.0)
        yield np.flatnonzero(before.period != engine.now.period), before, tabu, best


@given(problems(), st.data())
def test_the_running_cost_equals_the_reference_after_any_moves(problem, data):
    graph = encode(problem).graph
    now = empty_colouring(graph)
    exam, period = (st.integers(0, size - 1) for size in graph.allowed.shape)
    recolour(graph, now, np.array([data.draw(period) for _ in problem.exams], np.uint32))
    for chosen in data.draw(st.lists(st.tuples(exam, period), min_size=1, max_size=30)):
        make_move(graph, now, *chosen)
        assert running_cost(graph, now) == reference_cost(problem, now.period)


@pytest.mark.parametrize("parameters", RESTLESS)
@given(problems(), st.integers(0, 99))
def test_an_engine_knows_its_costs_and_uses_no_forbidden_period(parameters, problem, seed):
    engine = TabuEngine(encode(problem).graph, parameters, seed)
    table = np.array(
        [
            [breaches(problem, e, p) for p in range(len(problem.periods))]
            for e in range(len(problem.exams))
        ]
    )
    for _ in range(50):
        assert running_cost(engine.graph, engine.now) == reference_cost(problem, engine.now.period)
        assert tuple(engine.memory.best_cost[OVERALL]) == reference_cost(problem, engine.best)
        assert (table[np.arange(len(table)), engine.now.period] == table.min(axis=1)).all()
        engine.run(1, Settings(), 0.0)


def test_the_greedy_start_is_clash_free_when_there_is_room():
    roomy = replace(MEDIUM, periods=MEDIUM.periods * 3, rules=())
    engine = TabuEngine(encode(roomy).graph, TabuParameters(), seed=0)
    assert engine.iterations == 0
    assert score(roomy, Timetable(engine.best)).feasible


def test_a_moved_exam_rests_for_a_random_tenure_unless_it_aspires():
    engine = TabuEngine(encode(MEDIUM).graph, TabuParameters(idle_iterations=10**6), seed=0)
    tenures, aspirations = set(), 0
    for moved, _, was_tabu, best in steps(engine, 3000):
        for exam in moved:
            tenures.add(engine.memory.tabu_until[exam] - engine.iterations)
            if was_tabu[exam]:
                aspirations += 1
                assert running_cost(engine.graph, engine.now) < tuple(best[THIS_START])
    assert tenures == {5, 6, 7, 8, 9, 10}
    assert aspirations > 0


def test_the_first_runner_makes_the_best_move_of_the_whole_violation_list():
    fixed_weights = TandemParameters(
        factor_min=1, factor_max=1, first_tenure_min=0, first_tenure_max=0
    )
    problem = problem_of([0, 1, 2], [1, 2, 3], [0, 3], [2, 4], [0, 1, 4], periods=6)
    engine = TabuEngine(encode(problem).graph, fixed_weights, seed=3)
    for _, before, _, _ in steps(engine, 30):
        start = before.period.tolist()
        neighbours = [
            [*start[:exam], period, *start[exam + 1 :]]
            for exam in range(5)
            for period in range(6)
            if period != start[exam]
            and before.spread[exam, start[exam]] + before.clashes[exam, start[exam]]
        ]
        lowest = min(reference_cost(problem, each) for each in neighbours)
        assert running_cost(engine.graph, engine.now) == lowest


def test_the_second_runner_moves_only_clashing_exams_while_there_are_any():
    problem = replace(MEDIUM, periods=tuple(replace(p, seats=None) for p in MEDIUM.periods))
    engine = TabuEngine(encode(problem).graph, TandemParameters(idle_iterations=10**6), seed=0)
    engine.memory.clock["runner"] = 1
    with_clashes = 0
    for moved, before, _, _ in steps(engine, 1000):
        if before.amount[CLASHES] and len(moved):
            with_clashes += 1
            assert before.clashes[moved[0], before.period[moved[0]]] > 0
    assert with_clashes > 20


def test_the_clash_weight_falls_while_satisfied_and_rises_while_violated():
    engine = TabuEngine(encode(MEDIUM).graph, TandemParameters(idle_iterations=10**6), seed=0)
    rises, falls = [], []
    for _ in range(2000):
        before = engine.memory.weight[CLASHES]
        engine.run(1, Settings(), 0.0)
        if (ratio := engine.memory.weight[CLASHES] / before) != 1:
            assert (ratio > 1) == (engine.now.amount[CLASHES] > 0)
            (rises if ratio > 1 else falls).append(max(ratio, 1 / ratio))
    for factors in (rises, falls):
        assert 1.5 < np.median(factors) < max(factors) <= 2


def test_the_sampling_engine_keeps_its_weights_and_starts_afresh_when_idle():
    engine = TabuEngine(encode(MEDIUM).graph, TabuParameters(idle_iterations=50), seed=0)
    weights, idle = engine.memory.weight.tolist(), []
    while engine.memory.clock[0]["starts"] == 1:
        idle.append(engine.memory.clock[0]["idle"])
        best = engine.memory.best_cost[OVERALL].tolist()
        engine.run(1, Settings(), 0.0)
        assert engine.memory.weight.tolist() == weights
    assert idle[-1] == max(idle) == 49
    assert engine.memory.best_cost[OVERALL].tolist() == best
