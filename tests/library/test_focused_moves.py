"""Focused moves, their table of estimates, and overbooking."""

from dataclasses import replace
from itertools import combinations
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Search, Settings, score, solve
from solver.examples.generator import Recipe, generate_problem
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.model.weights import Weights
from solver.search.auto import engine as engine_module
from solver.search.auto.annealer import Annealer
from solver.search.auto.cycle import Cycle
from solver.search.auto.estimates import BLOCKED
from solver.search.auto.plan import Plan
from solver.search.auto.room_state import NOW, read_seating
from solver.search.encoding.encoded import encode
from solver.search.encoding.links import UNBREAKABLE
from tests.library.test_auto import tallied
from tests.library.test_policies import reference_rank
from tests.library.test_search import finish, whole_state
from tests.support.examples import examples
from tests.support.problems import problem_of, problems_with_policies, problems_with_rooms
from tests.support.room_problems import problems_with_room_rules

pytestmark = pytest.mark.searches

TWO_A_DAY = Rule("at most", count=2, window=1, unit="days", weight=70)
LIMITED = replace(generate_problem(Recipe(exams=100, students=400, periods=15)), rules=(TWO_A_DAY,))


def full_rooms(periods=30):
    """Three exams fill each room exactly, and each exam shares a student with two others."""
    random, sizes = Random(0), []
    for seats in (40, 60) * periods:
        low, high = sorted(random.sample(range(3, seats - 2, 3), 2))
        sizes += [low, high - low, seats - high]
    count = len(sizes)
    pairs = [[exam, (exam + 7) % count] for exam in range(count)]
    alone = ([exam] for exam, size in enumerate(sizes) for _ in range(size - 2))
    rooms = Room("A", 41), Room("B", 61), Room("Hired", 40, penalty=200)
    return problem_of(*pairs, *alone, periods=periods, rooms=rooms, weights=Weights(splits=None))


def focused(problem):
    annealer = Annealer(encode(problem), 0)
    annealer.use_focused_moves(True)
    return annealer


@examples(200)
@given(problems_with_policies() | problems_with_rooms() | problems_with_room_rules(), st.data())
def test_the_tally_equals_the_reference_and_the_estimates_do_not_drift(problem, data):
    encoded, annealer = encode(problem), focused(problem)
    nodes, now = encoded.nodes, annealer.now
    everything = np.arange(len(nodes), dtype=np.uint32)
    annealer.admit(everything, 1.0)
    annealer.arrange(everything, now.period[nodes.head] + nodes.offset)
    for temperature in data.draw(st.lists(st.sampled_from([0.1, 30, 1e6]), min_size=1, max_size=4)):
        annealer.seat_weight = data.draw(st.sampled_from([1.0, annealer.scales.dominant]))
        annealer.sweep(3, float(temperature))
        annealer.move_focused(40, float(temperature), everything)
        seating = read_seating(now.room_state, NOW) if now.room_state else ()
        if annealer.tally["link_breaches"] < UNBREAKABLE:
            timetable = encoded.timetable(now.period, seating)
            assert tallied(annealer) == reference_rank(problem, timetable)
    kept = now.estimates.cost.copy()
    annealer.arrange(everything[::-1].copy(), now.period, seating)
    assert (now.estimates.cost == kept).all()


def test_an_estimate_is_the_spreading_and_the_price_of_every_three_on_one_day():
    problem, annealer = LIMITED, focused(LIMITED)
    annealer.admit(np.arange(len(problem.exams), dtype=np.uint32), 1e3)
    annealer.anneal(50, 1e3)
    at, pair_cost = annealer.now.period.tolist(), encode(problem).graph.pair_cost
    day, triples = [period.day for period in problem.periods], 0
    for exam in np.flatnonzero(annealer.tables.movable)[::7]:
        others = [set(each.exams) - {exam} for each in problem.students if exam in each.exams]
        for period in set(range(len(day))) - {at[other] for its in others for other in its}:
            spreading = sum(pair_cost[period, at[other]] for its in others for other in its)
            threes = sum(
                at[one] != at[two] and day[at[one]] == day[at[two]] == day[period]
                for its in others
                for one, two in combinations(its, 2)
            )
            triples += threes
            assert annealer.now.estimates.cost[exam, period] == spreading + 70 * threes < BLOCKED
    assert triples > 0


@pytest.mark.parametrize("problem", [LIMITED, full_rooms()], ids=["limits", "full rooms"])
def test_a_checkpoint_changes_nothing(problem, monkeypatch):
    monkeypatch.setattr(engine_module, "INTERIM_BLOCKS", 7)
    settings = Settings(iterations=10_000)
    broken = Search(problem, settings)
    while not broken.advance(60, iterations=777).done:
        broken = Search.restore(problem, broken.save())
    assert whole_state(broken)["jobs"][0]["engine"]["is_focused"]
    assert whole_state(broken) == whole_state(finish(Search(problem, settings)))


def test_with_single_rooms_every_exam_is_in_from_the_start_unless_limits_slow_the_moves():
    def first_admitted(problem):
        search = Search(problem, Settings(iterations=1_000_000))
        search.advance(60, iterations=1000)
        return whole_state(search)["jobs"][0]["engine"]["cycle"]["annealer"]["admitted"]

    plain = replace(LIMITED, rules=(), rooms=(Room("Hall", 400), Room("Gym", 400)))
    assert first_admitted(plain) == 100 > first_admitted(replace(plain, rules=(TWO_A_DAY,)))


def test_a_large_problem_gets_one_slow_cycle_where_a_small_one_gets_several(monkeypatch):
    def second_cycle_ends():
        search = Search(LIMITED, Settings(iterations=2_000_000))
        plan = None
        while not plan or plan["most_iterations"]:
            search.advance(60, iterations=20_000)
            plan = whole_state(search)["jobs"][0]["engine"]["plan"]
        return plan["ends"]

    several = second_cycle_ends()
    monkeypatch.setattr(engine_module, "LARGE_FROM", 100)
    assert several < 0.2 < second_cycle_ends() == 1


def test_full_rooms_are_overbooked_while_it_is_warm_and_never_at_the_end():
    problem = full_rooms()
    annealer, first = focused(problem), solve(problem, iterations=5000)
    parent = annealer.complete(first.periods, encode(problem).seating(first))
    cycle = Cycle(annealer, Plan(0, 0.0, 1.0, parent, 0, admission_ratio=100, reheat=None), 1)
    cycle.begin()
    overflows = []
    for step in range(1, 101):
        cycle.step(step / 100, 200)
        overflows.append(annealer.tally["overflow"])
    found = cycle.conclude(200)
    assert max(overflows[:50]) > 0 == overflows[-1]
    assert score(problem, encode(problem).timetable(found.periods, found.seating)).feasible
