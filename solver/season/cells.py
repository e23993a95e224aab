"""Checking the cells that someone types, and giving each its usual form."""

from collections.abc import Callable, Mapping
from datetime import date

from solver.errors import InputError, either_of, quoted
from solver.limits import MOST_SEATS, MOST_WEIGHT
from solver.model.problem import Student
from solver.read.cells.extra_time import extra_time_text, read_extra_time
from solver.read.cells.lists import split_exams
from solver.read.cells.patterns import NO_TICKS, TICKS
from solver.read.cells.values import (
    identifier,
    one_date,
    sitting_minutes,
    tidy,
    time_and_minutes,
    whole_number,
)
from solver.read.cells.when import split_list
from solver.read.sheets.header import header_key
from solver.read.sheets.text import normalised
from solver.read.tables.bookings import booking_cells, booking_of
from solver.read.tables.exams import NO_TIME, NOBODY
from solver.read.tables.kind import as_text
from solver.read.tables.room_sets import rooms_opened_into
from solver.read.tables.rooms import spaced_seats
from solver.read.tables.rules import KINDS_BY_KEY
from solver.read.tables.table import NOTHING
from solver.season.data import SCHEMAS, YES

LONGEST_NAME, LONGEST_CELL = 200, 100_000
SETTINGS = ("periods", "week", "sessions", "seats", "spread", "weights", "time zone", "seating")
# Beside the key, these may not be empty.
REQUIRED = {"periods": ("duration",), "rooms": ("seats",), "rules": ("rule",)}
# Other tables read a column of the same name differently: an exam's staff may be "TBA", for nobody.
READ_LATER = {("rules", "staff"), ("bookings", "start")}


def read_cells(table: str, given: Mapping[str, object]) -> dict[str, str]:
    """Only those that are given."""
    columns, cells = SCHEMAS[table].columns, {}
    for name, value in given.items():
        if (column := name.replace("_", " ").lower()) not in columns:
            raise InputError(f"there is no column {quoted(name)}. Use {either_of(columns)}.")
        read = str if (table, column) in READ_LATER else READERS.get(column, str)
        cells[column] = read(_text(column, value))
    return _booking(cells) if table == "bookings" and cells.get("date") else cells


def _booking(cells: dict[str, str]) -> dict[str, str]:
    """Its times are read together, and none means the whole day."""
    room, start, end = (cells.get(column, "") for column in ("room", "start", "end"))
    booking = booking_of(room, date.fromisoformat(cells["date"]), start, end)
    return SCHEMAS["bookings"].cells(tuple(map(as_text, booking_cells(booking))))


def _text(column: str, value: object) -> str:
    if isinstance(value, list | dict):
        raise InputError(f"the {column} is a list or a map. Give text, with ; between items.")
    text = "" if value is None else tidy(normalised(str(value)))
    if len(text) > LONGEST_CELL or not text.isprintable():
        raise InputError(f"the {column} is too long, or is not text. Type it again.")
    return text


def _unless_empty(read: Callable[[str], object]) -> Callable[[str], str]:
    return lambda text: str(read(text)) if text else ""


def _name(text: str) -> str:
    if len(text) > LONGEST_NAME:
        raise InputError(f"{quoted(text)} is too long for a name. Give one name in each row.")
    return identifier(text)


def _exam(text: str) -> str:
    if len(split_exams(text, is_list=False)) > 1:
        raise InputError(f"{quoted(text)} names several exams. Give each its own row.")
    return _name(text)


def _tick(text: str) -> str:
    if text.lower() not in (*TICKS, *NO_TICKS, ""):
        raise InputError(f"{quoted(text)} is not a tick. Write yes, or leave the cell empty.")
    return YES if text.lower() in TICKS else ""


def _start(text: str) -> str:
    start, minutes = time_and_minutes(text)
    if minutes:
        raise InputError(f"the start is {quoted(text)}. Give one time, and the duration beside it.")
    return f"{start:%H:%M}"


def _extra_time(text: str) -> str:
    if text.isdigit() and int(text):
        raise InputError(f"the extra time is {quoted(text)}. Write {text}% or {text} min.")
    return extra_time_text(Student("", (), "", *read_extra_time(text)))


def _codes(text: str) -> str:
    if len(codes := dict.fromkeys(split_exams(text, is_list=True))) < 2:
        raise InputError("a cross-listing needs two codes or more. List them, with ; between.")
    return ";".join(codes)


def _setting(text: str) -> str:
    if (name := text.lower().replace("_", " ").replace("-", " ")) not in SETTINGS:
        raise InputError(f"there is no setting {quoted(text)}. Use {either_of(SETTINGS)}.")
    return name


def _rule(text: str) -> str:
    return KINDS_BY_KEY[header_key(text)].name if header_key(text) in KINDS_BY_KEY else text


def _staff(text: str) -> str:
    return ";".join(dict.fromkeys(each for each in split_list(text) if each.lower() not in NOBODY))


def _unless_nothing(text: str) -> str:
    return "" if text.lower() in NOTHING else text


READERS: dict[str, Callable[[str], str]] = {
    "student": _name,
    "exam": _exam,
    "room": _name,
    "duration": _unless_empty(lambda text: text if text == NO_TIME else sitting_minutes(text)),
    "staff": _staff,
    "no exam": _tick,
    "review": _tick,
    "extra time": _extra_time,
    "date": _unless_empty(lambda text: one_date(text, None)),
    "start": _unless_empty(_start),
    "seats": _unless_empty(lambda text: whole_number(text, "the number of seats", 0, MOST_SEATS)),
    "spaced seats": lambda text: as_text(spaced_seats(text)),
    "opens into": lambda text: ";".join(dict.fromkeys(rooms_opened_into(text))),
    "penalty": lambda text: str(whole_number(text or 0, "the penalty", 0, MOST_WEIGHT)),
    "unavailable": _unless_nothing,
    "group": _unless_nothing,
    "rule": _rule,
    "weight": lambda text: (
        ""
        if text.lower() in ("", "hard")
        else str(whole_number(text, "the weight", 0, MOST_WEIGHT))
    ),
    "codes": _codes,
    "setting": _setting,
}
