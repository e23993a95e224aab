"""Lengths of time in a rule's value."""

import re

from solver.errors import counted

DAY = 24 * 60
MINUTES_IN = {
    **dict.fromkeys(("m", "min", "minute"), 1),
    **dict.fromkeys(("h", "hr", "hour"), 60),
    **dict.fromkeys(("d", "day"), DAY),
}
AMOUNT = re.compile(r"(\d{1,6}(?:[.,]\d{1,2})?) ?([a-z]+)", re.ASCII)
HOURS_AND_MINUTES = re.compile(r"(\d{1,3}) ?[h:] ?([0-5]\d) ?(?:m|mins?|minutes)?", re.ASCII)


def minutes_in(text: str) -> int | None:
    """Of `90 min`, `1.5 hours`, `1h30` or `2 days`. A bare number is no length."""
    if both := HOURS_AND_MINUTES.fullmatch(text.lower()):
        return 60 * int(both[1]) + int(both[2])
    match = AMOUNT.fullmatch(text.lower())
    if not match or (unit := match[2].removesuffix("s")) not in MINUTES_IN:
        return None
    return round(float(match[1].replace(",", ".")) * MINUTES_IN[unit])


def length_words(minutes: int) -> str:
    """As `minutes_in` reads it."""
    if minutes % DAY == 0:
        return counted(minutes // DAY, "day")
    if minutes > 60 and minutes % 30 == 0:
        return f"{minutes / 60:g} hours"
    return {1: "1 minute", 60: "1 hour"}.get(minutes, f"{minutes} minutes")
