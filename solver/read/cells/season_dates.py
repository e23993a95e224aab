"""Periods from a first and a last day, the times of each day, and the days off."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from solver.errors import InputError, quoted
from solver.limits import MOST_PERIODS
from solver.model.calendar import Period, dated_period
from solver.read.cells.values import date_readings, one_date, time_and_minutes, weekday_called
from solver.read.cells.when import split_list

WEEKEND = frozenset({5, 6})  # Saturday and Sunday


def season_periods(
    first_day: str, last_day: str, times: str, days_off: str, date_order: str | None
) -> tuple[Period, ...]:
    if not (first_day and last_day and times):
        raise InputError(
            "The dates are not complete. Give the first day, the last day and the daily times, "
            "such as 09:00-12:00, 14:00-16:00."
        )
    first, last = one_date(first_day, date_order), one_date(last_day, date_order)
    if last < first:
        raise InputError(f"The last day, {last}, is before the first. Swap them.")
    sittings, off = daily_sittings(times), _days_off(days_off, date_order)
    days = (first + timedelta(days=n) for n in range((last - first).days + 1))
    open_days = [day for day in days if day not in off and day.weekday() not in off]
    if not 1 <= len(open_days) * len(sittings) <= MOST_PERIODS:
        raise InputError(
            f"These dates give {len(open_days) * len(sittings):,} periods. "
            f"Change them, or the days off, to give 1 to {MOST_PERIODS}."
        )
    return tuple(
        dated_period(datetime.combine(day, start), minutes, None, 0)
        for day in open_days
        for start, minutes in sittings
    )


def daily_sittings(text: str) -> list[tuple[time, int]]:
    sittings = []
    for item in split_list(text.replace(",", ";")):
        start, minutes = time_and_minutes(item)
        if minutes is None:
            raise InputError(f"The time {quoted(item)} has no end. Write it as 09:00-12:00.")
        sittings.append((start, minutes))
    free_from = 0
    for start, minutes in (sittings := sorted(sittings)):
        if (begins := start.hour * 60 + start.minute) < free_from:
            raise InputError(f"The daily times overlap at {start:%H:%M}. Change one of them.")
        free_from = begins + minutes
    return sittings


def _days_off(text: str, date_order: str | None) -> set[date | int]:
    """Dates, and weekdays from 0. The weekend is off too, unless weekdays or `none` are named."""
    off: set[date | int] = set()
    keeps_weekend = True
    for part in _parts(text):
        first, *rest = re.split(r"\s*\.\.\s*", part, maxsplit=1)
        ends = first, *(rest or [first])
        since, until = map(weekday_called, ends)
        if since is not None and until is not None:
            off |= {(since + n) % 7 for n in range((until - since) % 7 + 1)}
            keeps_weekend = False
        elif part.lower() == "none":
            keeps_weekend = False
        else:
            start, end = sorted(one_date(each, date_order) for each in ends)
            off |= {start + timedelta(days=n) for n in range((end - start).days + 1)}
    return off | WEEKEND if keeps_weekend else off


def _parts(text: str) -> Iterator[str]:
    """Commas separate too, but for those within a date."""
    for item in split_list(text):
        yield from [item] if any(date_readings(item)) else split_list(item, ",")
