"""Periods that have days but no dates, and the words for the parts of a day."""

import re
from collections.abc import Sequence
from itertools import pairwise

from solver.errors import InputError, quoted
from solver.limits import MOST_PERIODS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import Period
from solver.read.cells.values import LONGEST_SITTING, weekday_called, whole_number
from solver.read.cells.vocabulary import folded, topics_of
from solver.read.cells.when import split_list

MORNING, AFTERNOON, EVENING, AFTER_NOON = "morning", "afternoon", "evening", "pm"
PART_WORDS = {
    MORNING: """morning forenoon fn am matin matinee manana matutino manha mattina mattino vormittag
        vormittags ochtend sabah pagi sang""",
    AFTERNOON: """afternoon an apresmidi tarde vespertino pomeriggio nachmittag nachmittags middag
        ogle ogledensonra siang chieu""",
    EVENING: "evening night soir soiree noche noite sera abend abends avond aksam sore malam toi",
    AFTER_NOON: "pm",
}
PARTS = {word: part for part, words in PART_WORDS.items() for word in words.split()}
# For sorting a table's sessions, which may also have a midday, or go by their initials.
ORDER_OF_PARTS = {MORNING: 0, AFTERNOON: 2, AFTER_NOON: 2, EVENING: 3}
ORDER_OF_WORDS = {word: ORDER_OF_PARTS[part] for word, part in PARTS.items()} | {
    **dict.fromkeys(("midday", "noon", "midi", "mittag", "ogle", "siang"), 1),
    **{"m": 0, "a": 2, "sore": 2, "e": 3},
}
NUMBERED = re.compile(r"(?:[^\W\d]+[ _-]?)?(\d{1,3})(?:\.0)?")
STORED = re.compile(r"day (\d+) (am|pm)((?: [a-z]+=\d+)*)")
MOST_OF = {"minutes": LONGEST_SITTING, "seats": MOST_SEATS, "penalty": MOST_WEIGHT}


def part_of_day(text: str) -> int | None:
    """0 for the morning, and more for later."""
    return ORDER_OF_WORDS.get(re.sub(r"\W|session", "", folded(text)))


def number_in(text: str) -> int | None:
    """Of `3`, `Day 3` or `D3`."""
    return int(match[1]) if (match := NUMBERED.fullmatch(text)) else None


def undated_days(days: Sequence[str], times: Sequence[str]) -> list[int] | None:
    """Days since a Monday, for a column of weekdays or of numbers. None for any other."""
    weekdays = [day for day in map(weekday_called, days) if day is not None]
    if len(weekdays) == len(days) > 0:
        return _in_weeks(weekdays, times)
    numbers = [number for number in map(number_in, days) if number is not None]
    if len(numbers) == len(days) > 0 and all(map(_is_day_number, days)):
        return [number - min(1, *numbers) for number in numbers]
    return None


def _is_day_number(text: str) -> bool:
    """`May 10` is not."""
    return text[0].isdigit() or text[1].isdigit() or "date" in topics_of(text)


def _in_weeks(weekdays: Sequence[int], times: Sequence[str]) -> list[int]:
    first = weekdays[0]
    if any(one == other for one, other in pairwise(weekdays)) or len(set(times)) == 1:
        days = [first]
        for weekday in weekdays[1:]:
            days.append(days[-1] + (weekday - days[-1]) % 7)
        return days
    # Listed by time and then by day, a weekday is a week later only when its time comes again.
    slots = list(zip(weekdays, times, strict=True))
    return [
        first + (day - first) % 7 + 7 * slots[:n].count((day, time))
        for n, (day, time) in enumerate(slots)
    ]


def sessions_text(periods: Sequence[Period]) -> str:
    def words(period: Period) -> str:
        values = {
            "minutes": period.minutes,
            "seats": period.seats,
            "penalty": period.penalty or None,
        }
        more = "".join(f" {name}={value}" for name, value in values.items() if value is not None)
        return f"day {(period.day or 0) + 1} {'am' if period.morning else 'pm'}{more}"

    return "; ".join(map(words, periods))


def read_sessions(text: str) -> tuple[Period, ...]:
    periods = tuple(map(_session, split_list(text.lower())))
    days = [period.day or 0 for period in periods]
    if len(periods) > MOST_PERIODS or days != sorted(days):
        raise InputError(f"The sessions are too many, or out of order. List up to {MOST_PERIODS}.")
    return periods


def _session(text: str) -> Period:
    match = STORED.fullmatch(text)
    given = dict(item.split("=") for item in match[3].split()) if match else {}
    if not match or given.keys() - MOST_OF.keys():
        raise InputError(f'The session is {quoted(text)}. Write it as "day 1 am minutes=120".')
    more = {name: whole_number(value, name, 0, MOST_OF[name]) for name, value in given.items()}
    day = whole_number(match[1], "The day", 1, 7 * MOST_PERIODS) - 1
    limits = more.get("minutes"), more.get("seats"), more.get("penalty", 0)
    return Period(day, match[2] == "am", None, *limits)
