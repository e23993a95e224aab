"""Results in people's terms, and the files that carry them."""

import io
import json
import zipfile
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from icalendar import Calendar
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from solver import InputError, Timetable, read_problem, read_timetable, report, write_timetable
from solver.scoring.report import Case
from tests.support.problems import OFFICE_DATES, problem_of

TITLES = {"A": "=SUM(1;2)", "B": "数学 물리", "C": "Физика Ελλάς", "D": "فيزياء"}
# Monday 09:00, 13:00 and 16:00, and Tuesday 09:00.
TIMETABLE = Timetable((0, 1, 2, 3, 3))


@pytest.fixture
def problem(write):
    files = write(
        enrolments_csv="student,exams\nann,A;B\nbob,B;C;D\n=cat,A;C\ndan,D;E\neve,E",
        exams_csv="exam,title,duration\n" + "".join(f"{e},{t},90\n" for e, t in TITLES.items()),
        students_csv="student,extra time\nann,25%\nbob,20 min",
        rules_csv="rule,exams,value,weight\nnot,A;B,Mon am,5\nat most,,1 per day,2\norder,B;A,,",
    )
    return read_problem(*files, **OFFICE_DATES, time_zone="America/New_York")


def written(problem, tmp_path, ending):
    write_timetable(problem, TIMETABLE, path := tmp_path / f"out.{ending}")
    return path.read_bytes()


def test_each_hardship_counts_students_and_opens_to_who_and_which_exams(problem):
    found = {each.key: each for each in report(problem, TIMETABLE).hardships}
    people = {key: {who for case in f.cases for who in case.people} for key, f in found.items()}
    assert people == {
        "clash": {"dan"},
        "back_to_back": {"ann", "bob"},
        "two_in_a_day": {"ann", "bob", "=cat", "dan"},
        "three_in_24_hours": {"bob"},
        "evening_then_morning": {"bob"},
    }
    assert [each.count for each in found.values()] == [1, 2, 4, 1, 1]
    assert found["evening_then_morning"].cases == (Case(("C", "D"), (3, 4), ("bob",)),)


def test_each_broken_rule_is_named_as_it_was_typed(problem):
    assert [(f.title, f.count, f.is_hard) for f in report(problem, TIMETABLE).broken_rules] == [
        ("Rule 1 (not Mon am: A, B)", 1, False),
        ("Rule 2 (at most 1 per day)", 4, False),
        ("Rule 3 (order: B, A)", 1, True),
    ]


def test_without_days_only_what_the_periods_can_tell_is_reported():
    found = report(problem_of([0, 1], periods=3), Timetable((1, 2))).hardships
    assert [(each.key, each.count) for each in found] == [("clash", 0), ("back_to_back", 1)]


def test_extra_time_shows_in_that_students_end_time_alone(problem, tmp_path):
    body = json.loads(written(problem, tmp_path, "json"))
    ends = {(row["student"], row["exam"]): row["end"] for row in body["students"]}
    assert [ends[who] for who in (("=cat", "A"), ("ann", "A"), ("bob", "B"))] == [
        *("10:30", "10:53", "14:50")
    ]
    assert body["exams"][0]["end"] == "10:30"


def test_the_workbook_has_its_sheets_and_no_formula(problem, tmp_path):
    data = written(problem, tmp_path, "xlsx")
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grid, exams, students, summary, problems = (
        book.get_sheet_by_name(name).to_python() for name in book.sheet_names
    )
    assert grid[2] == ["Monday 10 May 2027", "A (2)", "B (2)", "C (2)"]
    assert (exams[1][7], students[1][0]) == (TITLES["A"], "=cat")
    assert summary[1] == ["Two exams at once", "hard", 1]
    assert problems[1] == ["Two exams at once", "hard", "dan", "D, E", "Tue 11 May 09:00", ""]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


@pytest.mark.parametrize("ending", ["xlsx", "json"])
def test_an_export_reads_back_and_is_not_taken_for_a_problem(problem, tmp_path, ending):
    written(problem, tmp_path, ending)
    assert read_timetable(problem, tmp_path / f"out.{ending}") == TIMETABLE
    assert read_problem(tmp_path, **OFFICE_DATES).students == problem.students


def test_the_pdf_prints_every_script(problem, tmp_path, caplog):
    pages = PdfReader(io.BytesIO(written(problem, tmp_path, "pdf"))).pages
    words = "".join(page.extract_text() for page in pages).replace("\0", "")
    for expected in ("Monday 10 May 2027", "09:00–10:30", "=SUM(1;2)", "数学", "물리", "Физика"):
        assert expected in words
    assert "missing" not in caplog.text


def test_calendar_events_are_in_the_problems_time_zone(problem, tmp_path):
    calendar = Calendar.from_ical(written(problem, tmp_path, "ics"))
    first = calendar.events[0]
    assert first.start.astimezone(UTC) == datetime(2027, 5, 10, 13, tzinfo=UTC)
    assert (first.duration.seconds, first["summary"]) == (90 * 60, "A =SUM(1;2)")
    assert [zone.tz_name for zone in calendar.timezones] == ["America/New_York"]
    assert len({event.uid for event in calendar.events}) == 5


def test_a_calendar_needs_dates(problem, tmp_path):
    with pytest.raises(InputError, match="a calendar needs dates"):
        written(replace(problem, periods=problem_of([0], periods=4).periods), tmp_path, "ics")
