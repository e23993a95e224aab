"""A student's extra time, in figures or in words."""

import re
from contextlib import suppress

from solver.errors import InputError, quoted
from solver.model.problem import Student
from solver.read.cells.values import sitting_minutes

EXTRA = re.compile(r"\+?(\d{0,3}[.,]?\d{1,4}) ?(%|x|×|m(?:in\w*)? ?(?:/|per |an )h\w*|)", re.ASCII)
NO_EXTRA = {"", "0", "0%", "0min", "-", "no", "none", "n/a", "#n/a", "nil"}
MOST_EXTRA_PERCENT = 300
IN_WORDS = {"time and a quarter": "25%", "time and a third": "33.33%", "time and a half": "50%"}
IN_WORDS |= {"double time": "100%", "triple time": "200%", "tiers temps": "33.33%"}
FILLER = re.compile(r"\b(extra|additional|add'l|time|et|of|plus|allowance|per exam)\b|[:()]")
BETWEEN_ARRANGEMENTS = re.compile(r";|,(?!\d)| \+ | & | and (?!a )|\. ")
# Words that promise time, and figures that are no other arrangement's, must be understood.
PROMISES_TIME = re.compile(r"\b(extra|extended|additional) time|^(yes|y|x|true|extra|et)$|%")
OTHER_ARRANGEMENT = re.compile(r"break|rest|font|print|paper|room|floor|point|pt\b")


def read_arrangements(text: str) -> tuple[float, int, str]:
    """As `read_extra_time`, and then the words that are about something else."""
    amounts, notes = [], []
    for part in filter(None, map(str.strip, BETWEEN_ARRANGEMENTS.split(text))):
        try:
            amounts.append(read_extra_time(part))
        except InputError:
            plain = part.lower()
            has_figure = re.search(r"\d", plain) and not OTHER_ARRANGEMENT.search(plain)
            if has_figure or PROMISES_TIME.search(plain):
                raise
            notes.append(part)
    if len(set(amounts)) > 1:
        raise InputError(f"the extra time is {quoted(text)}. Give one amount, such as 25%.")
    percent, minutes = amounts[0] if amounts else (0, 0)
    return percent, minutes, ", ".join(notes)


def read_extra_time(text: str) -> tuple[float, int]:
    """As a percentage, or else in minutes. A spreadsheet holds 25% as 0.25."""
    if text.lower() in NO_EXTRA:
        return 0, 0
    words = " ".join(text.lower().replace("-", " ").split())
    plain = IN_WORDS.get(words) or " ".join(FILLER.sub(" ", text.lower()).split())
    percent = None
    if match := EXTRA.fullmatch(plain.replace("percent", "%")):
        number, unit = float(match[1].replace(",", ".")), match[2][:1]
        if unit == "m":
            percent = number * 100 / 60
        elif number < 1 and unit in ("", "%"):
            percent = number * 100
        elif unit == "%":
            percent = number
        elif unit or 1 < number < 2:
            percent = (number - 1) * 100
    with suppress(InputError):
        if percent is None:
            return 0, sitting_minutes(
                text.lstrip("+") if ":" in text else plain.lstrip("+"), least=5
            )
    if percent is None or not 0 <= percent <= MOST_EXTRA_PERCENT:
        raise InputError(
            f"the extra time is {quoted(text)}. Write it as 25%, 30 min or 15 min per hour."
        )
    return round(percent, 4), 0


def extra_time_text(student: Student) -> str:
    if student.extra_minutes:
        return f"{student.extra_minutes} min"
    if student.extra_percent > 100:  # or it could be taken for the whole time
        return f"{student.extra_percent:g}% extra"
    return f"{student.extra_percent:g}%" if student.extra_percent else ""
