"""The periods table: dates, times, seats and penalties."""

from datetime import date, datetime, time, timedelta
from itertools import pairwise

from solver.errors import Findings, InputError, quoted
from solver.formats.table import Layout, Table
from solver.formats.tables import headers
from solver.formats.values import clock_time, date_readings, sitting_minutes, whole_number
from solver.limits import MOST_PERIODS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import Period, dated_period

LAYOUT = Layout(
    "periods",
    {"date": (), "start": ("start time", "time", "from")},
    {
        "duration": headers.DURATION,
        "end": ("end time", "finish", "to"),
        "seats": headers.SEATS,
        "penalty": (),
    },
)


def read_periods(table: Table, findings: Findings) -> tuple[Period, ...]:
    rows = dict(table.rows(findings))
    if not 1 <= len(rows) <= MOST_PERIODS:
        findings.raise_faults()
        raise InputError(f"{table.name}: has {len(rows):,} periods. List 1 to {MOST_PERIODS}.")
    periods: dict[int, Period] = {}
    for line, day in _read_dates(table, rows, findings).items():
        with findings.at(table.place(line)):
            periods[line] = _read_period(day, rows[line])

    lines = sorted(periods, key=lambda line: periods[line].start or datetime.min)
    if lines != list(periods):
        findings.warnings.append(f"{table.name}: the periods are numbered by time, not by row.")
    for earlier, later in pairwise(lines):
        end, start = periods[earlier].end, periods[later].start
        if end and start and start < end:
            findings.faults.append(
                f"{table.place(later)}: this period overlaps the one on line {earlier}. "
                "Change its time, or delete one of them."
            )
    return tuple(periods[line] for line in lines)


def _read_dates(
    table: Table, rows: dict[int, dict[str, str]], findings: Findings
) -> dict[int, date]:
    """Whether days or months come first is judged on the whole column."""
    readings = {}
    for line, row in rows.items():
        if any(both := date_readings(row["date"])):
            readings[line] = both
        else:
            findings.faults.append(
                f"{table.place(line)}: {quoted(row['date'])} is not a date. Write it as 2027-01-11."
            )
    columns = (
        {line: day for line, both in readings.items() if (day := both[order])} for order in (0, 1)
    )
    whole = [column for column in columns if len(column) == len(readings)]
    if whole and whole[0] == whole[-1]:
        return whole[0]
    line = next(line for line, both in readings.items() if both[0] != both[1])
    raise InputError(
        f"{table.place(line)}: the dates, such as {quoted(rows[line]['date'])}, do not show "
        "whether the day or the month comes first. Write them as 2027-01-11."
    )


def _read_period(day: date, row: dict[str, str]) -> Period:
    start = datetime.combine(day, _read_time(row["start"]))
    lengths = set()
    if row["duration"]:
        lengths.add(sitting_minutes(row["duration"]))
    if row["end"]:
        end = datetime.combine(day, _read_time(row["end"]))
        if end <= start:
            raise InputError("the end is not after the start. Use the 24-hour clock, or am and pm.")
        lengths.add((end - start) // timedelta(minutes=1))
    if len(lengths) != 1:
        fault = "the duration and the end disagree" if lengths else "there is no duration or end"
        raise InputError(f"{fault}. Give one of them.")
    seats = whole_number(row["seats"], "seats", 0, MOST_SEATS) if row["seats"] else None
    penalty = whole_number(row["penalty"] or 0, "the penalty", 0, MOST_WEIGHT)
    return dated_period(start, lengths.pop(), seats, penalty)


def _read_time(text: str) -> time:
    if (moment := clock_time(text)) is None:
        raise InputError(f"{quoted(text)} is not a time of day. Write it as 14:00 or 2pm.")
    return moment
