"""The search in rooms, against the reference scorer and on real seasons."""

import csv
import json
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import (
    InputError,
    Origin,
    Search,
    SeasonSearch,
    Settings,
    StoredFormatError,
    Timetable,
    inspect_problem,
    read_problem,
    read_timetable,
    score,
    solve,
    write_timetable,
)
from solver.editing.context import EditContext
from solver.editing.evaluator import effects_of_moving
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.model.weights import Weights
from solver.scoring.score import Scorer
from solver.search.auto.annealer import Annealer
from solver.search.auto.room_state import NOW, read_seating
from solver.search.encoding.encoded import encode
from solver.search.encoding.links import UNBREAKABLE
from solver.seating.occupancy import Occupancy
from solver.seating.seater import with_rooms
from solver.storage.problem import load_problem
from tests.library.test_auto import tallied
from tests.library.test_policies import reference_rank
from tests.library.test_review import draw_case, figures
from tests.library.test_search import finish, whole_state
from tests.support.examples import examples
from tests.support.problems import problem_of, problems_with_rooms
from tests.support.room_problems import problems_with_room_rules

pytestmark = pytest.mark.searches
TINY = {"most_exams": 4, "most_periods": 3}


def crowds(*sizes, periods, rooms, **more):
    """Exams of these sizes with no student in common."""
    lists = ([exam] for exam, size in enumerate(sizes) for _ in range(size))
    return problem_of(*lists, periods=periods, rooms=tuple(rooms), **more)


@examples(400)
@given(problems_with_rooms() | problems_with_room_rules(), st.data())
def test_the_tally_equals_the_reference_after_any_kernels(problem, data):
    encoded = encode(problem)
    nodes, plan, annealer = encoded.nodes, encoded.room_tables, Annealer(encoded, 0)
    everything = np.arange(len(nodes), dtype=np.uint32)
    annealer.admit(everything, 1.0)
    annealer.arrange(everything, annealer.now.period[nodes.head] + nodes.offset)
    steps = st.tuples(st.integers(0, 2), st.sampled_from([0.1, 30.0, 1e6]))
    for kernel, temperature in data.draw(st.lists(steps, min_size=1, max_size=5)):
        if kernel == 0:
            annealer.repair(20, annealer.fresh_violation_weights(), seats_too=True)
        else:
            (annealer.sweep, annealer.lessen_violations)[kernel - 1](30, temperature)
        if annealer.tally["link_breaches"] < UNBREAKABLE:
            rooms = plan.rooms(read_seating(annealer.now.room_state, NOW))
            timetable = replace(nodes.timetable(annealer.now.period), rooms=rooms)
            assert tallied(annealer) == reference_rank(problem, timetable)


@examples(200)
@given(problems_with_room_rules(), st.data())
def test_the_preview_equals_the_reference(problem, data):
    context, (timetable, exam) = EditContext(problem), draw_case(problem, data)
    for effect in effects_of_moving(context, context.evaluation(timetable), exam):
        assert figures(effect.after.score) == figures(score(problem, effect.after.timetable))


@given(problems_with_rooms() | problems_with_room_rules(), st.integers(0, 99))
def test_a_checkpoint_changes_nothing(problem, pause):
    limits = Settings(iterations=300)
    broken = Search(problem, limits)
    broken.advance(60, iterations=pause)
    restored = Search.restore(problem, broken.save())
    assert whole_state(finish(restored)) == whole_state(finish(Search(problem, limits)))


@examples(150)
@given(problems_with_rooms(**TINY) | problems_with_room_rules(**TINY))
def test_what_plain_seating_can_do_is_found_and_has_no_obstacle(problem):
    scorer, choices = Scorer(problem), [range(len(problem.periods))] * len(problem.exams)
    is_plain = any(scorer.score(Timetable(each)).feasible for each in product(*choices))
    is_found = scorer.score(solve(problem, iterations=5000)).feasible
    assert is_found >= is_plain
    assert not (is_found and inspect_problem(problem).obstacles)


@examples(90)
@given(problems_with_room_rules())
def test_a_sound_seating_survives_its_export_and_a_mending(tmp_path_factory, problem):
    old, path = solve(problem, iterations=100), tmp_path_factory.getbasetemp() / "seated.csv"
    write_timetable(problem, old, path)
    if score(problem, old).feasible and not any(Occupancy(problem, old).seats_lacking()):
        assert with_rooms(problem, read_timetable(problem, path)) == old
        origin = Origin(old.periods, old.rooms)
        assert solve(problem, iterations=100, origin=origin).periods == old.periods


def test_a_large_exam_takes_the_fewest_rooms_and_one_building():
    halls = [("A", 100), ("B", 90), ("B", 70), ("C", 40), ("C", 40), ("C", 40), ("C", 40)]
    rooms = (Room(f"R{n}", seats, building=name) for n, (name, seats) in enumerate(halls))
    timetable = solve(crowds(150, periods=2, rooms=rooms), iterations=1000)
    assert [room for room, _ in timetable.rooms[0]] == [1, 2]


def test_periods_are_chosen_so_that_the_rooms_suffice():
    """By their seats in all, any two of these would fit in a period."""
    rooms, whole = [Room("Large", 60), Room("Small", 45, closed=(0,))], Weights(splits=None)
    problem = crowds(50, 50, 50, 40, 40, periods=3, rooms=rooms, weights=whole)
    timetable = solve(problem, iterations=2000)
    assert score(problem, timetable).feasible
    assert (set(timetable.periods[:3]), set(timetable.periods[3:])) == ({0, 1, 2}, {1, 2})


def test_the_shortest_season_has_a_room_for_each_lone_exam():
    problem = crowds(
        *[1] * 6, periods=6, rooms=[Room("A", 9), Room("B", 9)], rules=(Rule("alone"),)
    )
    search = finish(SeasonSearch(problem, Settings(iterations=20_000)))
    assert (len(search.problem.periods), score(search.problem, search.best).feasible) == (3, True)


def test_the_papers_engines_are_given_rooms_afterwards_and_refuse_rules_on_them():
    problem = crowds(5, 5, 7, periods=2, rooms=[Room("A", 6), Room("B", 6)])
    timetable = solve(problem, engine="tabu", iterations=200)
    assert ([*map(len, timetable.rooms)], score(problem, timetable).feasible) == ([1, 1, 2], True)
    with pytest.raises(InputError, match="cannot honour rule 1"):
        solve(replace(problem, rules=(Rule("alone"),)), engine="tabu")


@pytest.mark.parametrize(
    ("files", "options"),
    [(["cork"], {}), (["exports/uwi-enrolments.csv", "exports/uwi-venues.csv"], {"periods": 45})],
)
def test_a_real_season_is_fully_seated_in_its_export(data, tmp_path, files, options):
    problem = read_problem(*(data / file for file in files), **options)
    timetable = solve(problem, iterations=100_000)
    write_timetable(problem, timetable, tmp_path / "out.csv")
    seated, taken = Counter(), Counter()
    for row in csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()):
        seated[row["exam"]] += int(row["students"])
        taken[row["period"], row["room"]] += int(row["students"])
    seats = {room.name: room.seats for room in problem.rooms}
    assert [seated[exam.name] for exam in problem.exams] == list(problem.exam_sizes)
    assert all(students <= seats[room] for (_, room), students in taken.items())
    assert score(problem, timetable).feasible


@pytest.mark.parametrize(("number", "winner"), [(3, 10049), (4, 18141)])
def test_a_short_search_beats_the_competitions_winner(data, number, winner):
    problem = read_problem(data / f"itc2007/exam_comp_set{number}.exam")
    result = score(problem, solve(problem, iterations=300_000))
    assert (result.feasible, result.cost < winner) == (True, True)


def test_a_checkpoint_from_before_rooms_goes_on_in_them():
    """Commit 0ac421e wrote these files. Then, rooms counted only as their periods' seats."""
    files = Path(__file__).parent / "before_rooms"
    problem = load_problem((files / "problem.gz").read_bytes())
    checkpoint, old = (
        (files / "checkpoint.gz").read_bytes(),
        json.loads((files / "state.json").read_text()),
    )
    search = Search.restore(problem, checkpoint)
    assert (search.progress.iterations, list(search.best.periods)) == (6000, old["periods"])
    search.receive([old["shared_best"] | {"cost": 1}])
    assert score(problem, finish(search).best).cost == search.best_cost
    with pytest.raises(StoredFormatError, match="another problem"):
        Search.restore(replace(problem, rooms=(Room("Hall", 301),)), checkpoint)
