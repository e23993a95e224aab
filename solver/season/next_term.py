"""The tables that a later season starts from: no students, and the dates moved on."""

import re
from datetime import date, timedelta

from solver.errors import InputError, counted, some_of
from solver.read.cells.selections import EVERY, SIZE, WILDCARD, selection_of
from solver.read.cells.when import when_items
from solver.rules.registry import RULE_KINDS
from solver.season.data import SCHEMAS, YES, Row, SeasonData, season_data

DATE_OR_NUMBER = re.compile(
    r"^\d+(\.0)?( ?(\.\.|…) ?\d+)?$|\d{4}|\d[/.]\d+[/.]"
    r"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)",
    re.IGNORECASE,
)
ASKED_FOR = "Asked for by"  # it begins the note of a rule that came from a request
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def next_term(data: SeasonData, first_day: date | None) -> tuple[SeasonData, list[str]]:
    """With what was left behind, in sentences.

    The dates move by whole weeks, so that each period keeps its weekday. `first_day` may be any day
    of the first week.
    """
    shift, notes = _shift(data, first_day), []
    groups = {group.casefold() for _, group, *_ in data["students"].values()} | set(EVERY)
    known = groups | {name.casefold() for (name,) in data["students"]}
    rules, personal = [], 0
    for cells in data.rows("rules"):
        general = _without_single_students(cells, groups, known)
        personal += general is None or general["students"] != cells["students"]
        if general:
            rules.append(_rule(general, shift))
    if personal:
        notes.append(f"Single students were left out of {counted(personal, 'rule')}.")
    rooms, reopened = [], []
    for cells in data.rows("rooms"):
        closures = when_items(cells["unavailable"])
        standing = [item for item in closures if not DATE_OR_NUMBER.search(item)]
        if standing != closures:
            reopened.append(cells["room"])
        rooms.append(SCHEMAS["rooms"].row(cells | {"unavailable": ";".join(standing)}))
    if reopened:
        notes.append(f"The closures of {some_of(reopened)} on particular days were left out.")
    if data["bookings"]:
        notes.append("The rooms' bookings were left out.")
    rows = {name: data[name].values() for name in ("exams", "together", "settings")}
    periods = [(_shifted(day, shift), *rest) for day, *rest in data["periods"].values()]
    return season_data({**rows, "periods": periods, "rooms": rooms, "rules": rules}), notes


def _without_single_students(
    cells: dict[str, str], groups: set[str], known: set[str]
) -> dict[str, str] | None:
    """None if the rule was about them alone."""
    named = selection_of(cells["students"], lambda name: name.casefold() in known, has_sizes=False)
    patterns = [name for name in named.names if WILDCARD in name and name.casefold() not in known]
    if patterns:  # the next students may be numbered differently
        cells = cells | {"review": YES}
    singles = [n for n in named.names if n.casefold() not in groups and n not in patterns]
    if not singles:
        return cells
    # A note may well say whose rule it was.
    left = named.without(singles)
    return cells | {"students": left.cell, "note": ""} if left else None


def _shift(data: SeasonData, first_day: date | None) -> timedelta:
    if not data["periods"]:
        return timedelta()
    if first_day is None:
        raise InputError("The first day is missing. Give a date in the new season's first week.")
    old = date.fromisoformat(min(data["periods"])[0])
    return (first_day - timedelta(first_day.weekday())) - (old - timedelta(old.weekday()))


def _rule(cells: dict[str, str], shift: timedelta) -> Row:
    items = (item for item in when_items(cells["value"]) if not SIZE.fullmatch(item))
    if RULE_KINDS[cells["rule"]].names_periods and any(map(DATE_OR_NUMBER.search, items)):
        value = ISO_DATE.sub(lambda day: _shifted(day[0], shift), cells["value"])
        cells |= {"value": value, "review": YES}
    if cells["note"].startswith(ASKED_FOR):  # its reason may hold for one term only
        cells["review"] = YES
    return SCHEMAS["rules"].row(cells)


def _shifted(day: str, shift: timedelta) -> str:
    return (date.fromisoformat(day) + shift).isoformat()
