"""`.csv` timetables: a row for each exam, periods from 1."""

from solver.errors import Findings, InputError
from solver.formats.header import find_header
from solver.formats.listing import EXAM_HEADER, exam_rows
from solver.formats.placements import Placements
from solver.formats.sheet import sheets_of
from solver.formats.source import Source
from solver.formats.spreadsheet_text import csv_bytes
from solver.formats.table import Layout, Table, keys_of
from solver.formats.tables import headers
from solver.formats.values import clock_time, date_readings
from solver.model.calendar import Period
from solver.model.problem import Problem
from solver.model.timetable import Timetable

HEADER = EXAM_HEADER[:7]
LAYOUT = Layout("timetable", {"exam": headers.EXAM, "period": ()}, {"date": (), "start": ()})


def write_csv(problem: Problem, timetable: Timetable) -> bytes:
    return csv_bytes(HEADER, (row[: len(HEADER)] for row in exam_rows(problem, timetable)))


def read_table(problem: Problem, source: Source) -> Timetable:
    """From CSV, or from the first sheet of a workbook that has the columns."""
    findings, placements = Findings(), Placements(problem, first_period=1)
    table = _find_table(source, findings)
    for place, row in table.rows(findings):
        with findings.at(place):
            _check_times_agree(row, problem.periods[placements.add(row["exam"], row["period"])])
    return placements.timetable(source.name, findings)


def _find_table(source: Source, findings: Findings) -> Table:
    known = {key for keys in LAYOUT.spellings.values() for key in keys}
    for sheet in sheets_of(source, findings):
        header = find_header(sheet, lambda cell: not known.isdisjoint(keys_of(cell)))
        columns = LAYOUT.locate(header.cells, header)
        if not (LAYOUT.missing(columns) or LAYOUT.doubts(columns, header)):
            return Table(header, LAYOUT, columns)
    raise InputError(
        f'{source.name}, line 1: no header row was found. Start the table with "exam,period".'
    )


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
