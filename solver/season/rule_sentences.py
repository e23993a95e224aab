"""A rule's cells as a sentence. It needs no problem, so a rule that is not in force has one too."""

import re
from collections.abc import Container, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple, assert_never

from solver.errors import counted, either_of
from solver.model.calendar import WEEKDAYS, Period, start_label
from solver.read.cells.selections import SIZE, WILDCARD, Selection, is_everything, selection_of
from solver.read.cells.values import weekday_called
from solver.read.cells.when import HALVES, when_items
from solver.rules.kind import ALL_EXAMS, Terms, ValueField
from solver.rules.limits import limit_words, rest_words
from solver.rules.pairs import GAP
from solver.rules.registry import RULE_KINDS

MOST_NAMED = 6
MOST_WORDED = 100  # characters, as `int` refuses thousands of digits
PERIOD_NUMBER = re.compile(r"[0-9]{1,4}")
CLOCK_TIME = re.compile(r"\d\d?:\d\d")
HALF_NAMES = ("morning", "afternoon")


class Nouns(NamedTuple):
    """How a list of one kind is worded."""

    every: str
    some: str  # before a pattern
    rest: str = "more"
    joiner: str = "and"


EXAMS = Nouns(ALL_EXAMS, "exams")
STUDENTS = Nouns("all students", "students with names")
STAFF = Nouns("all staff", "staff with names")
ROOMS = Nouns("any room", "rooms", "other rooms", "or")


def rule_sentence(
    cells: Mapping[str, str], periods: Sequence[Period] = (), names: Container[str] = ()
) -> str:
    """With no capital and no full stop. Given the periods, it says dates for their numbers.

    `names`, in lower case, are those that only look like a pattern or an exception.
    """
    if not (kind := RULE_KINDS.get(cells["rule"])):
        return f"{cells['rule']} {cells['value']}".strip()
    lists = _Lists(names)
    exams, value = lists.selection(cells["exams"]), lists.selection(cells["value"])
    staff = lists.selection(cells.get("staff", ""))
    owners = lists.words(staff, STAFF) or (STAFF.every if staff.included else "")
    terms = Terms(
        exams=_exam_words(lists.words(exams, EXAMS), exams.sizes + value.sizes, owners),
        students=lists.words(lists.selection(cells["students"]), STUDENTS),
        must="must" if cells.get("weight", "") in ("", "hard") else "should",
        value=_value_words(kind.value_field, value._replace(sizes=[]), periods, lists),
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


class _Lists:
    def __init__(self, names: Container[str]) -> None:
        self._names = names

    def selection(self, cell: str) -> Selection:
        return selection_of(cell, lambda item: item.casefold() in self._names)

    def words(self, selection: Selection, nouns: Nouns) -> str:
        """Empty for all."""
        included = selection.included
        is_all = is_everything(included) and included[0].casefold() not in self._names
        if not selection.excluded:
            return "" if is_all else self._joined(included, nouns, nouns.joiner)
        some = nouns.every if is_all else self._joined(included, nouns, nouns.joiner)
        return f"{some} except {self._joined(selection.excluded, nouns, 'and')}"

    def _joined(self, items: list[str], nouns: Nouns, joiner: str) -> str:
        *some, last = _shortened([self._item(item, nouns) for item in items], nouns.rest) or [""]
        return f"{', '.join(some)} {joiner} {last}" if some else last

    def _item(self, item: str, nouns: Nouns) -> str:
        if WILDCARD not in item or item.casefold() in self._names:
            return item
        start, _, end = item.partition(WILDCARD)
        if WILDCARD in end or bool(start) == bool(end) or "," in item:
            return f"{nouns.some} like {item}"
        return (
            f"{nouns.some} starting with {start.strip()}"
            if start
            else f"{nouns.some} ending in {end}"
        )


def _exam_words(named: str, sizes: list[str], owners: str) -> str:
    found = filter(None, map(SIZE.fullmatch, sizes))
    size = " and ".join(f"{'over' if n[1] == '>' else 'at least'} {n[2]}" for n in found)
    if not size and not named:
        return f"the exams of {owners}" if owners else ALL_EXAMS
    limits = (f" with {size} students" if size else "") + (
        f" that belong to {owners}" if owners else ""
    )
    if not limits:
        return named
    return f"those of {named}{limits}" if named else f"exams{limits}"


def _shortened(items: list[str], rest: str) -> list[str]:
    if len(items) <= MOST_NAMED + 1:
        return items
    return [*items[:MOST_NAMED], f"{len(items) - MOST_NAMED:,} {rest}"]


def _value_words(
    field: ValueField | None, value: Selection, periods: Sequence[Period], lists: _Lists
) -> str:
    text = value.cell
    if not field or not text:
        return text
    match field.picker:
        case "times":
            times = [when_words(item, periods) for item in when_items(text)]
            return either_of(_shortened(times, "other times") or [text])
        case "rooms":
            return lists.words(value, ROOMS) or ROOMS.every
        case "limit":
            return limit_words(text)
        case "rest":
            return rest_words(text)
        case "gap":
            return _gap_words(text)
        case "number" | "hardship":
            return text
        case _:
            assert_never(field.picker)


def _gap_words(text: str) -> str:
    match = GAP.fullmatch(text.lower()[:MOST_WORDED])
    return counted(int(match[1]), "day" if match[2][0] == "d" else "period") if match else text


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
