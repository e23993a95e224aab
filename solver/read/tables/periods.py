"""The periods table: dates, times, seats and penalties."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import pairwise

from solver.errors import Findings, InputError, quoted
from solver.limits import MOST_PERIODS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import Period, dated_period
from solver.model.problem import Problem
from solver.read.cells.values import (
    DATE_ORDERS,
    ambiguous_date,
    date_readings,
    sitting_minutes,
    time_and_minutes,
    whole_number,
)
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, Rows, TableKind
from solver.read.tables.settings import read_settings
from solver.read.tables.table import Layout, Table, joined_rows

LAYOUT = Layout(
    "periods",
    {"date": headers.DATE, "start": headers.START},
    {
        "duration": headers.DURATION,
        "end": headers.END,
        "seats": headers.SEATS,
        "penalty": (),
    },
)


def read_periods(problem: Problem, inputs: Inputs) -> Problem:
    """With the weights, which depend on what the periods can tell.

    Periods with faults are left out, as they would come back as false faults in the rules.
    """
    findings, earlier_faults = inputs.findings, len(inputs.findings.faults)
    options = inputs.options.over(read_settings(inputs.tables["settings"], findings))
    with findings.at(""):
        listed = _listed_periods(inputs.tables["periods"], findings, options.date_order)
        if len(findings.faults) == earlier_faults:
            periods = options.make_periods(listed or problem.periods)
            weights = options.make_weights(periods, problem.weights if problem.is_itc2007 else None)
            zone = options.time_zone or ""
            return replace(problem, periods=periods, weights=weights, time_zone=zone)
    return problem


def _listed_periods(
    tables: Sequence[Table], findings: Findings, date_order: str | None
) -> tuple[Period, ...]:
    rows = dict(joined_rows(tables, findings))
    if tables and not 1 <= len(rows) <= MOST_PERIODS:
        raise InputError(f"{tables[0].name}: has {len(rows):,} periods. List 1 to {MOST_PERIODS}.")
    periods: dict[str, Period] = {}
    for place, day in _read_dates(rows, findings, date_order).items():
        with findings.at(place):
            periods[place] = read_period(day, rows[place])

    places = sorted(periods, key=lambda place: periods[place].start or datetime.min)
    if places != list(periods):
        findings.warnings.append(f"{tables[0].name}: the periods are numbered by time, not by row.")
    for earlier, later in pairwise(places):
        end, start = periods[earlier].end, periods[later].start
        if end and start and start < end:
            findings.faults.append(
                f"{later}: this period overlaps the one in {earlier}. "
                "Change its time, or delete one of them."
            )
    return tuple(periods[place] for place in places)


def _read_dates(
    rows: dict[str, dict[str, str]], findings: Findings, date_order: str | None
) -> dict[str, date]:
    """Whether days or months come first is judged on the whole column."""
    orders = [DATE_ORDERS.index(date_order)] if date_order else [0, 1]
    readings = {}
    for place, row in rows.items():
        if any(both := [date_readings(row["date"])[order] for order in orders]):
            readings[place] = both
        else:
            findings.faults.append(
                f"{place}: {quoted(row['date'])} is not a date, or not that weekday. "
                "Write it as 2027-01-11."
            )
    columns = (
        {place: day for place, both in readings.items() if (day := both[end])} for end in (0, -1)
    )
    whole = [column for column in columns if len(column) == len(readings)]
    if whole and whole[0] == whole[-1]:
        return whole[0]
    place = next(place for place, both in readings.items() if both[0] != both[1])
    raise InputError(f"{place}: {ambiguous_date(rows[place]['date'])}")


def read_period(day: date, row: dict[str, str]) -> Period:
    start, until_end = time_and_minutes("-".join(filter(None, (row["start"], row["end"]))))
    duration = sitting_minutes(row["duration"]) if row["duration"] else None
    minutes = list(filter(None, {until_end, duration}))
    if len(minutes) != 1:
        fault = "the duration and the end disagree" if minutes else "there is no duration or end"
        raise InputError(f"{fault}. Give one of them.")
    seats = whole_number(row["seats"], "seats", 0, MOST_SEATS) if row["seats"] else None
    penalty = whole_number(row["penalty"] or 0, "the penalty", 0, MOST_WEIGHT)
    return dated_period(datetime.combine(day, start), minutes[0], seats, penalty)


def _rows(problem: Problem) -> Rows:
    """Periods without dates are written as settings."""
    return [
        (period.start.date(), period.start.time(), period.minutes, period.seats, period.penalty)
        for period in problem.periods
        if period.start
    ]


TABLE = TableKind(
    LAYOUT,
    read_periods,
    header=("date", "start", "duration", "seats", "penalty"),
    rows=_rows,
    guide=(("Or leave it empty, and give the dates when you upload.", "2027-05-10, 09:00, 3h"),),
)
