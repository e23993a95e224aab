"""Open rooms, papers of several codes, suites, overruns and the rules that count rooms."""

import csv
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from solver import (
    InputError,
    Origin,
    Timetable,
    inspect_problem,
    read_problem,
    read_timetable,
    report,
    score,
    solve,
    write_timetable,
)
from solver.editing.changes import compare
from solver.editing.grid import own_timetable
from solver.editing.moves import Move, moved
from solver.export.door_lists import door_lists
from solver.export.door_lists import write_csv as doors_csv
from solver.export.listing import exam_rows
from solver.export.public_days import public_days
from solver.search.encoding.encoded import encode
from solver.seating.seater import with_rooms
from solver.storage.problem import dump_problem, load_problem

pytestmark = pytest.mark.searches

TIMES = ("2027-05-10,09:00", "2027-05-10,11:30", "2027-05-11,09:00")


@pytest.fixture
def read(write):
    """Exams of these sizes with no student in common. A's students are A0, A1 and so on."""

    def read_with(sizes, rooms, rules="", periods=1, weights=(), **files):
        rows = (f"{exam}{n},{exam}\n" for exam, size in sizes.items() for n in range(size))
        tables = {
            "enrolments_csv": "student,exam\n" + "".join(rows),
            "periods_csv": "date,start,duration\n" + "".join(f"{t},120\n" for t in TIMES[:periods]),
            "rooms_csv": "room,seats,penalty,unavailable\n" + rooms.replace(" ", "\n"),
            "rules_csv": "rule,exams,value,weight\n" + rules,
        }
        given = {name: text for name, text in (tables | files).items() if text}
        return read_problem(*write(**given), weights=dict(weights))

    return read_with


def searched(problem):
    return solve(problem, iterations=1500)


def plainly(problem):
    return with_rooms(problem, Timetable((0,) * len(problem.exams)))


either_way = pytest.mark.parametrize("seated", [searched, plainly])


def places(problem, timetable):
    return {
        exam.name: {problem.rooms[room].name: students for room, students in shares}
        for exam, shares in zip(problem.exams, timetable.rooms, strict=True)
    }


def findings(problem, timetable):
    return {each.key: each for each in report(problem, timetable).broken_rules}


def opening_into_one(problem, *rooms):
    return replace(
        problem,
        rooms=tuple(
            replace(room, opens_into=tuple({*rooms} - {n})) if n in rooms else room
            for n, room in enumerate(problem.rooms)
        ),
    )


def test_small_rooms_are_emptied_into_the_hall(read):
    sizes, rooms = dict.fromkeys("ABCD", 20), "Hall,100 R1,25 R2,25 R3,25 R4,25"
    problem = read(sizes, rooms, weights={"open_rooms": 1})
    timetable = searched(problem)
    assert places(problem, timetable) == {exam: {"Hall": 20} for exam in sizes}
    assert score(problem, timetable).soft["open_rooms"] == 1


def test_the_plain_seater_takes_an_open_room_before_a_closer_fit(read):
    problems = (read({"A": 50, "B": 5}, "Hall,100 R1,5", weights={"open_rooms": n}) for n in (0, 1))
    assert [places(each, plainly(each))["B"] for each in problems] == [{"R1": 5}, {"Hall": 5}]


@either_way
@pytest.mark.parametrize(
    ("sizes", "rooms", "rules"),
    [({"A": 20, "B": 3}, "Hall,100", "alone,,,"), ({"A": 20, "B": 10}, "Hall,40 R1,25 R2,12", "")],
)
def test_the_codes_of_a_paper_share_the_hall(read, seated, sizes, rooms, rules):
    problem = read(sizes, rooms, f"same paper,A;B,,\n{rules}", periods=2)
    timetable = seated(problem)
    assert places(problem, timetable) == {exam: {"Hall": size} for exam, size in sizes.items()}
    assert (score(problem, timetable).feasible, score(problem, timetable).cost) == (True, 0)


def test_a_paper_is_split_charged_and_timed_as_a_whole(read):
    lengths = "exam,duration\nA,120\nB,60\n"
    problem = read({"A": 20, "B": 10}, "Hall,40,3 R1,25,1", "same paper,A;B,,", exams_csv=lengths)
    together, apart = (Timetable((0, 0), (((0, 20),), ((room, 10),))) for room in (0, 1))
    parts = ("splits", "room_penalty", "mixed_durations")
    assert [score(problem, together).soft[part] for part in parts] == [0, 3, 0]
    assert [score(problem, apart).soft[part] for part in parts] == [500, 4, 0]
    assert findings(problem, apart)["splits"].cases[0].exams == ("A", "B")


@pytest.mark.parametrize("rule", ["together,A;B,,", "same paper,A;B,,5"])
def test_exams_that_only_sit_together_are_seated_apart(read, rule):
    problem = read({"A": 20, "B": 3}, "Hall,100 R1,5", f"{rule}\nalone,,,")
    assert places(problem, searched(problem)) == {"A": {"Hall": 20}, "B": {"R1": 3}}


def test_a_split_paper_survives_its_export_and_a_mending(read, tmp_path):
    problem = read({"A": 12, "B": 12, "C": 2}, "R1,15 R2,15", "same paper,A;B;C,,")
    old = Timetable((0, 0, 0), (((0, 6), (1, 6)), ((0, 7), (1, 5)), ((1, 2),)))
    write_timetable(problem, old, path := tmp_path / "out.csv")
    assert read_timetable(problem, path) == old
    assert solve(problem, iterations=300, origin=Origin(old.periods, old.rooms)) == old
    doors = door_lists(problem, searched(problem))
    assert sum(len(entrants) for door in doors for entrants in door.exams.values()) == 26


def test_a_room_that_is_chosen_for_one_code_takes_its_paper(read):
    problem = read({"A": 3, "B": 2}, "R1,5 R2,9", "same paper,A;B,,")
    after = moved(problem, plainly(problem), Move(1, 0, rooms=(1,)))
    assert places(problem, after) == {"A": {"R2": 3}, "B": {"R2": 2}}


@pytest.mark.parametrize("weight", ["", "50"])
def test_exams_keep_to_the_same_room_in_different_periods(read, weight):
    rules = f"same room,A;B;C,,{weight}\nonly,A,1,\nonly,B,2,\nonly,C,3,"
    problem = read({"A": 9, "B": 4, "C": 2}, "R1,9,0,3 R2,4 R3,20,5", rules, periods=3)
    assert places(problem, searched(problem)) == {"A": {"R3": 9}, "B": {"R3": 4}, "C": {"R3": 2}}
    astray = Timetable((0, 1, 2), (((0, 9),), ((1, 4),), ((1, 2),)))
    broken = findings(problem, astray)["rule_1"]
    assert (broken.count, broken.is_hard) == (2, not weight)
    assert (broken.cases[0].exams, broken.cases[0].rooms) == (("A", "B"), ("R2",))


@either_way
def test_exams_in_the_same_room_at_once_get_one_that_holds_them_all(read, seated):
    problem = read({"A": 9, "B": 4}, "R1,9 R2,4 R3,20", "same room,A;B,,")
    assert places(problem, seated(problem)) == {"A": {"R3": 9}, "B": {"R3": 4}}


@pytest.mark.parametrize(("weight", "rooms"), [("", 2), ("900", 2), ("1", 3)])
def test_a_limit_on_splits_is_kept_unless_it_is_a_cheap_wish(read, weight, rooms):
    halls = "H1,15,200 H2,15,200 R1,10 R2,10 R3,10"
    problem = read({"A": 30}, halls, f"split,A,2,{weight}", weights={"splits": 0})
    timetable = searched(problem)
    assert (len(timetable.rooms[0]), score(problem, timetable).feasible) == (rooms, True)


@either_way
@pytest.mark.parametrize(
    ("rules", "weights"), [("", {}), ("split,A,1,", {"splits": 0}), ("", {"splits": "hard"})]
)
def test_rooms_that_open_into_one_count_as_one(read, seated, rules, weights):
    problem = read({"A": 15}, "R1,10 East,8 West,8 R2,10", rules, weights=weights)
    problem = opening_into_one(problem, 1, 2)
    timetable = seated(problem)
    assert places(problem, timetable)["A"].keys() == {"East", "West"}
    assert (score(problem, timetable).feasible, score(problem, timetable).cost) == (True, 0)
    assert not inspect_problem(problem).obstacles
    far_apart = Timetable((0,), (((0, 10), (3, 5)),))
    assert findings(problem, far_apart).keys() == {"rule_1" if rules else "splits"}


def test_rooms_that_open_into_one_are_the_same_room(read):
    problem = read({"A": 8, "B": 8}, "R1,10 East,8 West,8", "same room,A;B,,")
    timetable = Timetable((0, 0), (((1, 8),), ((2, 8),)))
    assert not score(problem, timetable).feasible
    assert score(opening_into_one(problem, 1, 2), timetable).feasible


def test_an_exam_without_a_room_takes_no_seat_and_lacks_none(read, tmp_path):
    periods = "date,start,duration,seats\n2027-05-10,09:00,120,1\n"
    problem = read({"A": 5, "B": 1}, "R1,1", "room,A,none,", periods_csv=periods)
    timetable = searched(problem)
    assert places(problem, timetable) == {"A": {}, "B": {"R1": 1}}
    assert (findings(problem, timetable), inspect_problem(problem).obstacles) == ({}, [])
    write_timetable(problem, timetable, path := tmp_path / "out.csv")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [(row["room"], row["students"]) for row in rows] == [("", "5"), ("R1", "1")]
    assert read_timetable(problem, path) == timetable
    assert own_timetable(problem, timetable, 0)[0][1].room == "No room needed"
    assert public_days(problem, timetable)[0].exams[0].rooms == ["No room needed"]
    assert findings(problem, Timetable((0, 0), (((0, 0),), ((0, 1),))))["rule_1"].count == 1


@pytest.mark.parametrize("rooms", ["room,seats\nR1,1", ""])
def test_no_exam_need_have_a_room(read, rooms):
    periods = "date,start,duration,seats\n2027-05-10,09:00,120,1\n"
    problem = read({"A": 5}, "", "room,,None,", rooms_csv=rooms, periods_csv=periods)
    assert score(problem, searched(problem)).feasible


def test_a_student_on_two_codes_is_seated_with_the_one_that_needs_a_room(read):
    enrolments = "student,exam\nann,A\nann,B\nbob,A\n"
    problem = read({}, "R1,1", "same paper,A;B,,\nroom,A,none,", enrolments_csv=enrolments)
    timetable = searched(problem)
    told = [own_timetable(problem, timetable, n)[0][1].room for n in range(2)]
    assert told == ["R1", "No room needed"]


def test_a_room_that_is_called_none_keeps_its_name(read):
    problem = read({"A": 5}, "R1,5 None,9", "room,A,none,")
    assert places(problem, searched(problem)) == {"A": {"None": 5}}


def test_a_room_that_is_still_in_use_is_reported_and_avoided(read):
    extra, rules = "student,extra time\nA0,50%\n", "only,A,1,\nonly,B,2,"
    problem = read({"A": 5, "B": 5}, "R1,5 R2,9,3", rules, periods=2, students_csv=extra)
    overrun = Timetable((0, 1), (((0, 5),), ((0, 5),)))
    (case,) = findings(problem, overrun)["room_overruns"].cases
    assert (case.exams, case.rooms, score(problem, overrun).cost) == (("A", "B"), ("R1",), 1000)
    for timetable in (searched(problem), with_rooms(problem, Timetable((0, 1)))):
        assert score(problem, timetable).cost == 3


def test_extra_time_that_ends_by_the_next_start_changes_nothing(read):
    plain = read({"A": 5, "B": 5}, "R1,5", periods=2)
    extra = read({"A": 5, "B": 5}, "R1,5", periods=2, students_csv="student,extra time\nA0,25%\n")
    assert score(extra, Timetable((0, 1))) == score(plain, Timetable((0, 1)))
    assert encode(extra).fingerprint() == encode(plain).fingerprint()


def test_an_exam_that_outlasts_the_gap_is_reported_in_its_room(read):
    problem = read({"A": 5, "B": 5}, "R1,5", periods=2, exams_csv="exam,duration\nA,180\n")
    assert findings(problem, Timetable((0, 1))).keys() == {"duration", "room_overruns"}


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (
            "split,A,2,",
            "the 2 largest rooms open to it have 20 seats. Add a larger room",
        ),
        ("same room,B;C,,\nroom,B,R1,\nroom,C,R2,", "same room, but no room is open to both"),
        ("same room,B;C,,\ntogether,B;C,,\nalone,C,,", "at the same time, and one must sit alone"),
        ("same paper,B;C,,\nsplit,B,1,", "B + C has 12 students, and the largest room"),
    ],
)
def test_obstacles(read, rules, words):
    problem = read({"A": 25, "B": 6, "C": 6}, "R1,10 R2,10 R3,10", rules, periods=3)
    assert words in " ".join(inspect_problem(problem).obstacles)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("same room,A,,", "needs two exams or more"),
        ("same room,A;B,R1,", 'takes no value. To name the room, add a "room" rule'),
        ("split,A,0,", "the number of rooms"),
        ("split,A,,", "the number of rooms"),
    ],
)
def test_faulty_rules_are_refused(read, rule, words):
    with pytest.raises(InputError, match=words):
        read({"A": 1, "B": 1}, "R1,5", rule)


@pytest.mark.parametrize("engine", ["tabu", "tandem"])
@pytest.mark.parametrize("rule", ["same room,A;B,,", "split,A,1,", "room,A,none,"])
def test_the_papers_engines_refuse_these_rules(read, engine, rule):
    with pytest.raises(InputError, match="cannot honour rule 1"):
        solve(read({"A": 1, "B": 1}, "R1,5", rule), engine=engine)


@pytest.mark.parametrize(
    ("booked", "late"), [("11:00", ["A0", "A1"]), ("11:10", ["A0"]), ("11:30", [])]
)
def test_extra_time_that_runs_into_a_booking_is_told(read, booked, late):
    problem = read(
        {"A": 3},
        "R1,5 R2,5",
        students_csv="student,extra time\nA0,25%\nA1,10 min",
        bookings_csv=f"room,date,start,end\nR1,2027-05-10,{booked},14:00",
    )
    (warning,) = problem.warnings
    assert ("extra time could run into the booking of R1" in warning) == bool(late)
    notes = report(problem, Timetable((0,), (((0, 3),),))).notes
    assert [name for note in notes for case in note.cases for name in case.people] == late
    assert all("ends at 11:30" in note.cases[0].advice for note in notes)
    assert not report(problem, Timetable((0,), (((1, 3),),))).notes


def test_every_list_says_that_an_exam_needs_no_room(read, tmp_path):
    students = "student,extra time\nA1,25%"
    problem = read({"A": 2, "B": 1}, "R1,5", "room,A,none,", students_csv=students)
    timetable, unmended = plainly(problem), Timetable((0, 0), (((0, 0),), ((0, 1),)))
    write_timetable(problem, timetable, path := tmp_path / "out.xlsx")
    assert read_timetable(problem, path) == timetable
    book = CalamineWorkbook.from_path(path)
    sheets = (book.get_sheet_by_name(title).to_python() for title in ("Timetable", "By student"))
    assert [sum("No room needed" in row for row in rows) for rows in sheets] == [1, 2]
    assert b"No room needed,A,A1,30" in doors_csv(problem, timetable)
    assert exam_rows(problem, unmended) == exam_rows(problem, timetable)
    changes = compare(
        replace(problem, rules=()), plainly(replace(problem, rules=())), problem, timetable
    )
    told = {(each.old_rooms, each.rooms) for each in (*changes.exams, *changes.notices)}
    assert told == {("R1", "No room needed")}


@pytest.mark.parametrize(
    ("rule", "pairs"),
    [
        ("different days,,Dr X,", 1),
        ("different days,Art,,", 1),
        ("different days,>0,,", 1),
        ("gap,C*,,1 day", 1),
        ("gap,all,,1 day", 1),
        ("gap,C1;Art,,1 day", 1),
        ("apart,,Dr X,", 1),
        ("order,C*,,", 1),
        ("gap,C1;C2;C*,,1 day", 3),
        ('different days,"C1,C2,C3",Dr X,', 3),
        ("apart,Art,,", 3),
        ("apart,>0,,", 3),
        ("order,Art,,", 2),
    ],
)
def test_a_paper_is_one_exam_to_a_rule_that_does_not_name_its_codes(read, rule, pairs):
    problem = read(
        {"C1": 1, "C2": 1, "C3": 1},
        "R1,5",
        periods=3,
        exams_csv="exam,department,staff\n" + "".join(f"C{n},Art,Dr X\n" for n in (1, 2, 3)),
        rules_csv=f"rule,exams,staff,value\n{rule}\nsame paper,C1;C2,,",
    )
    assert findings(problem, plainly(problem))["rule_1"].count == pairs
    assert bool(inspect_problem(problem).obstacles) == (pairs > 1)
    assert score(problem, searched(problem)).feasible == (pairs == 1)
    assert load_problem(dump_problem(problem)) == problem


@pytest.mark.parametrize(
    ("files", "is_doubted"),
    [
        ({}, True),
        ({"rules": "room,ORAL,none,"}, False),
        ({"exams_csv": "exam,duration\nORAL,60"}, False),
    ],
)
def test_an_exam_without_a_code_is_not_doubted_if_another_table_names_it(read, files, is_doubted):
    problem = read({"C1": 1, "C2": 1, "ORAL": 1}, "R1,5", **files)
    assert any("have no code" in warning for warning in problem.warnings) == is_doubted
