"""Bookings, spaced seats, rooms that open into one, and groups that lack rooms."""

import pytest

from solver import InputError, inspect_problem, read_problem
from solver.export.problem_tables import problem_tables
from solver.export.workbook import workbook_bytes
from solver.read.options import ProblemOptions
from solver.read.sheets.source import Source
from solver.revision.revise import renewed
from solver.season.from_problem import data_of
from solver.season.to_problem import build_problem
from solver.storage.problem import dump_problem, load_problem

FILES = {
    "enrolments_csv": "student,exam\nann,ART1\nann,BIO1\nbob,BIO1",
    "periods_csv": "date,start,end\n"
    + "".join(f"2027-05-{n},{t}\n" for n in (10, 11) for t in ("09:00,12:00", "14:00,17:00")),
    "rooms_csv": "room,seats\nHall,10\nLab,10",
}
BOOKINGS = "room,date,start,end\n"
TIMETABLE = "exam,period,date,start,end,room,students\n"
ROOMS = (
    "room,seats,unavailable,spaced seats,opens into\nHall,10,4,4,Lab\nLab,10,,0,\n"
    "Gym,8,,,lab\nDen,3,,1,"
)


@pytest.fixture
def read(write):
    return lambda options=(), **files: read_problem(*write(**FILES | files), **dict(options))


def closed(problem):
    return [room.closed for room in problem.rooms]


def warned(problem, words):
    return any(words in warning for warning in problem.warnings)


@pytest.mark.parametrize(
    ("table", "hall"),
    [
        (BOOKINGS + "hall,2027-05-10,11:59,14:00", (0,)),
        (BOOKINGS + "Hall,2027-05-10,12:00,14:00", ()),
        (BOOKINGS + "Hall,11 May 2027,,", (2, 3)),
        (BOOKINGS + "Hall,2027-05-10,4pm,24:00", (1,)),
        ("venue,day,time\nHall,2027-05-11,9-11am", (2,)),
        ("room,date,start,duration\nHall,2027-05-10,13:00,90", (1,)),
        ("room,start,end\nHall,2027-05-10 16:00,2027-05-11 09:30", (1, 2)),
        ("room,start,end\nHall,2027-05-10 16:00,2027-05-11 00:00", (1,)),
        ("room,from,to\nHall,2027-05-10,2027-05-11", (0, 1, 2, 3)),
        ("room,start date,end date\nHall,2027-05-01,2027-05-10", (0, 1)),
        (TIMETABLE + "Z9,1,2027-05-11,09:00,10:00,Hall,5\nZ8,1,2027-05-10,09:00,10:00,,5", (2,)),
    ],
)
def test_a_booking_closes_the_periods_that_it_overlaps(read, table, hall):
    assert closed(read(bookings_csv=table)) == [hall, ()]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("Hall,2027-05-10,09:00,", "the end is missing"),
        (",2027-05-10,09:00,10:00", "the room is missing"),
        ("Hall,,09:00,10:00", "the date is missing"),
        ("Hall,2027-05-10,11:00,10:00", "does not end after its start"),
        ("Hall,10/05/2027,09:00,10:00", "whether the day or the month comes first"),
    ],
)
def test_a_doubtful_booking_is_refused_by_its_line(read, row, fault):
    with pytest.raises(InputError, match=f"bookings.csv, line 2: .*{fault}"):
        read(bookings_csv=BOOKINGS + row)


def test_bookings_with_an_unknown_header_do_not_become_periods(read):
    table = "space,date,start,end\nHall,2027-05-12,09:00,10:00"
    with pytest.raises(InputError, match="no column is known as the room"):
        read(bookings_csv=table)
    chosen = read({"columns": ["bookings:room=space"]}, bookings_csv=table)
    assert (len(chosen.bookings), len(chosen.periods)) == (1, 4)


def test_unknown_rooms_are_named(read):
    assert warned(
        read(bookings_csv=BOOKINGS + "Pool,2027-05-10,,"), "bookings of Pool close nothing"
    )


def test_what_only_looks_like_bookings_closes_nothing(read, write):
    own, other = (f"{TIMETABLE}{n},1,2027-05-10,09:00,12:00,Hall,1" for n in ("ART1", "Z9"))
    for files in ({"timetable_csv": own}, {"timetable_csv": other}, {"bookings_csv": own}):
        assert closed(read(**files)) == [(), ()]
    assert closed(read({"tables": ["timetable=bookings"]}, timetable_csv=own)) == [(0,), ()]
    slots = write(
        enrolments_csv=FILES["enrolments_csv"],
        bookings_csv=BOOKINGS + "Hall,2027-05-10,09:00,12:00",
    )
    assert len(read_problem(*slots).periods) == 1
    enrolled = write(bookings_csv="student,exam,room,date\nann,ART1,Hall,2027-05-10")
    assert len(read_problem(*enrolled, periods=2).students) == 1


def test_bookings_need_no_name_beside_a_table_of_periods(read):
    assert closed(read(estates_csv=BOOKINGS + "Lab,2027-05-11,08:00,10:00")) == [(), (2,)]


@pytest.mark.parametrize(("seating", "seats"), [("", [10, 10, 8, 3]), ("spaced", [4, 0, 8, 1])])
def test_rooms_survive_every_round_trip(read, write, seating, seats):
    bookings = BOOKINGS + "Hall,2027-05-10,08:00,09:30\nPool,2027-05-10,,"
    problem = read({"seating": seating}, rooms_csv=ROOMS, bookings_csv=bookings)
    assert [room.seats for room in problem.rooms] == seats
    assert [room.opens_into for room in problem.rooms] == [(1, 2), (0, 2), (0, 1), ()]
    assert closed(problem)[0] == (0, 3)
    assert warned(problem, "no spaced seats are given for Gym") == bool(seating)
    late = Source("late.csv", b"student,exam\ncat,ART1")
    for again in (
        read_problem(*write(copy_xlsx=workbook_bytes(problem_tables(problem)))),
        load_problem(dump_problem(problem)),
        build_problem(data_of(problem)).problem,
        renewed(problem, [late], ProblemOptions(), "add").problem,
    ):
        assert (again.rooms, again.bookings) == (problem.rooms, problem.bookings)
        assert again.is_spaced == problem.is_spaced


def test_the_columns_of_rooms_are_not_mistaken(read):
    assert read(rooms_csv="room,Seats (spaced)\nHall,5").rooms[0].seats == 5
    (room,) = read(rooms_csv="room,Seats (spaced),Seats\nHall,5,9").rooms
    assert (room.seats, room.other_seats) == (9, 5)
    alike = "room,building,seats,opens into\n1,N,5,2\n2,N,5,\n1,S,5,\n2,S,5,"
    assert [room.opens_into for room in read(rooms_csv=alike).rooms] == [(1,), (0,), (), ()]
    with pytest.raises(InputError, match='line 2: room "Lob" is not in the rooms'):
        read(rooms_csv="room,seats,opens into\nHall,5,Lob")


@pytest.mark.parametrize(
    ("group", "rule", "is_warned"),
    [
        ("readers", "", True),
        ("athletes", "not,athletes,1", False),
        ("athletes", "not,all except athletes,1", False),
        ("quiet", "", False),
        ("quiett", "not,quiett,1", True),
    ],
)
def test_a_group_without_rooms_is_noticed_unless_a_rule_explains_it(read, group, rule, is_warned):
    problem = read(
        rooms_csv="room,seats,group\nHall,9,\nDen,2,quiet",
        students_csv=f"student,group\nann,{group}",
        rules_csv=f"rule,students,value\nnot,,2\n{rule}",
    )
    for each in (problem, build_problem(data_of(problem)).problem):
        assert warned(each, f'No room is kept for the group "{group}"') == is_warned


def test_cohorts_are_not_expected_to_have_rooms(write):
    files = write(cohorts_csv="cohort,size,exams\nYear 1,3,ART1;BIO1", rooms_csv=FILES["rooms_csv"])
    assert not warned(read_problem(*files, periods=2), "No room is kept")


@pytest.mark.parametrize(
    ("hall", "lab", "is_booked", "named"),
    [
        ("2,2", "1,1", True, ["Bookings"]),
        ("2,1", "0,0", False, ["Spaced"]),
        ("2,1", "0,0", True, ["Bookings", "Spaced"]),
        ("1,1", "0,0", True, []),
    ],
)
def test_an_obstacle_says_when_bookings_or_spacing_cause_it(read, hall, lab, is_booked, named):
    problem = read(
        {"seating": "spaced"},
        rooms_csv=f"room,seats,spaced seats\nHall,{hall}\nLab,{lab}",
        rules_csv="rule,exams,value\nonly,BIO1,1",
        bookings_csv=BOOKINGS + f"Hall,2027-05-{10 if is_booked else 11},09:00,10:00",
    )
    (obstacle,) = inspect_problem(problem).obstacles
    assert [cause for cause in ("Bookings", "Spaced") if cause in obstacle] == named
    assert ("Hall in period 1 (Mon 10 May 09:00)" in obstacle) == ("Bookings" in named)


def test_an_obstacle_gives_the_date_of_its_period(read):
    problem = read(rules_csv="rule,exams,value\nonly,ART1;BIO1,2")
    assert "only in period 2 (Mon 10 May 14:00)" in inspect_problem(problem).obstacles[0]


def test_an_obstacle_names_the_rule_that_keeps_an_exam_from_the_seats(read):
    rooms = "room,seats,unavailable\nHall,10,1\nLab,1,"
    problem = read(rooms_csv=rooms, rules_csv="rule,exams,value\nonly,BIO1,1")
    assert "or loosen rule 1 (only 1: BIO1)." in inspect_problem(problem).obstacles[0]
