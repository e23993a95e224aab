"""A rule's cells as a sentence. It needs no problem, so a rule that is not in force has one too."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import assert_never

from solver.errors import either_of
from solver.model.calendar import WEEKDAYS, Period, start_label
from solver.read.cells.values import weekday_called
from solver.read.cells.when import HALVES, split_list, when_items
from solver.read.tables.rules import EVERY, SIZE
from solver.rules.kind import ALL_EXAMS, Terms, ValueField
from solver.rules.limits import limit_words, rest_words
from solver.rules.registry import RULE_KINDS

MOST_NAMED = 6
PERIOD_NUMBER = re.compile(r"[0-9]{1,4}")
CLOCK_TIME = re.compile(r"\d\d?:\d\d")
HALF_NAMES = ("morning", "afternoon")


def rule_sentence(cells: Mapping[str, str], periods: Sequence[Period] = ()) -> str:
    """With no capital and no full stop. Given the periods, it says dates for their numbers."""
    if not (kind := RULE_KINDS.get(cells["rule"])):
        return f"{cells['rule']} {cells['value']}".strip()
    exams, values = split_list(cells["exams"]), split_list(cells["value"])
    sizes = [match for item in exams + values if (match := SIZE.fullmatch(item))]
    exams, values = ([n for n in items if not SIZE.fullmatch(n)] for items in (exams, values))
    terms = Terms(
        exams=_exam_words(exams, sizes),
        students=_names(split_list(cells["students"])),
        must="must" if cells.get("weight", "") in ("", "hard") else "should",
        value=_value_words(kind.value_field, values, periods),
    )
    return kind.sentence(terms)


def when_words(item: str, periods: Sequence[Period] = ()) -> str:
    """One item of a *when*, such as "on Friday afternoon"."""
    first, dots, last = (part.strip() for part in item.partition(".."))
    words = _moment(first, periods)
    if dots:
        return f"from {words} to {_moment(last, periods)}"
    if item.lower() in HALVES:
        return f"in the {words}"
    if words.startswith("period"):
        return f"in {words}"
    return f"at {words}" if CLOCK_TIME.match(item) else f"on {words}"


def _exam_words(names: list[str], sizes: list[re.Match[str]]) -> str:
    named = _names(names)
    if not sizes:
        return named or ALL_EXAMS
    size = " and ".join(f"{'over' if n[1] == '>' else 'at least'} {n[2]}" for n in sizes)
    return f"those of {named} with {size} students" if named else f"exams with {size} students"


def _names(names: list[str]) -> str:
    """Empty for all."""
    if not names or (len(names) == 1 and names[0].lower() in EVERY):
        return ""
    *some, last = _shortened(names, "more")
    return f"{', '.join(some)} and {last}" if some else last


def _shortened(items: list[str], rest: str) -> list[str]:
    if len(items) <= MOST_NAMED + 1:
        return items
    return [*items[:MOST_NAMED], f"{len(items) - MOST_NAMED:,} {rest}"]


def _value_words(field: ValueField | None, items: list[str], periods: Sequence[Period]) -> str:
    text = ";".join(items)
    if not field or not items:
        return text
    match field.picker:
        case "times":
            times = [when_words(item, periods) for item in when_items(text)]
            return either_of(_shortened(times, "other times") or [text])
        case "rooms":
            return either_of(_shortened(items, "other rooms"))
        case "limit":
            return limit_words(text)
        case "rest":
            return rest_words(text)
        case "number" | "gap" | "hardship":
            return text
        case _:
            assert_never(field.picker)


def _moment(text: str, periods: Sequence[Period]) -> str:
    if PERIOD_NUMBER.fullmatch(text):
        start = periods[int(text) - 1].start if 0 < int(text) <= len(periods) else None
        return start_label(start) if start else f"period {text}"
    if (weekday := weekday_called(text.partition(" ")[0])) is not None:
        text = " ".join((WEEKDAYS[weekday], *text.split()[1:]))
    *words, last = text.split() or [""]
    if last.lower() in HALVES and not (words and words[-1][-1].isdigit() and len(words[-1]) < 6):
        last = HALF_NAMES[HALVES[last.lower()]]  # but not in "2 pm"
    return " ".join(map(_date_words, (*words, last)))


def _date_words(word: str) -> str:
    with suppress(ValueError):
        return f"{date.fromisoformat(word):%a %-d %b}"
    return word
