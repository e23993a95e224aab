"""The days of a table of periods: dates, weekdays or numbers."""

from collections.abc import Sequence
from datetime import date, timedelta

from solver.errors import Findings, InputError, quoted
from solver.model.calendar import NOON, Period
from solver.questions import Question
from solver.read.cells.sessions import part_of_day
from solver.read.cells.values import (
    DATE_ORDERS,
    ambiguous_date,
    date_readings,
    sitting_minutes,
    time_and_minutes,
    weekday_called,
)
from solver.read.choices import Choice, answer_of
from solver.read.tables.period_rows import PeriodRows, seats_and_penalty, session_ranks
from solver.read.tables.table import Table


def read_dates(
    table: Table, rows: PeriodRows, findings: Findings, date_order: str | None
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
    if not whole:
        raise InputError(f"{place}: {ambiguous_date(rows[place]['date'])}")
    # The days of one season lie close together.
    ways = sorted(zip(DATE_ORDERS, whole, strict=True), key=lambda way: _span(way[1]))
    answers = (
        answer_of(f"It is {days[place]:%A %-d %B %Y}.", Choice(table.name, "dates", order))
        for order, days in ways
    )
    text = f"{quoted(rows[place]['date'])} does not show whether the day or the month comes first"
    findings.ask(Question(f"{place}: {text}. Which date is it?", tuple(answers), table.layout.name))
    return {}


def _span(days: dict[str, date]) -> timedelta:
    return max(days.values()) - min(days.values())


def dates_from(first_day: date, rows: PeriodRows, days: Sequence[int]) -> dict[str, date]:
    """Weekdays stay what they are, and numbered days follow each other without a break."""
    has_weekdays = weekday_called(next(iter(rows.values()))["date"]) is not None
    shift = (min(days) - first_day.weekday()) % 7 if has_weekdays else 0
    offsets = (timedelta(day - min(days) + shift) for day in days)
    return {place: first_day + offset for place, offset in zip(rows, offsets, strict=True)}


def undated_periods(
    rows: PeriodRows, days: Sequence[int], findings: Findings
) -> tuple[Period, ...]:
    ranks, periods = session_ranks(rows), dict[tuple[int, int], Period]()
    mornings = max(1, (max(ranks.values(), default=0) + 1) // 2)
    for (place, row), day in zip(rows.items(), days, strict=True):
        with findings.at(place):
            minutes = sitting_minutes(row["duration"]) if row["duration"] else None
            if place in ranks:
                order, part = ranks[place], part_of_day(row["session"])
                is_morning = order < mornings if part is None else part == 0
            else:
                start, until_end = time_and_minutes(
                    "-".join(filter(None, (row["start"], row["end"])))
                )
                order, is_morning = start.hour * 60 + start.minute, start.hour < NOON
                minutes = until_end or minutes
            if (day, order) in periods:
                raise InputError("this period is listed twice. Delete one of the rows.")
            periods[day, order] = Period(day, is_morning, None, minutes, *seats_and_penalty(row))
    return tuple(periods[key] for key in sorted(periods))
