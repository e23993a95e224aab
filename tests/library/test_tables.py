"""Periods, rules and the other tables."""

from datetime import datetime

import pytest

from solver import InputError, read_problem, score, solve
from tests.support.problems import ENROLMENTS, OFFICE_DATES, PERIODS

RULES = "rule,exams,students,value,weight\n"


@pytest.fixture
def read(write):
    def read_with(options=None, **files):
        return read_problem(*write(enrolments_csv=ENROLMENTS, **files), **options or {})

    return read_with


@pytest.mark.parametrize(
    ("when", "numbers"),
    [
        ("2", [2]),
        ("2.0", [2]),
        ("2..4", [2, 3, 4]),
        ("1; 4 .. 5;", [1, 4, 5]),
        ('"1, 3"', [1, 3]),
        ("2027-01-11", [3, 4]),
        ("11/01/2027", [3, 4]),
        ('"Jan 11, 2027"', [3, 4]),
        ("2027-01-11 00:00:00", [3, 4]),
        ("2027-01-11 14:00", [4]),
        ("2027-01-11T09:00", [3]),
        ("11 Jan 2027 2 pm", [4]),
        ("2027-01-09..2027-01-11 am", [3]),
        ("FRIDAY", [1, 2]),
        ("Mon..Tues", [3, 4, 5]),
        ("am", [1, 3, 5]),
        ("Mon pm", [4]),
        ("14:00", [2, 4]),
        ("Mon-Tue", [3, 4, 5]),
        ("Mon 11:00-17:00", [3, 4]),
        ("12:00-14:30", [2, 4]),
        ("Mon 9-11am", [3]),
        ("11 Jan", [3, 4]),
    ],
)
def test_a_when_names_its_periods(read, when, numbers):
    (rule,) = read(periods_csv=PERIODS, rules_csv=f"{RULES}only,ART,,{when},\n").rules
    assert [period + 1 for period in rule.periods] == numbers


def test_weekdays_and_halves_follow_the_week_option(read):
    options = {"periods": 9, "week": "3,1,0,0,0,0,0"}
    (rule,) = read(options, rules_csv=f"{RULES}not,,,Mon pm;Tue am,\n").rules
    assert rule.periods == (1, 2, 3, 5, 6, 7)


def test_rules_cover_exams_students_groups_or_everything(read):
    rows = "not,art;CHE,,1,\nnot,,bob,1,4\nnot,,Sabbath,1,\nnot,ART;CHE,bob,1,\nnot,,,1,\n"
    students = "student,group\ncat,sabbath\n"
    problem = read({"periods": 4}, rules_csv=RULES + rows, students_csv=students)
    assert list(map(problem.exams_under, problem.rules)) == [[0, 2], [1, 2], [0, 1], [2], [0, 1, 2]]
    assert [rule.weight for rule in problem.rules] == [None, 4, None, None, None]


@pytest.mark.searches
def test_hard_rules_and_durations_hold_and_a_wish_gives_way(read):
    rules = RULES + "only,BIO,,3,\nnot,CHE,,Fri,\nonly,CHE,,3,9\n"
    problem = read(periods_csv=PERIODS, rules_csv=rules, exams_csv="exam,duration\nART,3h\n")
    timetable = solve(problem, iterations=2000)
    assert timetable.periods == (0, 2, 4)
    assert score(problem, timetable).soft == {"calendar": 2, "wishes": 9}


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("only,BIOL,,1,", 'exam "BIOL" is not in the enrolments. Did you mean "BIO"'),
        ("only,,dan,1,", 'student or group "dan" is not in'),
        ("maybe,ART,,1,", 'the rule "maybe" is not supported'),
        ("only,ART,,6,", 'the period is "6".*from 1 to 5'),
        ("only,ART,,,", "the value is missing"),
        ("only,ART,,whenever,", '"whenever" is not a time'),
        ("only,ART,,4..2,", "the range .* runs backwards"),
        ("not,ART,,Fri..Mon,", "the range .* runs backwards"),
        ("only,ART,,Sun,", "no period matches"),
        ("together,ART,,,", '"together" needs two exams or more'),
        ("order,ART;BIO,,2,", '"order" takes no value'),
        ("at most,,,2 a fortnight,", 'the limit is "2 a fortnight".*2 in 24h'),
        ("spans,ART,,9,", 'the number of periods is "9"'),
        ("only,ART,,1,high", 'the weight is "high"'),
    ],
)
def test_a_bad_rule_is_refused_by_line(read, row, complaint):
    with pytest.raises(InputError, match=f"rules.csv, line 3: {complaint}"):
        read(periods_csv=PERIODS, rules_csv=f"{RULES}not,ART,,1,\n{row}\n")


def test_a_misspelt_header_does_not_turn_wishes_into_hard_rules(read):
    with pytest.raises(InputError, match='line 1: the column "wieght" is unknown'):
        read({"periods": 3}, rules_csv="rule,exams,value,wieght\nnot,ART,1,5\n")


@pytest.mark.parametrize(
    "table",
    [
        "date,start,duration\n2027-01-13,14:00,90",
        "Date;Start Time;End\n13.01.2027;14.00;15.30",
        "date,start,duration\n1/13/2027,2 PM,1:30",
        "date,start,duration\nWed 13th January 2027,14:00:00,1.5h",
        "date,start,duration\n13-Jan-27,2pm,1h30",
        "Date;Start;End\n2027,01,13;14,00;15,30",
        "date,time\n2027-01-13,2pm - 3:30pm",
        "date,start,length (hours)\n2027-01-13,14:00,1.5",
    ],
)
def test_periods_are_read_as_people_type_them(read, table):
    (period,) = read(sittings_csv=table).periods
    assert (period.start, period.minutes, period.weekday) == (datetime(2027, 1, 13, 14), 90, 2)


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("01/02/2027,09:00,90", "line 2:.*whether the day or the month comes first"),
        ("2027-02-30,09:00,90", 'line 2: "2027-02-30" is not a date'),
        ("Mon 12 Jan 2027,09:00,90", 'line 2: "Mon 12 Jan 2027" is not a date'),
        ("2027-01-11,1:30,90", 'line 2: "1:30" could be day or night'),
        ("2027-01-11,9,90", 'line 2: "9" is not a time of day'),
        ("2027-01-11,09:00,2", "line 2: the duration is .2.*Is it in hours"),
        ("2027-01-11,09:00,", "line 2: there is no duration or end"),
        ("2027-01-11,09:00,3h\n2027-01-11,11:00,1h", "line 3: this period overlaps"),
    ],
)
def test_a_bad_period_is_refused_by_line(read, rows, complaint):
    with pytest.raises(InputError, match=f"periods.csv, {complaint}"):
        read(periods_csv=f"date,start,duration\n{rows}\n")


def test_seats_come_from_the_period_then_the_option_then_the_rooms(read):
    files = {
        "periods_csv": "date,start,duration,seats\n2027-01-11,9am,2h,5\n2027-01-12,9am,2h,\n",
        "rooms_csv": "room,seats\nHall,30\nLab,12\n",
    }
    assert read(**files).period_seats == (5, 42)
    assert read({"seats": 9}, **files).period_seats == (5, 9)


@pytest.mark.parametrize(("order", "month"), [("day-first", 2), ("month-first", 1)])
def test_the_user_says_whether_day_or_month_comes_first(read, order, month):
    problem = read({"date_order": order}, periods_csv="date,start,end\n01/02/2027,9am,11am")
    assert problem.periods[0].start.month == month


@pytest.mark.parametrize(
    ("days_off", "days"),
    [
        ("", [10, 11, 12, 13, 14, 17, 18, 19]),
        ("none", list(range(10, 20))),
        ("2027-05-17", [10, 11, 12, 13, 14, 18, 19]),
        ("Mon 17 May 2027", [10, 11, 12, 13, 14, 18, 19]),
        ("2027-05-11..2027-05-13, 2027-05-17", [10, 14, 18, 19]),
        ("Sun, 2027-05-17", [10, 11, 12, 13, 14, 15, 18, 19]),
        ("Fri, Sat", [10, 11, 12, 13, 16, 17, 18, 19]),
        ("None, 2027-05-17", [10, 11, 12, 13, 14, 15, 16, 18, 19]),
        ("Fri..Sun, 2027-05-11..2027-05-12; May 18, 2027", [10, 13, 17, 19]),
    ],
)
def test_dates_daily_times_and_days_off_make_the_periods(read, days_off, days):
    periods = read(OFFICE_DATES | {"times": "2pm-4pm; 9:00-12:00", "days_off": days_off}).periods
    found = [(each.start.day, each.start.hour, each.minutes) for each in periods]
    assert found == [(day, *times) for day in days for times in ((9, 180), (14, 120))]


def test_rows_of_days_off_in_the_settings_add_up(read):
    settings = "setting,value\ndays off,2027-05-11\ndays off,2027-05-17"
    periods = read(OFFICE_DATES, settings_csv=settings).periods
    assert sorted({each.start.day for each in periods}) == [10, 12, 13, 14, 18, 19]


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"times": ""}, "dates are not complete"),
        ({"times": "9am"}, "has no end"),
        ({"times": "9am-1pm, 12:00-14:00"}, "overlap at 12:00"),
        ({"last_day": "2027-01-01"}, "before the first"),
        ({"last_day": "06/07/2027"}, "day or the month comes first"),
        ({"days_off": "Mon..Sun"}, "give 0 periods"),
        ({"periods": 3}, "already gives 24 periods"),
    ],
)
def test_bad_dates_name_the_cure(read, change, complaint):
    with pytest.raises(InputError, match=complaint):
        read(OFFICE_DATES | change)


@pytest.mark.parametrize(
    ("header", "typed", "minutes"),
    [
        *(("extra time", each, 30) for each in ("25%", "0.25", "1.25", "1.25x", "15 min per hour")),
        *(("extra time", each, 20) for each in ("20", "+20 min", "0:20")),
        ("extra time (%)", "25", 30),
        ("extra time", "none", 0),
    ],
)
def test_extra_time_is_read_as_people_type_it(read, header, typed, minutes):
    problem = read({"periods": 3}, students_csv=f"student,{header}\nann,{typed}")
    assert problem.students[0].extra_time(120) == minutes


def test_a_rule_names_departments_and_sizes_and_lists_with_commas(read):
    rows = 'early,Science,,,1\nearly,>=2,,,1\nearly,Science;>2,,,1\norder,"CHE, ART",,,\n'
    exams = "exam,department\nBIO,science\nCHE,Science"
    problem = read({"periods": 4}, rules_csv=RULES + rows, exams_csv=exams)
    assert list(map(problem.exams_under, problem.rules)) == [[1, 2], [0, 1], [1], [2, 0]]
