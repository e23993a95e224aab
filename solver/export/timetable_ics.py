"""A timetable as iCalendar: an event for each exam."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from uuid import NAMESPACE_OID, uuid5
from zoneinfo import ZoneInfo

from solver.errors import counted
from solver.export.listing import room_names
from solver.model.problem import Problem
from solver.model.sittings import Sitting, Sittings
from solver.model.timetable import Timetable
from solver.read.cells.time_zones import local_zone
from solver.seating.seater import with_rooms

REFRESH = timedelta(hours=1)


class CalendarEntry(NamedTuple):
    key: str  # the same in every timetable, so that a calendar moves the event and adds none
    sitting: Sitting
    summary: str
    description: str
    location: str
    extra_minutes: int = 0


def ics_hindrance(problem: Problem) -> str:
    if problem.periods[0].start:
        return ""
    return "a calendar needs dates, and the periods have none. Give them, or choose another format."


def write_ics(problem: Problem, timetable: Timetable) -> bytes:
    timetable, first = with_rooms(problem, timetable), problem.periods[0].start
    sittings = Sittings(problem, timetable.periods).of_exam
    entries = (
        CalendarEntry(
            f"{first:%Y-%m-%d} {problem.name} {exam.name}",
            sitting,
            f"{exam.name} {exam.title}".strip(),
            f"Period {sitting.first + 1}, {counted(problem.exam_sizes[index], 'student')}",
            room_names(problem, timetable, index),
        )
        for index, (exam, sitting) in enumerate(zip(problem.exams, sittings, strict=True))
    )
    return calendar_bytes(problem, problem.name, entries, datetime.now(UTC))


def calendar_bytes(
    problem: Problem,
    name: str,
    entries: Iterable[CalendarEntry],
    stamp: datetime,
    revision: int | None = None,
) -> bytes:
    """With a `revision`, it is a feed."""
    from icalendar import Calendar, Event

    zone = ZoneInfo(problem.time_zone) if problem.time_zone else local_zone()
    first, last = problem.periods[0].start, problem.periods[-1].start
    assert first
    assert last
    calendar = Calendar()
    for field, value in (("prodid", "-//examplan//EN"), ("version", "2.0")):
        calendar.add(field, value)
    calendar.calendar_name = name
    if revision is not None:
        calendar.refresh_interval = REFRESH
    for entry in entries:
        event, end = Event(), (entry.sitting.end or first) + timedelta(minutes=entry.extra_minutes)
        fields = {
            "uid": uuid5(NAMESPACE_OID, f"examplan {entry.key}"),
            "dtstamp": stamp,
            "sequence": revision,
            "dtstart": (entry.sitting.start or first).replace(tzinfo=zone),
            "dtend": end.replace(tzinfo=zone),
            "summary": entry.summary,
            "description": entry.description or None,
            "location": entry.location or None,
        }
        for field, content in fields.items():
            if content is not None:
                event.add(field, content)
        calendar.add_component(event)
    year = timedelta(days=366)
    calendar.add_missing_timezones((first - year).date(), (last + year).date())
    return bytes(calendar.to_ical())
