"""A timetable as iCalendar: an event for each exam."""

from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from typing import Any, NamedTuple, cast
from uuid import NAMESPACE_OID, uuid5

from solver.errors import counted
from solver.export.ics_time_zone import time_zone_bytes
from solver.export.listing import room_names
from solver.model.problem import Problem
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable
from solver.read.cells.time_zones import local_zone
from solver.rules.rooms import roomless_exams
from solver.seating.seater import with_rooms

MEDIA_TYPE = "text/calendar"
NEEDS_DATES = "a calendar needs dates, and the periods have none."
# A file's SEQUENCE counts the seconds since then, so the one that was written last wins.
FIRST_SEQUENCE = datetime(2026, 1, 1, tzinfo=UTC)
MOMENT = "%Y%m%dT%H%M%S"
# RFC 5545's, for text. It allows no other control character.
ESCAPES = str.maketrans(
    dict.fromkeys(map(chr, (*range(32), 127)), " ") | {"\n": "\\n"} | {c: f"\\{c}" for c in "\\;,"}
)


class CalendarEntry(NamedTuple):
    key: str  # the same in every timetable, so that a calendar moves the event and adds none
    start: datetime
    end: datetime
    summary: str
    description: str
    location: str


class CalendarSpan(NamedTuple):
    time_zone: str
    first_day: date
    last_day: date


def ics_hindrance(problem: Problem) -> str:
    return "" if problem.periods[0].start else f"{NEEDS_DATES} Give them, or choose another format."


def span_of(problem: Problem) -> CalendarSpan | None:
    first, last = problem.periods[0].start, problem.periods[-1].start
    zone = problem.time_zone or local_zone().key
    return CalendarSpan(zone, first.date(), last.date()) if first and last else None


def write_ics(problem: Problem, timetable: Timetable, series: str = "", revision: int = 0) -> bytes:
    """Files of one `series` have the same ids. A `revision` tells apart those of one second."""
    timetable, span, now = with_rooms(problem, timetable), span_of(problem), datetime.now(UTC)
    assert span
    sittings = Sittings(problem, timetable.periods).of_exam
    entries = (
        CalendarEntry(
            f"{series or f'{span.first_day} {problem.name}'} {exam.name}",
            *(sitting.start, sitting.end),
            f"{exam.name} {exam.title}".strip(),
            f"Period {sitting.first + 1}, {counted(problem.exam_sizes[index], 'student')}",
            "" if index in roomless_exams(problem) else room_names(problem, timetable, index),
        )
        for index, (exam, sitting) in enumerate(zip(problem.exams, sittings, strict=True))
        if sitting.start and sitting.end
    )
    sequence = max(0, int((now - FIRST_SEQUENCE).total_seconds())) + revision
    return calendar_bytes(problem.name, span, entries, now, sequence)


def calendar_bytes(
    name: str,
    span: CalendarSpan,
    entries: Iterable[CalendarEntry],
    stamp: datetime,
    sequence: int,
    *,
    is_feed: bool = False,
) -> bytes:
    """Written line by line, as icalendar's components take most of the time of a visit."""
    top = {
        "BEGIN": "VCALENDAR",
        "VERSION": "2.0",
        "PRODID": "-//examplan//EN",
        "NAME": _text(name),
        "X-WR-CALNAME": _text(name),
        "REFRESH-INTERVAL;VALUE=DURATION": "PT1H" if is_feed else "",
    }
    # The zone stands even with no event, since a calendar must have some component.
    parts = [_lines(top), time_zone_bytes(*span)]
    for entry in entries:
        event = {
            "BEGIN": "VEVENT",
            "SUMMARY": _text(entry.summary),
            f"DTSTART;TZID={span.time_zone}": f"{entry.start:{MOMENT}}",
            f"DTEND;TZID={span.time_zone}": f"{entry.end:{MOMENT}}",
            "DTSTAMP": f"{stamp.astimezone(UTC):{MOMENT}}Z",
            "UID": str(uuid5(NAMESPACE_OID, f"examplan {entry.key}")),
            "SEQUENCE": str(sequence),
            "DESCRIPTION": _text(entry.description),
            "LOCATION": _text(entry.location),
            "END": "VEVENT",
        }
        parts.append(_lines(event))
    return b"".join((*parts, _lines({"END": "VCALENDAR"})))


def _text(words: str) -> str:
    return words.translate(ESCAPES)


def _lines(fields: Mapping[str, str]) -> bytes:
    from icalendar.parser import Contentline

    lines = (f"{name}:{value}" for name, value in fields.items() if value)
    return b"".join(cast(Any, Contentline)(line).to_ical() + b"\r\n" for line in lines)  # folded
