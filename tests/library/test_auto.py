"""The `auto` engine's kernels against the reference scorer, and its parts one by one."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Search, Settings, Timetable, score, solve
from solver.examples.generator import Recipe, generate_problem
from solver.model.calendar import Period
from solver.model.weights import Weights
from solver.search.auto import engine as engine_module
from solver.search.auto import tables as tables_module
from solver.search.auto.annealer import Annealer
from solver.search.auto.decomposition import best_of_each_component, component_labels, free_exams
from solver.search.auto.pacing import Pacing
from solver.search.encoding.encoded import encode
from tests.library.test_kernels import reference_cost
from tests.library.test_search import finish, whole_state
from tests.support.problems import problem_of, problems

pytestmark = pytest.mark.searches

MEDIUM = generate_problem(Recipe(exams=60, students=500, periods=12))
SPARSE = generate_problem(Recipe(exams=400, students=900, periods=9))
CROWDED = replace(MEDIUM, periods=MEDIUM.periods[:6], rules=())


def tallied(annealer):
    price, tally = annealer.tables.price, annealer.tally
    cost = tally["soft"] + price[0] * tally["clashes"] + price[1] * tally["overflow"]
    return sum(annealer.violations), cost


def with_seats(problem, seats):
    return replace(problem, periods=tuple(replace(p, seats=seats) for p in problem.periods))


@given(
    problems().filter(lambda problem: len(problem.periods) > 1) | st.sampled_from([MEDIUM, SPARSE]),
    st.lists(st.tuples(st.integers(0, 3), st.sampled_from([0.1, 30.0, 1e9])), min_size=1),
    st.booleans(),
)
def test_the_tally_equals_the_reference_after_any_kernels(problem, steps, by_lists):
    encoded = encode(problem)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tables_module, "_suits_bits", lambda _: not by_lists)
        graph, annealer = encoded.graph, Annealer(encoded, seed=len(steps))
    assert (len(annealer.tables.adjacent) == 0) == by_lists
    exams = np.arange(len(problem.exams), dtype=np.uint32)
    annealer.admit(exams[::2].copy(), 1.0)
    annealer.sweep(20, 30.0)
    annealer.admit(exams[1::2].copy(), 1.0)
    for kernel, temperature in steps:
        if kernel == 0:
            annealer.repair(20, annealer.fresh_violation_weights(), seats_too=True)
        else:
            (annealer.sweep, annealer.pack, annealer.lessen_violations)[kernel - 1](20, temperature)
        assert tallied(annealer) == reference_cost(problem, annealer.now.period)
        assert graph.allowed[exams, annealer.now.period].all()


@given(problems(), st.integers(0, 99))
def test_the_engine_knows_its_best_and_uses_no_forbidden_period(problem, seed):
    graph, settings = encode(problem).graph, Settings(iterations=300)
    engine = engine_module.AutoEngine(encode(problem), seed)
    for _ in range(3):
        engine.run(100, settings, 0.0)
        assert engine.best_rank == reference_cost(problem, engine.best)
        assert graph.allowed[np.arange(len(problem.exams)), engine.best].all()


@pytest.mark.parametrize("problem", [MEDIUM, SPARSE, CROWDED], ids=["dense", "sparse", "crowded"])
def test_long_cycles_and_their_previews_survive_checkpoints(problem, monkeypatch):
    monkeypatch.setattr(engine_module, "INTERIM_BLOCKS", 7)
    settings = Settings(iterations=20_000)
    broken = Search(problem, settings)
    while not broken.advance(60, iterations=777).done:
        broken = Search.restore(problem, broken.save())
    assert whole_state(broken) == whole_state(finish(Search(problem, settings)))


def test_a_long_cycle_improves_the_best_so_far_before_it_ends():
    problem = generate_problem(Recipe(exams=300, students=3000))
    search = Search(problem, Settings(iterations=400_000))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engine_module, "INTERIM_BLOCKS", 10)
        patch.setattr(engine_module, "AMPLE_SWEEPS", 1000)
        search.advance(60, iterations=40_000)
        draft = score(problem, search.best).cost
        search.advance(60, iterations=300_000)
    assert score(problem, search.best).cost < draft


def test_it_beats_the_papers_engines_by_far():
    problem = generate_problem(Recipe())
    auto, tandem = (
        score(problem, solve(problem, engine=engine, iterations=iterations))
        for engine, iterations in (("auto", 300_000), ("tandem", 30_000))
    )
    assert auto.feasible
    assert auto.cost < 0.95 * tandem.cost


def test_the_size_of_the_weights_does_not_change_the_search():
    heavy = replace(MEDIUM, weights=Weights((("calendar", 1024),), wishes=1024))
    assert solve(heavy, iterations=20_000) == solve(MEDIUM, iterations=20_000)


@pytest.mark.slow  # they have kernels of their own to compile
def test_weights_too_heavy_for_single_precision_stay_exact():
    weights = Weights((("calendar", 999_983), ("adjacent", 1)))
    problem = replace(MEDIUM, weights=weights)
    engine = engine_module.AutoEngine(encode(problem), seed=0)
    engine.run(5000, Settings(iterations=5000), 0.0)
    assert engine.best_rank == reference_cost(problem, engine.best)
    assert engine.best_rank[1] > 2**24


def test_seats_that_are_all_but_full_are_packed():
    single = replace(generate_problem(Recipe()), rules=())
    problem = with_seats(single, sum(single.exam_sizes) // len(single.periods) + 2)
    assert score(problem, solve(problem, iterations=300_000)).feasible


def test_where_clashes_are_certain_the_fewest_students_get_one_and_the_rest_are_spread():
    everyone = [[0, 1]] * 9 + [[0, 2]] * 9 + [[1, 2]] * 9 + [[0, 3]] * 9 + [[1, 3]] * 9
    problem = problem_of(*everyone, [2, 3], *[[4, 5]] * 7, periods=3)
    result = score(problem, solve(problem, iterations=5000))
    assert result.hard == {"clashes": 1}
    assert result.cost == 9 * 16 * 3 + 9 * 8 * 2 + 7 * 8


@given(problems(), st.integers(0, 99))
def test_free_exams_add_nothing_wherever_the_others_sit(problem, seed):
    problem = replace(problem, periods=with_seats(problem, None).periods * 3)
    graph = encode(problem).graph
    annealer, random = Annealer(encode(problem), seed), Random(seed)
    periods = [random.choice(np.flatnonzero(row)) for row in graph.allowed]
    annealer.arrange(annealer.core, periods)
    hard, cost = tallied(annealer)
    cheapest = annealer.tables.slot_cost[free_exams(graph)].min(axis=1).sum()
    assert annealer.complete(periods).rank == (hard, cost + cheapest)


def test_peeling_goes_inwards_and_leaves_the_core():
    problem = problem_of([0, 1, 2], [2, 3], [3, 4], periods=(Period(),) * 12)
    assert free_exams(encode(problem).graph).tolist() == [3, 4]


def test_each_component_is_taken_from_the_timetable_that_suits_it():
    graph = encode(problem_of([0, 3], [3, 4], [1, 2], [5], periods=9)).graph
    labels = component_labels(graph)
    assert labels.tolist() == [0, 1, 1, 0, 0, 5]
    first, second = np.array([0, 4, 4, 8, 0, 1]), np.array([0, 3, 4, 1, 2, 2])
    assert best_of_each_component(graph, labels, first, second).tolist() == [0, 3, 4, 8, 0, 1]


def test_a_job_takes_up_a_better_timetable_from_another():
    good = finish(Search(MEDIUM, Settings(iterations=50_000)))
    fresh = Search(MEDIUM, Settings(iterations=50_000, seed=1))
    fresh.receive([good.shared_best])
    assert fresh.best == good.best


def test_a_lowered_limit_turns_the_cycle_under_way_into_a_timetable():
    search = Search(SPARSE, Settings(iterations=10**9))
    search.advance(60, iterations=20_000)
    before = score(SPARSE, search.best)
    search.set_limits(iterations=20_000)
    assert search.progress.done
    assert score(SPARSE, search.best).cost < before.cost


def test_a_new_limit_stretches_what_is_left():
    pacing = Pacing().advanced(Settings(seconds=10), 1, 0).advanced(Settings(seconds=10), 2, 5)
    stretched = pacing.advanced(Settings(seconds=105), 3, 55)
    assert (pacing.spent, stretched.spent) == (0.5, 0.75)


def test_any_engine_goes_on_from_an_adopted_timetable():
    good = solve(MEDIUM, iterations=50_000)
    for engine in ("auto", "tabu", "tandem"):
        search = Search(MEDIUM, Settings(engine, iterations=10))
        search.adopt(Timetable(good.periods))
        assert score(MEDIUM, finish(search).best).cost <= score(MEDIUM, good).cost
