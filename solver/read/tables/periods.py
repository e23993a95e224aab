"""The periods table: dates, times, seats and penalties."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import pairwise

from solver.errors import Findings, InputError
from solver.limits import MOST_PERIODS
from solver.model.calendar import Period, dated_period
from solver.model.problem import Problem
from solver.read.cells.sessions import undated_days
from solver.read.cells.values import (
    one_date,
    sitting_minutes,
    time_and_minutes,
)
from solver.read.options import SPACED, ProblemOptions
from solver.read.sheets.header import Header
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, Rows, TableKind
from solver.read.tables.period_days import dates_from, read_dates, undated_periods
from solver.read.tables.period_rows import (
    ask_for_times,
    give_times,
    period_rows,
    seats_and_penalty,
    take_times_from_sessions,
)
from solver.read.tables.settings import read_settings
from solver.read.tables.table import NOT_BY_NAME, Columns, Layout, Table


class PeriodsLayout(Layout):
    def missing(self, columns: Columns) -> list[str]:
        has_times = columns.keys() & {"start", "starts", "session"}
        return super().missing(columns) + ([] if has_times else ["start"])

    def doubts(self, columns: Columns, header: Header) -> list[tuple[str, Sequence[int]]]:
        return [doubt for doubt in super().doubts(columns, header) if doubt[0] != "starts"]


LAYOUT = PeriodsLayout(
    "periods",
    {"date": headers.DATE},
    {
        "start": headers.START,
        "duration": headers.DURATION,
        "end": headers.END,
        "seats": headers.SEATS,
        "penalty": (),
        **dict.fromkeys(("starts", "session"), (NOT_BY_NAME,)),
    },
)


def read_periods(problem: Problem, inputs: Inputs) -> Problem:
    """With the weights, which depend on what the periods can tell.

    Periods with faults are left out, as they would come back as false faults in the rules.
    """
    findings, earlier_faults = inputs.findings, len(inputs.findings.faults)
    options = inputs.options.over(read_settings(inputs.tables["settings"], findings))
    inputs.date_order = options.date_order
    problem = replace(problem, is_spaced=options.seating == SPACED)
    with findings.at(""):
        listed = _listed_periods(inputs.tables["periods"], findings, options)
        if len(findings.faults) == earlier_faults:
            if listed and not options.last_day:  # they may have dated or timed the table
                options = replace(options, first_day="", times="")
            periods = options.make_periods(listed or problem.periods)
            weights = options.make_weights(periods, problem.weights if problem.is_itc2007 else None)
            zone = options.time_zone or ""
            return replace(problem, periods=periods, weights=weights, time_zone=zone)
    return problem


def _listed_periods(
    tables: Sequence[Table], findings: Findings, options: ProblemOptions
) -> tuple[Period, ...]:
    if not tables:
        return ()
    earlier_faults = len(findings.faults)
    rows = period_rows(tables, findings)
    if not 1 <= len(rows) <= MOST_PERIODS:
        raise InputError(f"{tables[0].name}: has {len(rows):,} periods. List 1 to {MOST_PERIODS}.")
    table = tables[0]
    if times := table.assumed.get("times") or options.times:
        give_times(rows, times)
    else:
        take_times_from_sessions(rows)
    starts = [row["start"] or row["session"] for row in rows.values()]
    days = undated_days([row["date"] for row in rows.values()], starts)
    if days and not options.first_day:
        findings.warnings.append(
            f"{table.name} has no dates, so the timetable will have none. To date it, give the "
            "first day (--first-day DATE)."
        )
        return undated_periods(rows, days, findings)
    if options.first_day and not days:
        raise InputError("The periods table already gives the dates. Leave out one of them.")
    if days:
        dates = dates_from(one_date(options.first_day, options.date_order), rows, days)
    else:
        dates = read_dates(table, rows, findings, table.assumed.get("dates") or options.date_order)
    if len(findings.faults) == earlier_faults and (question := ask_for_times(table, rows)):
        findings.ask(question)
        return ()
    periods: dict[str, Period] = {}
    for place, day in dates.items():
        with findings.at(place):
            periods[place] = read_period(day, rows[place])
    return _in_order(periods, table, findings)


def _in_order(periods: dict[str, Period], table: Table, findings: Findings) -> tuple[Period, ...]:
    places = sorted(periods, key=lambda place: periods[place].start or datetime.min)
    if places != list(periods):
        findings.warnings.append(f"{table.name}: the periods are numbered by time, not by row.")
    for earlier, later in pairwise(places):
        end, start = periods[earlier].end, periods[later].start
        if end and start and start < end:
            findings.faults.append(
                f"{later}: this period overlaps the one in {earlier}. "
                "Change its time, or delete one of them."
            )
    return tuple(periods[place] for place in places)


def read_period(day: date, row: dict[str, str]) -> Period:
    if not row["start"]:
        raise InputError("the start is missing. Fill it in, or delete the row.")
    start, until_end = time_and_minutes("-".join(filter(None, (row["start"], row["end"]))))
    duration = sitting_minutes(row["duration"]) if row["duration"] else None
    minutes = list(filter(None, {until_end, duration}))
    if len(minutes) != 1:
        fault = "the duration and the end disagree" if minutes else "there is no duration or end"
        raise InputError(f"{fault}. Give one of them.")
    return dated_period(datetime.combine(day, start), minutes[0], *seats_and_penalty(row))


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
