"""Rooms in files, scores, reports, diagnosis and exports."""

import csv
import io
import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from solver import (
    InputError,
    Timetable,
    inspect_problem,
    read_problem,
    read_timetable,
    report,
    score,
    write_timetable,
)
from solver.export.csv_text import csv_files
from solver.export.problem_tables import problem_tables
from solver.export.registry import DOOR_LIST_FORMATS
from solver.seating.seater import with_rooms
from solver.storage.problem import dump_problem, load_problem
from tests.support.problems import PERIODS, problems_with_rooms
from tests.support.room_problems import problems_with_room_rules

ENROLMENTS = "student,exam\n" + "".join(
    f"S{n},{exam}\n"
    for exam, takers in {"ART": range(1, 12), "BIO": range(12, 15)}.items()
    for n in takers
)
ROOMS = """room,seats,type,building,penalty,unavailable,group
Hall,8,,North,,Mon,
"Annex, upper",4,,South,7,,
Lab,3,computers,North,,,
Quiet,2,,North,,,extra
"""
HALL, ANNEX, LAB, QUIET = range(4)
# S11 sits apart, and S12's group has no room of its own.
SEATED = Timetable((0, 0), (((HALL, 8), (LAB, 2), (QUIET, 1)), ((ANNEX, 3),)))


@pytest.fixture
def read(write):
    def read_with(rules="", rooms=ROOMS, **options):
        files = write(
            enrolments_csv=ENROLMENTS,
            exams_csv="exam,duration\nART,120\nBIO,90",
            periods_csv=PERIODS,
            rooms_csv=rooms,
            students_csv="student,group,extra time\nS11,Extra,25%\nS12,athletes,",
            rules_csv="rule,exams,value,weight\n" + rules,
        )
        return read_problem(*files, **options)

    return read_with


def amounts(result):
    return {name: amount for name, amount in (result.hard | result.soft).items() if amount}


@pytest.mark.parametrize(
    ("rules", "timetable", "expected"),
    [
        ("", SEATED, {"room_penalty": 7}),
        ("", Timetable((2, 0), SEATED.rooms), {"seats": 8, "room_penalty": 7}),
        ("", Timetable((0, 0), (((HALL, 8), (LAB, 2)), ())), {"seats": 1 + 3}),
        (
            "",
            Timetable((0, 0), (SEATED.rooms[0], ((LAB, 3),))),
            {"seats": 2, "mixed_durations": 25},
        ),
        (
            "",
            Timetable((0, 1), (((HALL, 7), (ANNEX, 1), (LAB, 2), (QUIET, 1)), ((LAB, 3),))),
            {"splits": 500, "buildings": 100, "room_penalty": 7, "calendar": 0},
        ),
        (
            "room,BIO,computers,\nroom,ART,Hall,40",
            SEATED,
            {"room_rules": 1, "wishes": 40, "room_penalty": 7},
        ),
        (
            "alone,BIO,,\nalone,ART,,3",
            Timetable((0, 0), (SEATED.rooms[0], ((ANNEX, 2), (LAB, 1)))),
            {"room_rules": 1, "wishes": 3, "splits": 500, "buildings": 100}
            | {"mixed_durations": 25, "room_penalty": 7},
        ),
    ],
)
def test_each_part_counts_what_it_says(read, rules, timetable, expected):
    assert amounts(score(read(rules), timetable)) == {k: v for k, v in expected.items() if v}


def test_the_report_names_rooms_and_those_without_a_seat(read):
    timetable = Timetable((0, 0), (((HALL, 8), (QUIET, 1)), ((QUIET, 0), (LAB, 3))))
    found = {each.key: each for each in report(read("room,BIO,Hall,"), timetable).broken_rules}
    assert found["seats"].cases[0].people == ("S10", "S9")
    assert found["rule_1"].cases[0].rooms == ("Lab",)


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".json"])
def test_rooms_survive_a_file(read, tmp_path, ending):
    for timetable in (SEATED, Timetable((0, 1), (((HALL, 8),), ()))):
        write_timetable(read(), timetable, path := tmp_path / f"out{ending}")
        assert read_timetable(read(), path) == timetable


def test_every_export_has_the_rooms(read, tmp_path):
    def exported(ending):
        write_timetable(read(), SEATED, path := tmp_path / f"out.{ending}")
        return path.read_bytes()

    assert exported("csv").decode().splitlines()[1:] == [
        "ART,1,2027-01-08,09:00,11:00,Hall,8",
        "ART,1,2027-01-08,09:00,11:00,Lab,2",
        "ART,1,2027-01-08,09:00,11:00,Quiet,1",
        'BIO,1,2027-01-08,09:00,10:30,"Annex, upper",3',
    ]
    rooms = {row["student"]: row["room"] for row in json.loads(exported("json"))["students"]}
    assert [rooms[f"S{n}"] for n in range(1, 15)] == ["Hall"] * 8 + ["Lab"] * 2 + ["Quiet"] + [
        "Annex, upper"
    ] * 3
    assert b"LOCATION:Hall\\; Lab\\; Quiet" in exported("ics")
    assert "Annex, upper" in PdfReader(io.BytesIO(exported("pdf"))).pages[0].extract_text()


def test_door_lists_give_each_student_one_room_and_a_page_to_each_room(read):
    rows = list(csv.reader(DOOR_LIST_FORMATS[".csv"].write(read(), SEATED).decode().splitlines()))[
        1:
    ]
    assert sorted(row[4] for row in rows) == sorted(f"S{n}" for n in range(1, 15))
    assert rows[-1] == ["1", "Fri 8 Jan 09:00", "Quiet", "ART", "S11", "30"]
    pages = PdfReader(io.BytesIO(DOOR_LIST_FORMATS[".pdf"].write(read(), SEATED))).pages
    assert ["S9" in page.extract_text() for page in pages] == [False, False, True, False]


def test_a_hand_made_timetable_may_list_rooms_without_counts(read, write):
    made = (
        "Course,Date,Time,Venue\nART,Fri 8 Jan 2027,9am-11am,hall; lab; quiet\n"
        'BIO,08/01/2027,am,"Annex, upper"'
    )
    assert read_timetable(read(), *write(made_csv=made)) == SEATED
    with pytest.raises(InputError, match=r'line 2: room "Hal" is not in .* Did you mean "Hall"'):
        read_timetable(read(), *write(made_csv="exam,period,room\nART,1,Hal\nBIO,1,Lab"))
    with pytest.raises(InputError, match='line 2: 2 periods match "2027-01-08"'):
        read_timetable(read(), *write(made_csv="exam,date\nART,2027-01-08\nBIO,2027-01-12"))


def test_a_hand_made_timetable_may_leave_out_the_rooms_of_groups(read, write):
    (file,) = write(t_csv='exam,period,where\nART,1,Hall; Lab\nBIO,1,"Annex, upper"')
    assert read_timetable(read(), file) == SEATED


def test_a_room_may_have_several_types(read):
    rooms = "Room No,Max seats,Type\nA,20,flat; computers\nB,20,flat"
    rules = read("room,ART,computers,\nroom,BIO,flat,", rooms).rules
    assert [rule.rooms for rule in rules] == [(0,), (0, 1)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [("A,20,\na,20,", 'line 3: room "a" is listed twice'), ("A,20,Wed", "matches no period")],
)
def test_rows_of_rooms_that_change_nothing_are_named(read, rows, words):
    assert words in " ".join(read(rooms=f"room,seats,unavailable\n{rows}").warnings)


def test_a_timetable_without_rooms_is_seated_plainly(read):
    assert with_rooms(read(), Timetable((0, 0))) == SEATED


@given(problems_with_rooms() | problems_with_room_rules(), st.data())
def test_plain_seating_breaks_no_rule_on_rooms(problem, data):
    """But for `same room`, which it cannot keep where the largest exam has no room at all."""
    problem = replace(problem, rules=tuple(r for r in problem.rules if r.kind != "same room"))
    periods = [data.draw(st.integers(0, len(problem.periods) - 1)) for _ in problem.exams]
    hard = score(problem, Timetable(tuple(periods[leader] for leader in problem.leaders))).hard
    assert (hard.get("room_rules", 0), hard.get("splits", 0)) == (0, 0)


def test_rooms_survive_storage_and_conversion(read, tmp_path):
    problem = read("room,BIO,computers;South,\nalone,ART,,5", weights={"splits": "hard"})
    assert (problem.rules[0].rooms, problem.rooms[HALL].closed) == ((ANNEX, LAB), (2, 3))
    assert load_problem(dump_problem(problem)) == problem
    (folder := tmp_path / problem.name).mkdir()
    for name, data in csv_files(problem_tables(problem)).items():
        (folder / name).write_bytes(data)
    assert read_problem(folder) == problem


def test_namesakes_in_two_buildings_are_two_rooms(read):
    rooms = read(rooms="room,building,seats\n101,North,9\n101,South,9\n102,north,9").rooms
    assert [(room.name, room.building) for room in rooms] == [
        ("North 101", "North"),
        ("South 101", "South"),
        ("102", "North"),
    ]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"rooms": "room,seats\nA,5\na,6"}, 'line 3: room "a" is listed twice'),
        ({"rooms": "room,seats,unavailable\nA,5,soon"}, 'line 2: "soon" is not a time'),
        ({"rooms": "room,seats,group\nA,5,x\nB,5,x;y"}, 'line 3: the group "x" has other company'),
        ({"rules": "room,ART,,"}, "line 2: the value is missing"),
        ({"rules": "room,ART,Gym,"}, 'line 2: room "Gym" is not in the rooms'),
    ],
)
def test_bad_rooms_are_named_with_their_line(read, files, words):
    with pytest.raises(InputError, match=words):
        read(**files)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"rules": "room,BIO,Hall,\nroom,BIO,Lab,"}, "The hard rules leave BIO no room: rule 1"),
        ({"rules": "room,ART,Lab,"}, "the 10 seats for ART exceed the 3 of room Lab"),
        (
            {"weights": {"splits": None}},
            "ART has 10 students, and the largest room open to it has 8",
        ),
        ({"rooms": "room,seats,group\nA,50,extra"}, "no room for students outside the groups"),
        (
            {"rooms": "room,seats\nA,50", "rules": "alone,BIO,,\nonly,,1,"},
            "Fixed in period 1 (Fri 8 Jan 09:00), ART, BIO must have 2 rooms",
        ),
    ],
)
def test_diagnosis_covers_rooms(read, given, words):
    assert words in inspect_problem(read(**given)).obstacles[0]
    assert inspect_problem(read()).obstacles == []
