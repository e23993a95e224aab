"""A timetable as students see it, in parts so small that a visit costs the same at any size.

Students are sorted by a hash of their names, and each part holds a few neighbours. The parts can
always be made again, so a change to their form needs only a new `FORMAT`.
"""

import json
import zlib
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from functools import cache
from hashlib import blake2b
from itertools import groupby
from typing import Any, NamedTuple

from solver.editing.own_changes import OwnExam, own_exams
from solver.export.listing import student_row
from solver.export.public_days import PublicDay, PublicExam, public_days
from solver.export.timetable_ics import CalendarSpan, span_of
from solver.model.problem import Problem, Student
from solver.model.sittings import Sitting, Sittings
from solver.model.timetable import Timetable
from solver.seating.papers import seated_code
from solver.seating.places import address_told, rooms_of_students

FORMAT = 1
STUDENTS_IN_A_PART = 16
PUBLIC_PART = -1  # below every hash


class Outline(NamedTuple):
    """What every part says of the whole timetable."""

    has_rooms: bool
    time_zone: str
    span: CalendarSpan | None


def name_hash(student: str) -> int:
    digest = blake2b(_key(student).encode(errors="replace"), digest_size=7).digest()
    return int.from_bytes(digest)


def prepare(problem: Problem, timetable: Timetable) -> dict[int, bytes]:
    """Each part by the least hash that it is for."""
    outline = Outline(bool(problem.rooms), problem.time_zone, span_of(problem))
    parts = {PUBLIC_PART: _packed(outline, {"": public_days(problem, timetable)})}
    least, members = 0, dict[str, list[OwnExam]]()
    for hashed, equals in groupby(_by_hash(problem, timetable), lambda each: each[0]):
        if len(members) >= STUDENTS_IN_A_PART:
            parts[least] = _packed(outline, members)
            least, members = hashed, {}
        members |= {name: exams for _, name, exams in equals}
    return parts | {least: _packed(outline, members)}


def read_public(part: bytes) -> tuple[Outline, list[PublicDay]]:
    outline, days = _unpacked(part, "")
    return outline, [
        PublicDay(key, label, short_label, list(map(PublicExam._make, exams)))
        for key, label, short_label, exams in days
    ]


def read_own(part: bytes, student: str) -> tuple[Outline, list[OwnExam]]:
    """A student who has left has no exams."""
    outline, exams = _unpacked(part, _key(student))
    return outline, list(map(_own_exam, exams))


def _by_hash(problem: Problem, timetable: Timetable) -> Iterator[tuple[int, str, list[OwnExam]]]:
    sittings, rooms = Sittings(problem, timetable.periods), rooms_of_students(problem, timetable)

    @cache
    def told(sitting: Sitting, room: int | None, percent: float, minutes: int) -> OwnExam:
        anyone = Student("", (), extra_percent=percent, extra_minutes=minutes)
        address = address_told(problem, sitting.exams, room)
        return own_exams(problem, [(sitting, student_row(problem, anyone, sitting, address))])[0]

    hashes = sorted((name_hash(each.name), n) for n, each in enumerate(problem.students))
    for hashed, position in hashes:
        student = problem.students[position]
        extra = student.extra_percent, student.extra_minutes
        exams = [
            told(sitting, rooms.get((position, seated_code(problem, sitting.exams))), *extra)
            for sitting in sittings.of(student.exams)
        ]
        yield hashed, _key(student.name), exams


def _key(student: str) -> str:
    return student.casefold()


def _packed(outline: Outline, lists: Mapping[str, object]) -> bytes:
    """A line of JSON for each name, so that a visit parses only its own."""
    lines = (f"{_json(name)}\t{_json(its)}" for name, its in lists.items())
    return zlib.compress("\n".join((_json(outline), *lines)).encode())


def _unpacked(part: bytes, name: str) -> tuple[Outline, list[Any]]:
    text = zlib.decompress(part).decode()
    has_rooms, zone, span = json.loads(text.partition("\n")[0])
    span = span and CalendarSpan(span[0], *map(date.fromisoformat, span[1:]))
    own = text.partition(f"\n{_json(name)}\t")[2].partition("\n")[0]
    return Outline(has_rooms, zone, span), json.loads(own or "[]")


def _plain(value: frozenset[str] | date) -> object:
    return value.isoformat() if isinstance(value, date) else sorted(value)


_json = json.JSONEncoder(default=_plain).encode


def _own_exam(values: list[Any]) -> OwnExam:
    keys, *words, start, end = values
    times = (each and datetime.fromisoformat(each) for each in (start, end))
    return OwnExam._make((frozenset(keys), *words, *times))
