"""A problem with newer files."""

from datetime import date, timedelta
from functools import partial

import pytest

from solver import InputError, Timetable, read_problem
from solver.editing.changes import compare
from solver.limits import MOST_PERIODS
from solver.read.options import ProblemOptions
from solver.read.sheets.source import Source
from solver.read.tables.rules import rule_cells
from solver.revision.revise import renewed, revised
from solver.storage.problem import dump_problem, load_problem
from tests.support.problems import ENROLMENTS, PERIODS

RULES = "rule,exams,value\n"
OLD = {
    "enrolments_csv": ENROLMENTS,
    "periods_csv": PERIODS,
    "exams_csv": "exam,title,duration\nART,Drawing,60\nBIO,Cells,90\nCHE,Acids,120",
    "students_csv": "student,extra time\nann,10 min\nbob,20 min\ncat,30 min",
    "rooms_csv": "room,seats,unavailable\nHall,9,4\nLab,2,Fri\nDen,1,",
    "rules_csv": f"{RULES}only,ART,1..2\nnot,BIO,3..4\nnot,CHE,Mon\nroom,ART,Lab;Den\nroom,CHE,Den",
    "settings_csv": "setting,value\nweights,splits=7",
}


def with_newer(old, text, rows=""):
    stored = load_problem(dump_problem(old))
    return renewed(stored, [Source("new.csv", text.encode())], ProblemOptions(), rows)[0]


@pytest.fixture
def renew(write):
    old = read_problem(*write(**OLD))

    return partial(with_newer, old)


def values(problem):
    return [row["value"] for row in rule_cells(problem)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{RULES}not,ART,1", "1 of 5 rules"),
        ("exam,title\nART,Paint", "1 of 3 exams"),
        ("student,extra time\nann,5 min", "1 of 3 students"),
        ("room,seats\nNew,5", "1 of 3 rooms"),
        ("date,start,duration\n2027-01-13,09:00,120", "1 of 5 periods"),
    ],
)
def test_a_few_rows_replace_a_table_only_on_purpose(renew, text, words):
    with pytest.raises(InputError, match=words):
        renew(text)
    assert renew(text, "replace").exam_sizes == (2, 3, 1)


def test_added_rows_correct_what_they_name_and_keep_the_rest(renew):
    exams = renew("exam,title\nart,Paint", "add").exams
    assert [(exam.title, exam.minutes) for exam in exams[:2]] == [("Paint", 60), ("Cells", 90)]
    rooms = renew("room,seats\nLab,4\nNew,5", "add").rooms
    assert {room.name: (room.seats, room.closed) for room in rooms} == {
        "Hall": (9, (3,)),
        "Lab": (4, (0, 1)),
        "Den": (1, ()),
        "New": (5, ()),
    }
    assert values(renew(f"{RULES}only,ART,1..2\nnot,ART,5", "add"))[4:] == ["Den", "5"]
    weights = renew("setting,value\nweights,buildings=3").weights
    assert (weights.splits, weights.buildings) == (7, 3)


def test_an_added_row_that_says_dropped_takes_its_enrolment_out(renew):
    changes = "student,exam,status\nann,ART,Dropped\nann,CHE,Registered"
    assert renew(changes, "add").exam_sizes == (1, 3, 2)


def test_rules_and_closures_follow_their_periods(renew):
    rows = [row for row in PERIODS.splitlines() if "01-08" not in row]
    problem = renew("\n".join(rows).replace("14:00", "13:00"))
    assert [rule.periods for rule in problem.rules[:2]] == [(0, 1), (0, 1)]
    assert values(problem)[:2] == ["1..2", "Mon"]
    assert [room.closed for room in problem.rooms] == [(1,), (), ()]
    assert "are gone: rule 1" in " ".join(problem.warnings)
    assert with_newer(problem, PERIODS).rooms[1].closed == (0, 1)


def test_periods_can_be_added_and_keep_their_seats_and_penalties(write):
    periods = "date,start,duration,penalty\n2027-01-08,09:00,60,4\n2027-01-11,09:00,60,"
    old = read_problem(*write(a_csv=ENROLMENTS, periods_csv=periods), seats=5)
    newer = "date,start,duration\n2027-01-08,09:30,90\n2027-01-09,09:00,70"
    assert [(p.minutes, p.seats, p.penalty) for p in with_newer(old, newer, "add").periods] == [
        (90, 5, 4),
        (70, 5, 0),
        (60, 5, 0),
    ]
    with pytest.raises(InputError, match="cannot be added"):
        with_newer(read_problem(*write(a_csv=ENROLMENTS), periods=3), newer, "add")


def test_added_periods_keep_to_the_limit(renew):
    days = (date(2028, 1, 1) + timedelta(days=n) for n in range(MOST_PERIODS))
    with pytest.raises(InputError, match="would be 505 periods"):
        renew("date,start,duration\n" + "".join(f"{day},09:00,60\n" for day in days), "add")


def test_extra_time_outlasts_having_no_enrolment(renew):
    without = renew("student,exam,status\nbob,BIO,Dropped\nbob,CHE,Dropped", "add")
    assert [student.name for student in without.students] == ["ann", "cat"]
    assert with_newer(without, "student,exam\nbob,ART", "add").students[1].extra_minutes == 20


def test_a_student_is_told_of_other_extra_time(renew):
    old, new = (renew(f"student,extra time\nann,{n} min", "add") for n in (10, 15))
    notices = compare(old, timetable := Timetable((0, 2, 4)), new, timetable).notices
    assert [(notice.student, notice.time) for notice in notices] == [
        ("ann", "Fri 8 Jan 09:00–10:00 and 15 min extra"),
        ("ann", "Mon 11 Jan 09:00–10:30 and 15 min extra"),
    ]


@pytest.mark.parametrize(
    ("text", "rows", "together"),
    [
        ("student,exam\ndan,LATE", "add", ["ART;CHE;LATE"]),
        ("cross listed\nBIO;CHE", "", ["BIO;CHE"]),
        ("cross listed\nBIO;CHE", "add", ["ART;CHE", "BIO;CHE"]),
        (f"{RULES}not,ART,1", "", ["ART;CHE"]),
    ],
)
def test_cross_listings_are_a_table_of_their_own(write, text, rows, together):
    old = read_problem(*write(a_csv=ENROLMENTS, together_csv="codes\nART;CHE;LATE"), periods=3)
    cells = rule_cells(with_newer(old, text, rows))
    assert [row["exams"] for row in cells if row["rule"] == "same paper"] == together
    assert with_newer(revised(old, [], {}), ENROLMENTS).rules == ()


def test_rules_lose_the_rooms_that_are_gone(renew):
    problem = renew("room,seats\nHall,9\nLab,2")
    assert values(problem)[3:] == ["Lab"]
    assert all(words in " ".join(problem.warnings) for words in ("gone: rule 5", "files: rule 4"))


def test_newer_rules_name_those_that_they_lack(renew):
    problem = renew(OLD["rules_csv"].replace("not,CHE,Mon\n", ""))
    assert "no longer have rule 3" in " ".join(problem.warnings)


def test_newer_files_with_no_periods_left_are_refused(renew):
    with pytest.raises(InputError, match=r"new\.csv, line 2"):
        renew("date,start,duration\nsoon,09:00,60", "replace")
