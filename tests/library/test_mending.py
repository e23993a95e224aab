"""Searching from an earlier timetable."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import (
    InputError,
    Origin,
    Search,
    Settings,
    Timetable,
    list_changes,
    read_origin,
    read_problem,
    score,
    solve,
    write_timetable,
)
from solver.examples.generator import Recipe, generate_problem
from solver.model.origin import GONE, NEW
from solver.model.problem import Student
from solver.model.rooms import Room
from solver.revision.origins import carried_over
from solver.scoring.score import Scorer
from tests.library.test_search import finish, whole_state
from tests.support.examples import examples
from tests.support.problems import ENROLMENTS, PERIODS, problems_with_policies, problems_with_rooms

pytestmark = pytest.mark.searches

MEDIUM = generate_problem(Recipe(exams=60, students=500, periods=14))


def moves(old, new):
    return sum(before not in (NEW, after) for before, after in zip(old, new.periods, strict=True))


def with_a_late_clash(problem, timetable, random):
    """A student takes up an exam that sits at the time of one of theirs."""
    position = random.randrange(len(problem.students))
    student, periods = problem.students[position], timetable.periods
    busy = {periods[exam] for exam in student.exams}
    late = random.choice([e for e, p in enumerate(periods) if p in busy and e not in student.exams])
    students = list(problem.students)
    students[position] = replace(student, exams=tuple(sorted((*student.exams, late))))
    return replace(problem, students=tuple(students))


@examples(100)
@given(problems_with_policies(most_exams=4, most_periods=4), st.data())
def test_no_timetable_keeps_the_hard_rules_with_fewer_moves(problem, data):
    old = tuple(data.draw(st.integers(NEW, len(problem.periods) - 1)) for _ in problem.exams)
    every = map(Timetable, product(range(len(problem.periods)), repeat=len(problem.exams)))
    scorer, mended = Scorer(problem), solve(problem, iterations=4000, origin=Origin(old))
    if fewest := [moves(old, each) for each in every if scorer.score(each).feasible]:
        assert (scorer.score(mended).feasible, moves(old, mended)) == (True, min(fewest))


@given(problems_with_rooms(), st.sampled_from([None, 0, 40]))
def test_pins_hold_and_a_checkpoint_changes_nothing(problem, move_cost):
    old, limits = solve(problem, iterations=50, seed=1), Settings(iterations=300)
    origin = carried_over(problem, old, problem, [problem.exams[0].name], move_cost)
    broken = Search(problem, limits, origin=origin)
    broken.advance(60, iterations=77)
    restored = finish(Search.restore(problem, broken.save()))
    assert whole_state(restored) == whole_state(finish(Search(problem, limits, origin=origin)))
    assert restored.best.periods[0] == old.periods[0]


def test_a_sound_timetable_stays_as_it_is_unless_moves_are_cheap():
    old = solve(MEDIUM, iterations=1)
    found = [
        solve(MEDIUM, iterations=50_000, origin=Origin(old.periods, move_cost=n))
        for n in (None, 30, 0)
    ]
    made, costs = (
        [moves(old.periods, each) for each in found],
        [score(MEDIUM, t).cost for t in found],
    )
    assert 0 == made[0] < made[1] < made[2]
    assert costs[0] > costs[1] + 30 * made[1] > costs[1] > costs[2]


def test_late_students_change_rooms_only_where_they_must():
    rooms = tuple(Room(f"R{n}", seats) for n, seats in enumerate((20, 40, 60, 80, 120)))
    problem = replace(MEDIUM, rooms=rooms)
    old = solve(problem, iterations=20_000)
    _, exam = min(
        (rooms[its[0][0]].seats - its[0][1], exam)
        for exam, its in enumerate(old.rooms)
        if its[0][1] < 20
    )
    later = replace(
        problem, students=(*problem.students, *(Student(f"L{n}", (exam,)) for n in range(21)))
    )
    origin = carried_over(problem, old, later, (), None)
    changes = list_changes(later, origin, mended := solve(later, iterations=100_000, origin=origin))
    assert score(later, mended).feasible
    assert 1 <= len(changes.exams) <= 3


def test_nottingham_is_mended_in_a_few_moves(data):
    problem = read_problem(data / "nottingham/enrolments.csv", periods=32)
    old = solve(problem, iterations=100_000)
    for seed in range(3):
        later = with_a_late_clash(problem, old, Random(seed))
        mended = solve(later, iterations=500_000, origin=Origin(old.periods))
        assert (score(later, mended).feasible, 1 <= moves(old.periods, mended) <= 3) == (True, True)


@pytest.mark.parametrize("ending", ["csv", "json", "xlsx"])
@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("01-12,", "01-13,"),
        ("12,09:00", "12,09:30"),
        ("12,09:00,120", "12,09:00,90"),
        ("Lab,", "Annex,"),
    ],
)
def test_students_are_told_when_a_period_or_a_room_changes_under_them(
    write, tmp_path, ending, before, after
):
    files = {"a_csv": ENROLMENTS, "periods_csv": PERIODS, "rooms_csv": "room,seats\nHall,9\nLab,1"}
    old = Timetable((0, 2, 4), (((0, 2),), ((0, 3),), ((1, 1),)))
    write_timetable(read_problem(*write(**files)), old, path := tmp_path / f"old.{ending}")
    later = read_problem(*write(**{n: text.replace(before, after) for n, text in files.items()}))
    origin = read_origin(later, path)
    changes = list_changes(later, origin, old)
    assert (origin.periods[:2], changes.students) == (old.periods[:2], ["bob"])
    assert origin.periods[2] == (GONE if after == "01-13," else 4)
    assert [(c.old_time, c.old_rooms) for c in changes.exams] == [("Tue 12 Jan 09:00–11:00", "Lab")]


@pytest.mark.parametrize(("takers", "unsure"), [(4, ("A",)), (5, ()), (6, ("A",))])
def test_a_split_exam_with_other_students_is_named(write, takers, unsure):
    rows = "student,exam\n" + "".join(f"S{n},A\n" for n in range(takers))
    problem = read_problem(*write(a_csv=rows, rooms_csv="room,seats\nX,3\nY,3"), periods=2)
    origin = read_origin(problem, *write(t_csv="exam,period,room,students\nA,1,X,3\nA,1,Y,2"))
    assert list_changes(problem, origin, Timetable((0,), origin.rooms)).unsure == unsure


def test_an_earlier_day_may_be_gone_from_a_season_of_one_period(write):
    periods = "date,start,duration\n2027-01-08,09:00,60"
    problem = read_problem(*write(a_csv=ENROLMENTS, periods_csv=periods))
    origin = read_origin(problem, *write(t_csv="exam,date,start\nART,2027-01-11,"))
    assert origin.periods == (GONE, NEW, NEW)


def test_an_earlier_file_may_have_other_exams_and_periods(write):
    problem = read_problem(*write(enrolments_csv=ENROLMENTS, periods_csv=PERIODS))
    (file,) = write(
        old_csv="exam,period,date,start\nART,9,2027-01-11,09:00\nBIO,1,2027-01-07,09:00\nOLD,2,,"
    )
    origin = read_origin(problem, file, pins=["art"], move_cost="7")
    assert origin == Origin((2, GONE, NEW), (), (0,), 7, ("OLD",))
    changes = list_changes(problem, origin, Timetable((2, 0, 4)))
    assert [(c.exam, c.kind) for c in changes.exams] == [
        ("BIO", "moved"),
        ("CHE", "new"),
        ("OLD", "withdrawn"),
    ]
    assert changes.students == ["ann", "bob", "cat"]
    with pytest.raises(InputError, match='"CHE" has no period to keep'):
        read_origin(problem, file, pins=["CHE"])
    with pytest.raises(InputError, match="none of this problem's exams"):
        read_origin(problem, *write(other_csv="exam,period\nX,1"))
