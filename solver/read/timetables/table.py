"""A timetable as a table: a row for each exam, or for each room of one. Periods count from 1."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cache

from solver.errors import Findings, InputError, quoted
from solver.model.calendar import Period, start_label
from solver.model.origin import GONE, periods_at
from solver.model.problem import Problem
from solver.read.cells.values import DATE_BEFORE_TIME, MIDNIGHT, UNTIL, clock_time, date_readings
from solver.read.cells.when import moment_in, read_when
from solver.read.sheets.header_search import find_header
from solver.read.sheets.sheet import sheets_of
from solver.read.sheets.source import Source
from solver.read.tables import headers
from solver.read.tables.table import Table, keys_of
from solver.read.timetables.placements import Placements

LAYOUT = headers.ExamLayout(
    "timetable",
    {"exam": (*headers.EXAM, "code")},
    {
        "period": ("period number", "slot", "timeslot"),
        "date": (*headers.DATE, "date and time", "when"),
        "start": (*headers.START, "session"),
        "end": headers.END,
        "room": (*headers.ROOM, "rooms", "location", "where", "place"),
        "students": ("candidates", "count"),
    },
)


def read_table(
    problem: Problem, source: Source, placements: Placements, findings: Findings
) -> None:
    """From CSV, or from the first sheet of a workbook that has the columns."""
    place_rows(problem, _find_table(source, findings).rows(findings), placements, findings)


def place_rows(
    problem: Problem,
    rows: Iterable[tuple[str, Mapping[str, str]]],
    placements: Placements,
    findings: Findings,
) -> None:
    periods, timed = problem.periods, []
    matching = cache(lambda when: read_when(when, periods))
    moment_of = cache(lambda when: moment_in(when, periods))
    for place, row in rows:
        with findings.at(place):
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


def _find_table(source: Source, findings: Findings) -> Table:
    known = {key for keys in LAYOUT.spellings.values() for key in keys}
    for sheet in sheets_of(source, findings):
        header = find_header(sheet, lambda cell: not known.isdisjoint(keys_of(cell)))
        columns = LAYOUT.locate(header.cells, header)
        is_timed = "period" in columns or "date" in columns
        if is_timed and not (LAYOUT.missing(columns) or LAYOUT.doubts(columns, header)):
            return Table(header, LAYOUT, columns)
    raise InputError(
        f"{source.name}, line 1: no header row was found. "
        'Start the table with "exam,period" or "exam,date,start".'
    )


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
