"""A timetable as a table: a row for each exam, or for each room of one. Periods count from 1."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache

from solver.errors import Findings, InputError, quoted
from solver.model.calendar import Period, start_label
from solver.model.origin import GONE, periods_at
from solver.model.problem import Problem
from solver.read.cells.values import DATE_BEFORE_TIME, MIDNIGHT, UNTIL, clock_time, date_readings
from solver.read.cells.when import moment_in, read_when
from solver.read.sheets.sheet import sheets_of
from solver.read.sheets.source import Source
from solver.read.tables.table import Table
from solver.read.timetables.columns import ColumnFinder, table_by_headers
from solver.read.timetables.exam_cells import ExamCells
from solver.read.timetables.grid import grid_rows
from solver.read.timetables.placements import Placements
from solver.read.timetables.row_times import (
    PlacedRow,
    RowTimes,
    with_dates_carried_down,
    without_other_numbers,
)


def read_table(
    problem: Problem, source: Source, placements: Placements, findings: Findings
) -> None:
    """From the first sheet that has the usual headers, or else from grids or any other list."""
    sheets, finder = sheets_of(source, findings), ColumnFinder(problem)
    table = next(filter(None, map(table_by_headers, sheets)), None)
    if not (table and finder.is_enough(table)):
        if rows := grid_rows(problem, sheets, findings):
            return place_rows(problem, rows, placements, findings)
        table = next(filter(None, map(finder.table_by_contents, sheets)), table)
    if table is None:
        raise InputError(
            f"{source.name}, line 1: no header row was found. "
            'Start the table with "exam,period" or "exam,date,start", '
            "or make it a grid of dates and sessions that holds this problem's exams."
        )
    return place_rows(problem, _listed_rows(problem, table, findings), placements, findings)


def _listed_rows(problem: Problem, table: Table, findings: Findings) -> Sequence[PlacedRow]:
    exams, seen = ExamCells(problem), set()
    rows: list[PlacedRow] = []
    for place, row in table.rows(findings):
        # With a row for each student, an exam comes many times. Counts of students add up.
        if row["students"] or tuple(row.values()) not in seen:
            seen.add(tuple(row.values()))
            rows.append((place, row))
    slots = [table.header.cells[column] for column in table.columns.get("period", ())]
    is_ours = any("period" in slot.lower() for slot in slots)
    timed = with_dates_carried_down(rows)
    timed = without_other_numbers(problem.periods, timed, is_headed_period=is_ours)
    return [(at, {**row, "exam": name}) for at, row in timed for name in exams.listed(row["exam"])]


def place_rows(
    problem: Problem,
    rows: Iterable[PlacedRow],
    placements: Placements,
    findings: Findings,
) -> None:
    periods, timed = problem.periods, []
    matching = cache(lambda when: read_when(when, periods))
    moment_of = cache(lambda when: moment_in(when, periods))
    rows = list(rows)
    row_times = RowTimes(periods, [row for _, row in rows], is_earlier=placements.is_earlier)
    for place, written in rows:
        with findings.at(place):
            if (row := row_times.plain(written)) is None:
                placements.add(written["exam"], GONE, written["room"], written["students"])
                continue
            start = UNTIL.split(DATE_BEFORE_TIME.sub("", row["start"]))[0]
            when = f"{MIDNIGHT.sub('', row['date'])} {start}".strip()
            # Periods are numbered anew when one is added or dropped, and times are not.
            if placements.is_earlier and (moment := moment_of(when)):
                timed.append((place, row, moment))
                continue
            if not (when or row["period"]):
                raise InputError(
                    f"exam {quoted(row['exam'])} has no time. Give its period, or date and start."
                )
            if not row["period"]:
                found = matching(when)
                period = GONE if placements.is_earlier and not found else _the_one(found, when)
                if period != GONE:
                    _check_start(when, moment_of(when), periods[period])
            else:
                period = placements.period_numbered(row["period"], first=1)
                if period != GONE:
                    _check_times_agree(row["period"], row["date"], start, periods[period])
            placements.add(row["exam"], period, row["room"], row["students"])
    starts = sorted({moment for _, _, moment in timed})
    period_at = dict(zip(starts, periods_at(starts, periods), strict=True))
    for place, row, moment in timed:
        with findings.at(place):
            end = clock_time(DATE_BEFORE_TIME.sub("", row["end"]))
            times = start_label(moment), f"{end:%H:%M}" if end else ""
            placements.add(row["exam"], period_at[moment], row["room"], row["students"], times)


def _the_one(found: Sequence[int], when: str) -> int:
    if len(found) != 1:
        fault = f"{len(found)} periods match" if found else "no period matches"
        raise InputError(
            f"{fault} {quoted(when)}. Give the date and start of one of the problem's periods."
        )
    return found[0]


def _check_start(when: str, moment: datetime | None, period: Period) -> None:
    if moment and period.start != moment:
        raise InputError(
            f"no period starts at {quoted(when)}. The one under way then starts at "
            f"{period.start:%H:%M}. Correct the row, or the problem's periods."
        )


def _check_times_agree(number: str, date: str, start: str, period: Period) -> None:
    """Someone who moves an exam by hand may change its date and forget its period."""
    if period.start is None:
        return
    other_date = date and period.start.date() not in date_readings(date)
    other_time = start and period.start.time() != clock_time(start)
    if other_date or other_time:
        raise InputError(
            f"period {number} starts at {period.start:%Y-%m-%d %H:%M}, but the row says "
            "otherwise. Correct one of them, or empty the period."
        )
