"""Calendar files, as another library reads them, and the parts that feeds are made from."""

import io
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from dateutil.tz import tzical
from icalendar import Calendar

from solver import Timetable
from solver.editing.grid import own_timetable
from solver.editing.own_changes import own_exams
from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_files
from solver.export.ics_time_zone import time_zone_bytes
from solver.export.timetable_ics import CalendarEntry, CalendarSpan, calendar_bytes
from solver.read.options import ProblemOptions
from solver.read.problem_files import assemble_problem
from solver.read.sheets.source import Source
from solver.season.prepared import name_hash, prepare, read_own
from solver.seating.seater import with_rooms
from tests.support.problems import OFFICE_DATES

ZONES = (
    *("Europe/London", "Europe/Dublin", "America/New_York", "America/Santiago", "Africa/Cairo"),
    *("Australia/Lord_Howe", "Asia/Jerusalem", "Africa/Casablanca", "Asia/Kolkata", "UTC"),
)


@pytest.mark.parametrize("key", ZONES)
def test_a_zone_is_right_on_every_day_of_any_season_without_rdate(key):
    for month, days in (*((month, 45) for month in range(1, 13)), (1, 500)):
        first = date(2027, month, 1)
        text = time_zone_bytes(key, first, first + timedelta(days)).decode()
        written = tzical(io.StringIO(text)).get()
        assert "RDATE" not in text
        for day in range(days + 1):
            moment = datetime(2027, month, 1, 9) + timedelta(day)
            assert moment.replace(tzinfo=written).utcoffset() == ZoneInfo(key).utcoffset(moment)


def test_a_zone_with_summer_time_has_yearly_rules():
    text = time_zone_bytes("Europe/London", date(2027, 5, 10), date(2027, 5, 28)).decode()
    assert all(f"FREQ=YEARLY;BYDAY=-1SU;BYMONTH={month}" in text for month in (3, 10))


def test_text_stays_text_and_lines_are_folded():
    start, words = datetime(2027, 5, 10, 9), "a\\b; c, d\nEND:VEVENT " + "数学" * 40
    entry = CalendarEntry("key", start, start, words, "", "Hall\x07A")
    span = CalendarSpan("UTC", start.date(), start.date())
    data = calendar_bytes(words, span, [entry], start, 0)
    (event,) = Calendar.from_ical(data).events
    assert (event["summary"], event["location"]) == (words, "Hall A")
    assert max(map(len, data.split(b"\r\n"))) <= 75


def test_the_prepared_parts_tell_each_student_what_the_office_sees():
    files = csv_files(office_tables(Recipe(exams=40, students=300)))
    sources = [Source(*each) for each in files.items()]
    problem = assemble_problem(sources, ProblemOptions.parse(**OFFICE_DATES), need_periods=True)
    timetable = with_rooms(problem, Timetable(tuple(n % 7 for n in range(len(problem.exams)))))
    parts = prepare(problem, timetable)
    assert len(parts) > 10
    for position, student in enumerate(problem.students):
        part = parts[max(least for least in parts if least <= name_hash(student.name))]
        expected = own_exams(problem, own_timetable(problem, timetable, position))
        assert read_own(part, student.name.upper())[1] == expected
