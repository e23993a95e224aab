"""The engine, the proofs and an exact model of the whole cost, on small random problems."""

from functools import cache
from itertools import combinations, product

import pytest

from benchmarks.exact.comparison import compare
from benchmarks.exact.optimum import best_timetable
from benchmarks.exact.problems import random_problem
from solver import Timetable, score
from solver.exact import prover
from solver.exact.budget import Budget
from solver.rules.registry import RULE_KINDS
from solver.scoring.score import Scorer
from solver.seating.groups import seating_groups
from solver.seating.shares import shares_by_exam

slow = pytest.mark.slow


def seeds(quick, more):
    return [*range(quick), *(pytest.param(seed, marks=slow) for seed in range(quick, more))]


@cache
def solved(seed):
    return (problem := random_problem(seed)), best_timetable(problem)


def every_seating(problem):
    def ways(group):
        rooms = [n for n, room in enumerate(problem.rooms) if room.pool == group.pool]
        for some in (its for n in range(len(rooms) + 1) for its in combinations(rooms, n)):
            for counts in product(range(group.size + 1), repeat=len(some)):
                if sum(counts) == group.size or (
                    problem.weights.seats and sum(counts) < group.size
                ):
                    yield group, list(zip(some, counts, strict=True))

    if not problem.rooms:
        return [()]
    groups = [group for its in seating_groups(problem) for group in its]
    return [shares_by_exam(problem, each) for each in product(*map(ways, groups))]


def test_every_kind_is_drawn_both_hard_and_as_a_wish():
    rules = [rule for seed in range(150) for rule in random_problem(seed).rules]
    drawn = {(rule.kind, rule.weight is None) for rule in rules}
    assert drawn == set(product(RULE_KINDS, (True, False)))
    assert any(rule.staff for rule in rules)
    assert any(rule.needs_no_room for rule in rules)


@pytest.mark.parametrize("seed", seeds(3, 15))
def test_the_optimum_is_that_of_trying_every_timetable(seed):
    problem = random_problem(seed, is_tiny=True)
    scorer, starts = Scorer(problem), product(range(len(problem.periods)), repeat=3)
    scores = (scorer.score(Timetable(*each)) for each in product(starts, every_seating(problem)))
    best = best_timetable(problem)
    least = min((each.cost for each in scores if each.feasible), default=None)
    assert least == (best and score(problem, best).cost)


@pytest.mark.parametrize("seed", seeds(12, 80))
def test_the_exact_solver_alone_gives_the_right_verdict(monkeypatch, seed):
    if seed % 2:  # so that it begins with parts, as on a large problem
        monkeypatch.setattr(prover, "FIRST_EXAMS", 2)
    problem, best = solved(seed)
    crowded = Timetable((0,) * len(problem.exams))
    verdict = prover.Prover(problem, crowded, None, Budget(5, is_repeatable=True)).verdict()
    assert verdict.impossible is (best is None)
    assert verdict.proof.is_smallest if best is None else score(problem, verdict.timetable).feasible


@pytest.mark.searches
@pytest.mark.parametrize("seed", seeds(12, 30))
def test_the_engine_reaches_the_verdict_and_the_optimum(seed):
    result = compare(*solved(seed))
    assert result.is_right
    assert result.cost == result.optimum
