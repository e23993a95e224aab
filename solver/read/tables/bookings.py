"""The bookings table, which closes rooms. Another season's timetable serves as one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache

from solver.errors import Findings, InputError, quoted, some_of
from solver.limits import MOST_BOOKINGS
from solver.model.bookings import Booking
from solver.model.calendar import start_label
from solver.model.problem import ExtraTime, Problem
from solver.read.cells.names import Names
from solver.read.cells.values import (
    DATE_BEFORE_TIME,
    MIDNIGHT,
    UNTIL,
    date_readings,
    identifier,
    sitting_minutes,
    time_and_minutes,
)
from solver.read.cells.when import split_list
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.period_days import read_dates
from solver.read.tables.period_rows import day_and_time
from solver.read.tables.table import Columns, Layout, Table
from solver.seating.bookings import booked_periods, bookings_by_room
from solver.seating.places import NO_ROOM_NEEDED

COLUMNS = ("room", "date", "start", "end")
DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)
END_OF_DAY = "24:00"
UNTIL_MIDNIGHT = re.compile(r"(24|0?0)[:.]00(:00)?|12([:.]00)? ?am|midnight", re.IGNORECASE)
LONGEST_BOOKING = timedelta(days=366)


class BookingsLayout(Layout):
    def missing(self, columns: Columns) -> list[str]:
        """The start may hold the date too."""
        lacking = [] if "room" in columns else ["room"]
        return lacking + ([] if columns.keys() & {"date", "start"} else ["date"])


_SPELLINGS = {
    "room": (*headers.ROOM, "rooms", "location"),
    "date": (*headers.DATE, "start date", "first day", "from date", "date from"),
    "start": headers.START,
    "end": (*headers.END, "until"),
    "duration": headers.DURATION,
    "last day": ("end date", "to date", "date to"),
    "building": ("building name", "building code", "bldg"),
    "exam": headers.EXAM,
}
LAYOUT = BookingsLayout("bookings", {}, _SPELLINGS, borrowed=tuple(_SPELLINGS))


def read_bookings(problem: Problem, inputs: Inputs) -> Problem:
    """They follow any that the problem has already."""
    findings, bookings = inputs.findings, list(problem.bookings)
    if problem.periods:
        findings.warnings += (f"The earlier bookings: {note}" for note in booking_notes(problem))
    for table in inputs.tables["bookings"]:
        with findings.at(""):
            its = _bookings_in(table, problem, inputs)
            bookings += its
            if len(bookings) > MOST_BOOKINGS:
                raise _too_many(table)
            if its and problem.periods:
                findings.warnings += _summary(table, replace(problem, bookings=tuple(its)))
    return with_bookings(problem, bookings)


def with_bookings(problem: Problem, bookings: Iterable[Booking]) -> Problem:
    if not (listed := tuple(sorted(set(bookings)))):
        return problem
    booked = booked_periods(problem := replace(problem, bookings=listed))
    rooms = (
        replace(room, closed=tuple(sorted({*room.closed, *booked[room.name]})))
        for room in problem.rooms
    )
    return replace(problem, rooms=tuple(rooms))


def booking_notes(problem: Problem) -> list[str]:
    """On those that close less than one might think."""
    if problem.bookings and not problem.periods[0].start:
        return ["the periods have no dates, so the bookings close nothing. Give the dates."]
    names, notes = Names("room", (room.name for room in problem.rooms)), []
    booked = dict.fromkeys(booking.room for booking in problem.bookings)
    if unknown := [name for name in booked if names.match(name) is None]:
        notes.append(
            f"the bookings of {some_of(unknown, most=20)} close nothing, as there is no such room. "
            "If it has another name among the rooms, correct it."
        )
    if near := [f"{b.room} on {start_label(b.start)}" for b in _within_extra_time(problem)]:
        notes.append(
            f"extra time could run into the booking of {some_of(near)}. The search does not "
            "avoid that, but the report names any exam that does. To close the room for the "
            "period before, start the booking earlier."
        )
    return notes


def _within_extra_time(problem: Problem) -> Iterator[Booking]:
    """Those that begin after an open period, while one of the room's students could still write."""
    pool_of = {name.casefold(): room.pool for room in problem.rooms for name in room.groups}
    writers = defaultdict[str, set[tuple[int | None, ExtraTime]]](set)
    for student in problem.students if problem.bookings else ():
        if student.extra_percent or student.extra_minutes:
            its = ((problem.exams[exam].minutes, student.extra) for exam in student.exams)
            writers[pool_of.get(student.group.casefold(), "")].update(its)

    @cache
    def longest(pool: str, offered: int) -> timedelta:
        lengths = ((minutes or offered, extra) for minutes, extra in writers[pool])
        return max((n + extra.on(n) for n, extra in lengths if n <= offered), default=0) * MINUTE

    by_day = defaultdict(list)
    for position, period in enumerate(problem.periods if writers else ()):
        if period.start and period.end:
            by_day[period.end.date()].append((position, period.start, period.end))
    for room, bookings in zip(problem.rooms, bookings_by_room(problem), strict=True):
        for booking in bookings:
            if any(
                end <= booking.start < start + longest(room.pool, (end - start) // MINUTE)
                and position not in room.closed
                and position not in booked_periods(problem)[room.name]
                for position, start, end in by_day[booking.start.date()]
            ):
                yield booking


def _summary(table: Table, problem: Problem) -> list[str]:
    notes = booking_notes(problem)
    if not any(booked_periods(problem).values()) and not notes:
        notes = ["no booking in it falls in a period, so it closes no room."]
    return [f"{table.name}: {note}" for note in notes]


def _bookings_in(table: Table, problem: Problem, inputs: Inputs) -> list[Booking]:
    findings, rows = inputs.findings, _rows_with_rooms(table, inputs.findings)
    order = table.assumed.get("dates") or inputs.date_order
    days = {place: {"date": row["date"]} for place, row in rows.items()}
    days |= {
        f"{n}, last day": {"date": row["last day"]} for n, row in rows.items() if row["last day"]
    }
    dates, bookings = read_dates(table, days, findings, order), list[Booking]()
    names = Names("room", (room.name for room in problem.rooms))
    for place, row in rows.items():
        if place in dates:
            with findings.at(place):
                spans = list(_by_day(*_span(dates[place], dates.get(f"{place}, last day"), row)))
                for room in _rooms_in(row, names, problem):
                    bookings += (Booking(room, *span) for span in spans)
            if len(bookings) > MOST_BOOKINGS:
                raise _too_many(table)
    return bookings


def _too_many(table: Table) -> InputError:
    return InputError(
        f"{table.name}: there are over {MOST_BOOKINGS:,} bookings. Keep those of the exams' weeks."
    )


def _rows_with_rooms(table: Table, findings: Findings) -> dict[str, dict[str, str]]:
    """A timetable also lists exams that have no room."""
    rows = {}
    for place, row in table.rows(findings):
        if row["exam"] and row["room"] == NO_ROOM_NEEDED:
            continue
        if "date" not in table.columns:
            row |= _days_apart_from_times(row["start"], row["end"])
        elif not row["start"]:
            row["date"], row["start"] = day_and_time(row["date"])
        if row["room"] and row["date"]:
            rows[place] = row
        elif row["room"] or not row["exam"]:
            missing = "date" if row["room"] else "room"
            findings.faults.append(
                f"{place}: the {missing} is missing. Fill it in, or delete the row."
            )
    return rows


def _days_apart_from_times(since: str, until: str) -> dict[str, str]:
    (day, start), (last_day, end) = day_and_time(since), day_and_time(until)
    if not (end or any(date_readings(last_day))):
        last_day, end = "", until
    if start or end:
        start = start or ("00:00" if MIDNIGHT.search(since) else "")
        end = end or ("00:00" if MIDNIGHT.search(until) else "")
    return {"date": day, "start": start, "last day": last_day, "end": end}


def _rooms_in(row: Mapping[str, str], names: Names, problem: Problem) -> Iterator[str]:
    """As the problem spells them, if it has them."""
    for item in split_list(row["room"]):
        parts = split_list(item, ",")
        is_list = names.match(item) is None and any(names.match(n) is not None for n in parts)
        for name in map(identifier, parts if is_list else [item]):
            within, room = f"{row['building']} {name}".strip(), names.match(name)
            if within in names:
                yield names.spellings[names.find(within, "the rooms")]
            elif room is None:
                yield within
            else:
                buildings = {row["building"].casefold(), problem.rooms[room].building.casefold()}
                yield within if len(buildings - {""}) > 1 else names.spellings[room]


def booking_of(room: str, day: date, start: str, end: str) -> Booking:
    """From the cells that `booking_cells` gives."""
    return Booking(room, *_span(day, None, {"start": start, "end": end, "duration": ""}))


def _span(day: date, last_day: date | None, row: Mapping[str, str]) -> tuple[datetime, datetime]:
    """With no times at all, it is whole days."""
    start, end = (DATE_BEFORE_TIME.sub("", row[column]) for column in ("start", "end"))
    first, last = (datetime.combine(each, time()) for each in (day, last_day or day))
    if not end and len(both := UNTIL.split(start, maxsplit=1)) == 2:
        start, end = both
    if not (start or end or row["duration"]):
        since, until = first, last + DAY
    elif not start or not (end or row["duration"]):
        raise InputError(
            f"the {'end' if start else 'start'} is missing. Fill it in, or give no time at all "
            "for a whole day."
        )
    elif not end:
        since = _at(first, start)
        until = _at(last, start) + sitting_minutes(row["duration"]) * MINUTE
    elif UNTIL_MIDNIGHT.fullmatch(end):
        is_start_of_day = last > first and not end.startswith("24")
        since, until = _at(first, start), last if is_start_of_day else last + DAY
    elif last != first:
        since, until = _at(first, start), _at(last, end)
    else:
        clock, minutes = time_and_minutes(f"{start}-{end}")
        since = datetime.combine(day, clock)
        until = since + (minutes or 0) * MINUTE
    if not since < until <= since + LONGEST_BOOKING:
        raise InputError(
            f"the last day is {quoted(last.date())}. Give one in the year after the first."
        )
    return since, until


def _at(day: datetime, clock: str) -> datetime:
    return datetime.combine(day, time_and_minutes(clock)[0])


def _by_day(since: datetime, until: datetime) -> Iterator[tuple[datetime, datetime]]:
    while since < until:
        midnight = datetime.combine(since, time()) + DAY
        yield since, min(midnight, until)
        since = midnight


def booking_cells(booking: Booking) -> tuple[str, date, str, str]:
    end = f"{booking.end:%H:%M}" if booking.end.date() == booking.start.date() else END_OF_DAY
    return booking.room, booking.start.date(), f"{booking.start:%H:%M}", end


TABLE = TableKind(
    LAYOUT,
    read_bookings,
    header=COLUMNS,
    rows=lambda problem: list(map(booking_cells, problem.bookings)),
    guide=(("Times at which others have a room.", "Hall, 2027-05-10, 08:00, 13:00"),),
)
