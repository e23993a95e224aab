"""`.csv` timetables: a row for each exam, periods from 1."""

from datetime import timedelta

from solver.errors import Findings, InputError
from solver.formats.placements import Placements
from solver.formats.source import Source
from solver.formats.spreadsheet_text import csv_bytes, unguarded
from solver.formats.table import Layout, find_table
from solver.formats.tables import headers
from solver.formats.values import clock_time, date_readings
from solver.model.calendar import Period
from solver.model.problem import Exam, Problem
from solver.model.timetable import Timetable

HEADER = ("exam", "period", "date", "start", "end", "room", "students")
LAYOUT = Layout("timetable", {"exam": headers.EXAM, "period": ()}, {"date": (), "start": ()})


def write_csv(problem: Problem, timetable: Timetable) -> bytes:
    placed = zip(problem.exams, timetable.periods, problem.exam_sizes, strict=True)
    rows = (
        (exam.name, period + 1, *_times(exam, problem.periods[period]), "", size)
        for exam, period, size in sorted(placed, key=lambda row: row[1])
    )
    return csv_bytes(HEADER, rows)


def read_csv(problem: Problem, source: Source) -> Timetable:
    findings, placements = Findings(), Placements(problem, first_period=1)
    table = find_table(source, (LAYOUT,), findings)
    if table is None:
        raise InputError(
            f'{source.name}, line 1: no header row was found. Start the table with "exam,period".'
        )
    for line, row in table.rows(findings):
        with findings.at(table.place(line)):
            period = placements.add(unguarded(row["exam"]), row["period"])
            _check_times_agree(row, problem.periods[period])
    return placements.timetable(source.name, findings)


def _times(exam: Exam, period: Period) -> tuple[str, str, str]:
    if period.start is None:
        return "", "", ""
    end = period.start + timedelta(minutes=exam.minutes) if exam.minutes else period.end
    return f"{period.start:%Y-%m-%d}", f"{period.start:%H:%M}", f"{end:%H:%M}" if end else ""


def _check_times_agree(row: dict[str, str], period: Period) -> None:
    """Someone who moves an exam by hand may change its date and forget its period."""
    if period.start is None:
        return
    other_date = row["date"] and period.start.date() not in date_readings(row["date"])
    other_time = row["start"] and period.start.time() != clock_time(row["start"])
    if other_date or other_time:
        raise InputError(
            f"period {row['period']} starts at {period.start:%Y-%m-%d %H:%M}, but the row says "
            "otherwise. Correct the period, or empty the date and start."
        )
