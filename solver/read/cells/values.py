"""Names, numbers, times and dates as people type them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from functools import lru_cache
from itertools import product
from unicodedata import normalize

from solver.errors import InputError, quoted
from solver.limits import MOST_SEATS, MOST_SECONDS
from solver.model.calendar import WEEKDAYS
from solver.read.cells.formulas import unguarded
from solver.read.cells.weekday_names import foreign_weekday

WHOLE_NUMBER = re.compile(r"(\d{1,18}|[1-9]\d{0,2}(?:[, '’]\d{3}){1,5})(?:[.,]0{1,2})?", re.ASCII)
CLOCK = re.compile(r"(\d{1,2})(?:[:.,h](\d\d)(?::00)?)? ?(am|pm)?", re.ASCII)
GERMAN_CLOCK = re.compile(r"(\d{1,2})(?:[:.](\d\d))? ?uhr")
# 30.000 may be 30 with three decimals.
DOTTED_THOUSANDS = re.compile(r"[1-9]\d?\.(?!000)\d{3}", re.ASCII)
HOURS_AND_MINUTES = re.compile(
    r"(\d{1,2}) ?(?::|h|hrs?|hours?) ?(\d\d?)(?::00| ?m(?:ins?|inutes)?)?"
)
AMOUNT_AND_UNIT = re.compile(r"(\d{1,12}(?:[.,]\d{1,2}|\.\d{3,9})?|\.\d{1,9}) ?([a-z]*)", re.ASCII)
UNIT_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}
SHORTEST_SITTING, LONGEST_SITTING = 10, 24 * 60
# Spreadsheets add this to a plain date.
MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")
# And this to a plain time.
DATE_BEFORE_TIME = re.compile(r"(?:1899|1900|1970)-\d\d-\d\d[ T]")
UNTIL = re.compile(r"\s*(?:[-–—]|\.\.|\bto\b)\s*")
UNLIKELY_START = re.compile(r"[1-6][:.,h][\d:]+")
END_OF_RANGE = re.compile(r"(\d{1,2})(?:([:.h]?)(\d\d)(?::00)?)? ?(am|pm|h|hrs|uhr)?", re.ASCII)
NOON_WORD = re.compile(r"^(?:12(?:[:.]00)? ?)?(?:noon|midday)$")
HALF_DAYS = {"am": 0, "pm": 12 * 60}
LEADING_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.IGNORECASE)
ORDINAL_ENDING = re.compile(r"(?<=\d)(st|nd|rd|th)\b")
PLAIN_DATE_FORMS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
DAY_FIRST = (*PLAIN_DATE_FORMS, "%d %m %Y", "%d %m %y")
MONTH_FIRST = (*PLAIN_DATE_FORMS, "%m %d %Y", "%m %d %y")
DATE_ORDERS = ("day-first", "month-first")
SPREADSHEET_IDENTIFIER = re.compile(r"""(0|[1-9]\d*)\.0|="([^"]*)"|'(\d+)""", re.ASCII)
SCIENTIFIC = re.compile(r"([1-9])[.,](\d+)E\+(\d\d)", re.ASCII)
# PostgreSQL refuses NUL, and half of a surrogate pair cannot be encoded at all.
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def tidy(cell: str) -> str:
    return unguarded(" ".join((cell if cell.isprintable() else storable(cell)).split()))


def storable(text: str) -> str:
    return UNSTORABLE.sub("", text)


def identifier(cell: str) -> str:
    """Without what spreadsheets add: `11310.0`, `="007"`, `'007` and `2.01E+02`."""
    text = tidy(cell)
    if "E+" in text:
        return _written_out(text)
    if not text.isascii() and text.isdecimal():
        return normalize("NFKC", text)  # full-width digits
    match = SPREADSHEET_IDENTIFIER.fullmatch(text)
    return match[match.lastindex or 0] if match else text


def _written_out(text: str) -> str:
    """Unless it has lost digits, or is no whole number."""
    if match := SCIENTIFIC.fullmatch(text):
        digits, length = match[1] + match[2], int(match[3]) + 1
        if len(digits) >= length and not digits[length:].strip("0"):
            return digits[:length]
    return text


def whole_number(value: object, what: str, least: int, most: int) -> int:
    match = WHOLE_NUMBER.fullmatch(str(value).strip())
    number = int(re.sub(r"\D", "", match[1])) if match else None
    if number is None or not least <= number <= most:
        raise InputError(
            f"{what} is {quoted(value)}. Give a whole number from {least:,} to {most:,}."
        )
    return number


def seat_count(text: str, what: str = "seats") -> int:
    """There are no fractions of seats, so the point in `1.200` marks the thousands."""
    digits = text.replace(".", "") if DOTTED_THOUSANDS.fullmatch(text) else text
    return whole_number(digits, what, 0, MOST_SEATS)


def search_seconds(value: object) -> float:
    """`90s`, `10m`, `8h`; a bare number is seconds."""
    seconds = _seconds(str(value), bare_unit="s")
    if seconds is None or not 0 < seconds <= MOST_SECONDS:
        raise InputError(
            f"The time is {quoted(value)}. Give one such as 90s, 10m or 8h, "
            f"above 0 and up to {MOST_SECONDS // 3600}h."
        )
    return seconds


def sitting_minutes(text: str, least: int = SHORTEST_SITTING) -> int:
    """`90`, `1:30`, `2h`, `1h30`; a bare number is minutes."""
    if both := HOURS_AND_MINUTES.fullmatch(text.lower()):
        minutes = int(both[1]) * 60 + int(both[2])
    else:
        minutes = round((_seconds(text, bare_unit="m") or 0) / 60)
    # The floor catches a bare "2" that means hours.
    if not least <= minutes <= LONGEST_SITTING:
        raise InputError(
            f"the duration is {quoted(text)}. Give minutes (90) or hours with their unit "
            f"(2h, 1:30), from {least} minutes to a day."
        )
    return minutes


def clock_time(text: str) -> time | None:
    """`14:00`, `14.00`, `2pm`. A bare number is no time."""
    plain = text.lower().replace("a.m.", "am").replace("p.m.", "pm")
    if german := GERMAN_CLOCK.fullmatch(plain):
        plain = f"{german[1]}:{german[2] or '00'}"
    match = CLOCK.fullmatch(plain)
    if not match or not (match[2] or match[3]):
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[3]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if match[3] == "pm" else 0)
    return time(hour, minute) if hour < 24 and minute < 60 else None


def time_and_minutes(text: str) -> tuple[time, int | None]:
    """`09:00`, or `09:00-12:00` and `9am to 12pm` with their length."""
    times: list[time] = []
    parts = UNTIL.split(DATE_BEFORE_TIME.sub("", text.strip()), maxsplit=1)
    for part in (parts[1:] and _spelt_out(*parts)) or parts:
        if (moment := clock_time(part)) is None:
            raise InputError(f"{quoted(part)} is not a time of day. Write it as 14:00 or 2pm.")
        if not times and UNLIKELY_START.fullmatch(part):
            raise InputError(f"{quoted(part)} could be day or night. Add pm, or write it as 14:00.")
        times.append(moment)
    minutes = (times[-1].hour - times[0].hour) * 60 + times[-1].minute - times[0].minute
    if times[1:] and minutes <= 0:
        raise InputError(
            f"{quoted(text)} does not end after its start. Use the 24-hour clock, or am and pm."
        )
    return times[0], minutes or None


def weekday_called(text: str) -> int | None:
    if (foreign := foreign_weekday(text)) is not None:
        return foreign
    name = text.lower().removesuffix(".").removesuffix("s")
    matches = (day for day, full in enumerate(WEEKDAYS) if full.lower().startswith(name))
    return next(matches, None) if len(name) >= 3 else None


def one_date(text: str, date_order: str | None) -> date:
    both = date_readings(text)
    readings = set(filter(None, [both[DATE_ORDERS.index(date_order)]] if date_order else both))
    if len(readings) > 1:
        raise InputError(ambiguous_date(text))
    if not readings:
        raise InputError(f"{quoted(text)} is not a date. Write it as 2027-01-11.")
    return readings.pop()


def ambiguous_date(text: str) -> str:
    return (
        f"dates such as {quoted(text)} do not show whether the day or the month comes first. "
        "Say which (--date-order day-first or month-first), or write them as 2027-01-11."
    )


@lru_cache(maxsize=1024)  # it is slow, and a long table repeats its dates
def date_readings(text: str) -> tuple[date | None, date | None]:
    """The date if days come before months, and the date if months come first.

    Neither may contradict a weekday that stands before it.
    """
    bare = ORDINAL_ENDING.sub("", LEADING_WEEKDAY.sub("", MIDNIGHT.sub("", text)))
    words = " ".join(re.split(r"[-/., ]+", bare)).strip()
    stated = LEADING_WEEKDAY.match(text)
    weekday = weekday_called(stated[1]) if stated else None
    first, second = (
        day if day and weekday in (None, day.weekday()) else None
        for day in (_first_date(words, DAY_FIRST), _first_date(words, MONTH_FIRST))
    )
    return first, second


def _spelt_out(first: str, last: str) -> list[str] | None:
    """The ends of a range that only make sense together, as in `9-11am` and `0900-1200`."""
    plain = (NOON_WORD.sub("12pm", each.lower()) for each in (first, last))
    start, end = (END_OF_RANGE.fullmatch(re.sub(r"([ap])\.m\.?", r"\1m", each)) for each in plain)
    if not (start and end):
        return None
    if start[4] in HALF_DAYS or end[4] in HALF_DAYS:
        return _on_twelve_hour_clock(start, end)
    ends = [f"{each[1]}:{each[3] or '00'}" for each in (start, end)]
    if end[4]:
        return ends
    # Odd minutes are more likely years or numbers, as in 2026-2027.
    is_compact = all(each[3] and not each[2] and int(each[3]) % 5 == 0 for each in (start, end))
    return ends if is_compact else None


def _on_twelve_hour_clock(start: re.Match[str], end: re.Match[str]) -> list[str] | None:
    """An end without am or pm lies less than twelve hours from the other."""

    def readings(match: re.Match[str]) -> list[int]:
        hour, minute = int(match[1]), int(match[3] or 0)
        if minute >= 60 or (match[4] in HALF_DAYS and not 1 <= hour <= 12):
            return []
        if not 1 <= hour <= 12:
            return [hour * 60 + minute]
        halves = [HALF_DAYS[match[4]]] if match[4] in HALF_DAYS else HALF_DAYS.values()
        return [hour % 12 * 60 + minute + half for half in halves]

    # In 08:00-9pm, the start is written on another clock than the end.
    if start[1][0] == "0" and start[3] and not (end[3] and len(end[1]) == 2):
        return None
    for since, until in product(readings(start), readings(end)):
        if 0 < until - since < HALF_DAYS["pm"]:
            return [f"{each // 60:02}:{each % 60:02}" for each in (since, until)]
    return None


def _first_date(words: str, forms: Iterable[str]) -> date | None:
    for form in forms:
        try:
            day = datetime.strptime(words, form).date()
        except ValueError:
            continue
        if 1900 <= day.year < 3000:
            return day
    return None


def _seconds(text: str, bare_unit: str) -> float | None:
    match = AMOUNT_AND_UNIT.fullmatch(text.strip().lower())
    if not match or (unit := match[2] or bare_unit) not in UNIT_SECONDS:
        return None
    return float(match[1].replace(",", ".")) * UNIT_SECONDS[unit]
