"""A rule's *when*: period numbers, dates, times, weekdays, halves of days, ranges and lists."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time

from solver.errors import InputError, quoted
from solver.model.calendar import Period
from solver.read.cells.values import (
    MIDNIGHT,
    UNTIL,
    WHOLE_NUMBER,
    clock_time,
    date_readings,
    time_and_minutes,
    weekday_called,
    whole_number,
)

HALVES = {"am": 0, "morning": 0, "pm": 1, "afternoon": 1}
TIME_AFTER_ISO_DATE = re.compile(r"(?<=\d)T(?=\d)")

# For each period, a value that is negative before the moment named, 0 in it and positive after.
Offsets = list[int]


def read_when(text: str, periods: Sequence[Period]) -> tuple[int, ...]:
    """The positions of the periods that `text` names."""
    chosen = {period for item in when_items(text) for period in _read_range(item, periods)}
    return tuple(sorted(chosen))


def when_items(text: str) -> list[str]:
    items = []
    for item in split_list(text):
        # A comma separates too, unless it is part of a date.
        is_date = re.search(r"[a-z\d], ?\d{4}\b|[a-z], \d+\w* [a-z]", item, re.IGNORECASE)
        items += [item] if is_date else split_list(item, ",")
    return items


def moment_in(text: str, periods: Sequence[Period]) -> datetime | None:
    """What a date with a clock time says. Any other text is no moment."""
    dates = [period.start.date() for period in periods if period.start]
    if not dates:
        return None
    for day, part in _days_and_parts(text):
        if (clock := clock_time(part)) and (readings := _readings(day, dates)):
            return datetime.combine(_likely_date(day, readings, dates), clock)
    return None


def split_list(text: str, separator: str = ";") -> list[str]:
    return [item.strip() for item in text.split(separator) if item.strip()]


def _read_range(text: str, periods: Sequence[Period]) -> set[int]:
    ends = UNTIL.split(text)
    is_of_weekdays = len(ends) == 2 and None not in map(weekday_called, ends)
    dotted = "..".join(ends) if is_of_weekdays else text.replace("…", "..")
    first, dots, last = (part.strip() for part in dotted.partition(".."))
    since = _offsets(first, periods)
    until = _offsets(last, periods) if dots else since
    pairs = list(zip(since, until, strict=True))
    if any(after_first < 0 < after_last for after_first, after_last in pairs) or (
        (0 in since or 0 in until) and not any(a >= 0 >= b for a, b in pairs)
    ):
        raise InputError(f"the range {quoted(text)} runs backwards. Put the earlier end first.")
    return {index for index, (a, b) in enumerate(pairs) if a >= 0 >= b}


def _offsets(text: str, periods: Sequence[Period]) -> Offsets:
    if WHOLE_NUMBER.fullmatch(text) and not (periods[0].start and clock_time(text)):
        number = whole_number(text, "the period", 1, len(periods))
        return [index + 1 - number for index in range(len(periods))]
    for day, part in _days_and_parts(text):
        by_part = _part_of_day_offsets(part, periods) if part else [0] * len(periods)
        if by_part is None or not (day or part):
            continue
        by_day = _day_offsets(day, periods) if day else [0] * len(periods)
        if by_day is not None:
            return [days or parts for days, parts in zip(by_day, by_part, strict=True)]
    raise InputError(
        f"{quoted(text)} is not a time. Give a period number, a date (2027-01-11), a date and "
        'time, a weekday, am, pm, "Thu pm", or a range such as 1..5.'
    )


def _days_and_parts(text: str) -> list[tuple[str, str]]:
    """Each way to cut it into a day and a part of the day."""
    words = TIME_AFTER_ISO_DATE.sub(" ", MIDNIGHT.sub("", text)).split()
    return [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words) + 1)]


def _day_offsets(text: str, periods: Sequence[Period]) -> Offsets | None:
    if (weekday := weekday_called(text)) is not None:
        _need_days(text, periods)
        return [(period.weekday or 0) - weekday for period in periods]
    if not (readings := _readings(text, [each.start.date() for each in periods if each.start])):
        return None
    dates = [start.date() for start in _starts(text, periods)]
    day = _likely_date(text, readings, dates)
    return [(other - day).days for other in dates]


def _readings(text: str, dates: list[date]) -> set[date]:
    """A day and a month's name need no year."""
    if (readings := set(filter(None, date_readings(text)))) or not re.search(r"[A-Za-z]{3}", text):
        return readings
    years = {day.year for day in dates}
    days = [day for year in years for day in date_readings(f"{text} {year}") if day]
    return set(sorted(days, key=lambda day: abs(day - dates[0]))[:1])


def _likely_date(text: str, readings: set[date], dates: list[date]) -> date:
    if len(readings) > 1:
        readings = {reading for reading in readings if dates[0] <= reading <= dates[-1]}
    if len(readings) != 1:
        raise InputError(f"{quoted(text)} could be day or month first. Write it as 2027-01-11.")
    return readings.pop()


def _part_of_day_offsets(text: str, periods: Sequence[Period]) -> Offsets | None:
    if text.lower() in HALVES:
        _need_days(text, periods)
        return [int(not period.morning) - HALVES[text.lower()] for period in periods]
    ends = UNTIL.split(text, maxsplit=1)
    is_short_range = ends[1:] and re.fullmatch(r"\d\d?", ends[0]) and ends[1][-1:] in "mM"  # 9-11am
    if not (all(map(clock_time, ends)) or is_short_range):
        return None
    since, length = time_and_minutes(text) if ends[1:] else (clock_time(text) or time(), None)
    return [
        _minutes_outside(start.time(), period.minutes or 1, since, length or 1)
        for start, period in zip(_starts(text, periods), periods, strict=True)
    ]


def _minutes_outside(start: time, minutes: int, since: time, length: int) -> int:
    """0 for a period that is under way in the `length` minutes from `since`."""
    begins = (start.hour - since.hour) * 60 + start.minute - since.minute
    return begins - length + 1 if begins >= length else min(0, begins + minutes - 1)


def _need_days(text: str, periods: Sequence[Period]) -> None:
    if periods[0].day is None:
        raise InputError(
            f"{quoted(text)} needs days, and the periods have none. "
            "Give the week (--week) or a periods table, or use period numbers."
        )


def _starts(text: str, periods: Sequence[Period]) -> list[datetime]:
    starts = [period.start for period in periods if period.start]
    if not starts:
        raise InputError(
            f"{quoted(text)} needs dates and times, and the periods have none. "
            "Add a periods table, or use period numbers."
        )
    return starts
