"""Durations and extra time, whose unit or meaning may stand in the header or be assumed."""

import re
from collections.abc import Mapping

# A header such as "Length (hours)" gives its unit to bare numbers.
UNITS = (("%", "%"), ("percent", "%"), ("min", "min"), ("hour", "h"), ("hrs", "h"))
NUMBER = re.compile(r"\d{1,6}(?:[.,]\d+)?|\.\d+", re.ASCII)
HOURS = re.compile(r"(\d{1,2})[.,](\d\d?) ?(?:h|hrs?|hours?)", re.IGNORECASE | re.ASCII)
PERCENTAGE = re.compile(r"(\d{1,3}(?:\.\d+)?) ?%", re.ASCII)
MOST_AS_SHARE, MOST_AS_HOURS = 3, 9


def measure(role: str, text: str, header: str, assumed: Mapping[str, str]) -> str:
    """The cell, written so that it means the same without its header."""
    if NUMBER.fullmatch(text):
        number = float(text.replace(",", "."))
        unit = next((unit for word, unit in UNITS if word in header.lower()), "")
        if not unit and role == "duration" and "hours" in assumed and number <= MOST_AS_HOURS:
            unit = "h"
        # A spreadsheet holds 100% as 1.
        text = f"{number * 100:g}%" if unit == "%" and number <= MOST_AS_SHARE else text + unit
    if assumed.get("hours") == "clock" and (hours := HOURS.fullmatch(text)):
        return f"{hours[1]}:{'30' if hours[2] == '5' else hours[2].ljust(2, '0')}"
    if assumed.get("percentages") == "total" and (percent := percent_in(text)) >= 100:
        return f"{percent - 100:g}% extra"
    return text


def added_up(hours: str, minutes: str) -> str:
    """A duration that has a column for each."""
    if not all(NUMBER.fullmatch(each) for each in (hours, minutes) if each):
        return f"{hours} {minutes}".strip()
    whole, rest = (float(each.replace(",", ".") or 0) for each in (hours, minutes))
    return f"{60 * whole + rest:g}min" if hours or minutes else ""


def percent_in(text: str) -> float:
    """0 unless it is a percentage and nothing else."""
    return float(match[1]) if (match := PERCENTAGE.fullmatch(text)) else 0


def digits_after_point(text: str) -> int | None:
    """Of hours such as `2.45h`, as two digits."""
    return int(match[2].ljust(2, "0")) if (match := HOURS.fullmatch(text)) else None
