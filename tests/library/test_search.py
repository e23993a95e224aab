import gzip
import json
from collections import defaultdict
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, Search, Settings, StoredFormatError, Timetable, score, solve
from solver.examples.generator import Recipe, generate_problem
from solver.model.rules import Rule
from tests.support.problems import problem_of, problems

pytestmark = pytest.mark.searches

ENGINES = ["auto", "tabu", "tandem"]
MEDIUM = generate_problem(Recipe(exams=60, students=500, periods=12))


def finish(search):
    while not search.advance().done:
        pass
    return search


def whole_state(search):
    body = json.loads(gzip.decompress(search.save()))
    return body | {"jobs": [job | {"seconds": None} for job in body["jobs"]]}


@pytest.mark.parametrize("engine", ENGINES)
@given(problems() | st.just(MEDIUM), st.integers(0, 99), st.lists(st.integers(0, 150), max_size=4))
def test_a_search_restored_at_any_point_ends_as_an_unbroken_one(engine, problem, seed, stretches):
    restless = {} if engine == "auto" else {"idle_iterations": 20}
    settings = Settings(engine, iterations=400, seed=seed, parameters=restless)
    broken = Search(problem, settings)
    for iterations in stretches:
        broken.advance(60, iterations=iterations)
        broken = Search.restore(problem, broken.save())
    unbroken = finish(Search(problem, settings))
    assert finish(broken).best == unbroken.best
    assert whole_state(broken) == whole_state(unbroken)


@pytest.mark.parametrize("engine", ["auto", "tabu"])
def test_jobs_under_an_iteration_limit_are_repeatable_across_checkpoints(engine):
    settings = Settings(engine, iterations=50_000, jobs=3)
    broken = Search(MEDIUM, settings)
    while not broken.advance(0.02).done:
        broken = Search.restore(MEDIUM, broken.save())
    assert whole_state(broken) == whole_state(finish(Search(MEDIUM, settings)))
    assert broken.progress.iterations == 3 * 50_000


def test_jobs_of_the_papers_engines_give_the_best_of_their_seeds():
    settings = Settings("tabu", iterations=300, jobs=4)
    costs = [score(MEDIUM, finish(Search(MEDIUM, job)).best) for job in settings.each_job()]
    ranks = {(each.violations, each.cost) for each in costs}
    together = score(MEDIUM, finish(Search(MEDIUM, settings)).best)
    assert (len(ranks), (together.violations, together.cost)) == (4, min(ranks))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_tiny_problem_gets_its_optimum(engine):
    problem = problem_of([0, 1, 2], [1, 2, 3], [0, 3], [2, 4], [0, 1], periods=6)
    scores = (score(problem, Timetable(each)) for each in product(range(6), repeat=5))
    optimum = min(each.cost for each in scores if each.feasible)
    result = score(problem, solve(problem, engine=engine, iterations=100_000))
    assert (result.feasible, result.cost) == (True, optimum)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_search_ends_early_at_cost_zero(engine):
    problem = problem_of([0, 1], [1, 2], periods=20)
    search = finish(Search(problem, Settings(engine, seconds=3600)))
    assert score(problem, search.best).cost == 0
    assert search.progress.share == 1


@pytest.mark.parametrize("engine", ENGINES)
def test_the_search_ends_early_when_nothing_can_move(engine):
    problem = problem_of([0, 1], periods=3, rules=(Rule("only", (1,)),))
    assert solve(problem, engine=engine, seconds=3600) == Timetable((1, 1))


@pytest.mark.parametrize("engine", ENGINES)
def test_seeds_differ_and_limits_hold(engine):
    first, second = (
        finish(Search(MEDIUM, Settings(engine, iterations=777, seed=s))) for s in (1, 2)
    )
    assert first.best != second.best
    assert first.progress.iterations == 777
    assert finish(Search(MEDIUM, Settings(engine, seconds=0.05))).progress.seconds >= 0.05


def test_a_checkpoint_is_refused_if_damaged_too_new_or_for_another_problem():
    checkpoint = Search(MEDIUM).save()
    newer = gzip.compress(json.dumps(whole_state(Search(MEDIUM)) | {"version": 99}).encode())
    flipped = checkpoint[:60] + bytes([checkpoint[60] ^ 1]) + checkpoint[61:]
    for problem, data, complaint in [
        (MEDIUM, checkpoint[:-9], "damaged"),
        (MEDIUM, flipped, "damaged"),
        (MEDIUM, b"", "damaged"),
        (MEDIUM, newer, "newer examplan"),
        (replace(MEDIUM, rules=()), checkpoint, "another problem"),
    ]:
        with pytest.raises(StoredFormatError, match=complaint):
            Search.restore(problem, data)


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"engine": "magic"}, "Use auto, tabu, tandem"),
        ({"time": "soon"}, "such as 90s"),
        ({"time": "0s"}, "above 0"),
        ({"time": float("nan")}, "such as 90s"),
        ({"iterations": 0}, "from 1"),
        ({"seed": -1}, "The seed"),
        ({"seed": True}, "The seed"),
        ({"engine": "tabu", "parameters": "tenure=3"}, "Use tenure_min"),
        ({"engine": "tabu", "parameters": "tenure_min=11"}, "above tenure_max"),
        ({"engine": "tandem", "parameters": "factor_max=nan"}, "a number from 1"),
        ({"engine": "tabu", "parameters": {"sample_size": 1.5}}, "whole number"),
        ({"jobs": 0}, "number of jobs"),
        ({"parameters": [1]}, "map of names"),
    ],
)
def test_bad_settings_name_the_cure(given, complaint):
    with pytest.raises(InputError, match=complaint):
        Settings.parse(**given)


def test_times_take_units_and_iterations_alone_lift_the_default_minute():
    times = [Settings.parse(time=text).seconds for text in ("90s", "10m", "8h", "1.5 H", 2, "")]
    assert times == [90, 600, 28800, 5400, 2, 60]
    assert Settings.parse(iterations="1,000") == Settings(seconds=None, iterations=1000)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_current_cost_moves_while_the_best_stands_and_survives_a_checkpoint(engine):
    search, costs_by_best = Search(MEDIUM, Settings(engine, iterations=20_000)), defaultdict(set)
    while not (progress := search.advance(60, iterations=100)).done:
        costs_by_best[search.best_cost].add(progress.current_cost)
        if progress.iterations % 5000 == 0:
            assert Search.restore(MEDIUM, search.save()).progress == progress
    assert max(map(len, costs_by_best.values())) > 5


@pytest.mark.parametrize("engine", ENGINES)
def test_the_current_cost_is_the_scorers(engine):
    search = Search(MEDIUM, Settings(engine, iterations=5000))
    timetable = solve(MEDIUM, iterations=2000)
    search.adopt(timetable)
    assert search.progress.current_cost == score(MEDIUM, timetable).cost
    while not search.advance(60, iterations=25).done:
        job = json.loads(gzip.decompress(search.save()))["jobs"][0]["engine"]
        periods = job["cycle"]["annealer"]["period"] if job.get("cycle") else job.get("period")
        if periods and max(periods) < len(MEDIUM.periods):
            expected = score(MEDIUM, search._encoded.timetable(tuple(periods), ())).cost
            assert search.progress.current_cost == expected
