"""A timetable as iCalendar: an event for each exam."""

from datetime import UTC, datetime, timedelta
from uuid import NAMESPACE_OID, uuid5
from zoneinfo import ZoneInfo

from solver.errors import counted
from solver.formats.listing import room_names
from solver.formats.time_zones import local_zone
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.sittings import Sittings
from solver.seating.seater import with_rooms


def ics_hindrance(problem: Problem) -> str:
    if problem.periods[0].start:
        return ""
    return "a calendar needs dates, and the periods have none. Give them, or choose another format."


def write_ics(problem: Problem, timetable: Timetable) -> bytes:
    from icalendar import Calendar, Event

    zone = ZoneInfo(problem.time_zone) if problem.time_zone else local_zone()
    first, last = problem.periods[0].start, problem.periods[-1].start
    assert first
    assert last
    calendar, now = Calendar(), datetime.now(UTC)
    for name, value in (("prodid", "-//examplan//EN"), ("version", "2.0")):
        calendar.add(name, value)
    calendar.calendar_name = problem.name
    sittings, timetable = (
        Sittings(problem, timetable.periods).of_exam,
        with_rooms(problem, timetable),
    )
    for index, (exam, sitting) in enumerate(zip(problem.exams, sittings, strict=True)):
        size = problem.exam_sizes[index]
        event = Event()
        # The same in every timetable of the problem, so that a second import moves the event.
        event.add(
            "uid", uuid5(NAMESPACE_OID, f"examplan {first.date()} {problem.name} {exam.name}")
        )
        event.add("dtstamp", now)
        for name, moment in (("dtstart", sitting.start), ("dtend", sitting.end)):
            event.add(name, (moment or first).replace(tzinfo=zone))
        event.add("summary", f"{exam.name} {exam.title}".strip())
        event.add("description", f"Period {sitting.first + 1}, {counted(size, 'student')}")
        if rooms := room_names(problem, timetable, index):
            event.add("location", rooms)
        calendar.add_component(event)
    year = timedelta(days=366)
    calendar.add_missing_timezones((first - year).date(), (last + year).date())
    return bytes(calendar.to_ical())
