"""The rooms table."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import prod

from solver.errors import Findings, InputError, quoted, some_of
from solver.limits import MOST_ROOMS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import as_ranges
from solver.model.problem import Problem
from solver.model.rooms import Room
from solver.read.cells.values import seat_count, whole_number
from solver.read.cells.when import read_when, split_list
from solver.read.sheets.header import Header
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.room_sets import RoomSets, rooms_opened_into
from solver.read.tables.table import NOT_BY_NAME, NOTHING, Columns, Layout, joined_rows
from solver.seating.bookings import booked_periods

SPACED_SEATS, OPENS_INTO = "spaced seats", "opens into"
COLUMNS = (
    *("room", "seats", "type", "building", "penalty", "unavailable", "group"),
    *(SPACED_SEATS, OPENS_INTO),
)
DIMENSIONS = ("rows", "columns")


class RoomsLayout(Layout):
    def locate(self, cells: Sequence[str], header: Header) -> Columns:
        """A header such as "Seats (spaced)" gives the seats, unless another does."""
        found = super().locate(cells, header)
        if spaced := found.get(SPACED_SEATS):
            if others := tuple(n for n in found.get("seats", ()) if n not in spaced):
                found["seats"] = others
            elif "seats" in found:
                del found[SPACED_SEATS]
        return found

    def missing(self, columns: Columns) -> list[str]:
        has_seats = "seats" in columns or columns.keys() >= {*DIMENSIONS}
        return super().missing(columns) + ([] if has_seats else ["seats"])


LAYOUT = RoomsLayout(
    "rooms",
    {"room": headers.ROOM},
    {
        "seats": (*headers.SEATS, "room capacity", "max seats", "max capacity"),
        "type": ("room type", "venue type", "kind", "category"),
        "building": ("building name", "building code", "bldg", "block", "site", "campus"),
        "penalty": ("room penalty",),
        "unavailable": ("not available", "unavailability", "closed", "blocked"),
        "group": ("groups", "student group", "reserved for"),
        SPACED_SEATS: ("spaced capacity", "seats spaced", "capacity spaced"),
        OPENS_INTO: (),
        **dict.fromkeys(DIMENSIONS, (NOT_BY_NAME,)),
    },
)


def read_rooms(problem: Problem, inputs: Inputs) -> Problem:
    """Without periods, the times when rooms are unavailable are not read."""
    tables, findings = inputs.tables["rooms"], inputs.findings
    if not tables:
        return problem
    rows, files = list(joined_rows(tables, findings)), some_of(table.name for table in tables)
    if len(rows) > MOST_ROOMS:
        raise InputError(f"{files}: {len(rows):,} rooms are over the limit of {MOST_ROOMS:,}.")
    buildings: dict[str, set[str]] = {}
    for _, row in rows:
        buildings.setdefault(row["room"].casefold(), set()).add(row["building"].casefold())
    rooms: dict[str, Room] = {}
    pools: dict[str, str] = {}
    spellings: dict[str, str] = {}
    openings: list[tuple[str, str, str]] = []
    for place, row in rows:
        with findings.at(place):
            row["building"] = spellings.setdefault(row["building"].casefold(), row["building"])
            # Many buildings have a room 101.
            if len(its := buildings[row["room"].casefold()]) > 1 and all(its):
                row["room"] = f"{row['building']} {row['room']}"
            if row["rows"] or row["columns"]:
                row["seats"] = str(prod(whole_number(row[n], n, 0, MOST_SEATS) for n in DIMENSIONS))
            room = read_room(row, problem)
            known = rooms.setdefault(room.name.casefold(), room)
            if vars(known) | {"name": room.name} != vars(known) | vars(room):
                raise InputError(
                    f"room {quoted(room.name)} is listed twice, differently. Keep one row."
                )
            openings += ((place, room.name, name) for name in rooms_opened_into(row[OPENS_INTO]))
            if known is not room:
                findings.warnings.append(
                    f"{place}: room {quoted(room.name)} is listed twice, and counts once. "
                    "If they are two rooms, give them different names or buildings."
                )
            if room.typed_closed and problem.periods and not room.closed:
                findings.warnings.append(
                    f"{place}: {quoted(room.typed_closed)} matches no period, so the room is open."
                )
            for group in room.groups:
                if pools.setdefault(group.casefold(), room.pool) != room.pool:
                    raise InputError(
                        f"the group {quoted(group)} has other company in an earlier room. "
                        "Give all of its rooms the same groups."
                    )
    peopled = {student.group.casefold() for student in problem.students}
    if idle := [
        r.name for r in rooms.values() if r.groups and peopled.isdisjoint(r.pool.split(";"))
    ]:
        findings.warnings.append(
            f"{files}: no student is in the group of {some_of(idle)}, so nobody will sit there. "
            "Give the group in the students table, or empty the room's."
        )
    findings.raise_faults()  # or the rules would lack those rooms
    listed = tuple(rooms.values())
    findings.warnings += [f"{files}: {note}" for note in spacing_notes(listed, problem.is_spaced)]
    return replace(problem, rooms=_opened(listed, openings, findings))


def _opened(
    rooms: Sequence[Room], openings: Iterable[tuple[str, str, str]], findings: Findings
) -> tuple[Room, ...]:
    sets = RoomSets(rooms)
    for place, room, other in openings:
        with findings.at(place):
            sets.join(room, other)
    return sets.rooms()


def spacing_notes(rooms: Sequence[Room], is_spaced: bool) -> Iterator[str]:
    capacities = {room.name: _capacities(room, is_spaced) for room in rooms}
    if swapped := [name for name, (full, spaced) in capacities.items() if (spaced or 0) > full]:
        yield (
            f"the spaced seats of {some_of(swapped)} are more than the seats. "
            "Check that the two are not swapped."
        )
    if is_spaced and (whole := [room.name for room in rooms if room.other_seats is None]):
        yield (
            f"the seating is spaced, but no spaced seats are given for {some_of(whole)}, "
            "so all the seats there are used."
        )


def _capacities(room: Room, is_spaced: bool) -> tuple[int, int | None]:
    """Full, and spaced."""
    if is_spaced and room.other_seats is not None:
        return room.other_seats, room.seats
    return room.seats, room.other_seats


def read_room(row: dict[str, str], problem: Problem) -> Room:
    when, groups = ("" if row[n].lower() in NOTHING else row[n] for n in ("unavailable", "group"))
    seats, other = seat_count(row["seats"]), spaced_seats(row[SPACED_SEATS])
    if problem.is_spaced and other is not None:
        seats, other = other, seats
    return Room(
        row["room"],
        seats,
        row["type"],
        row["building"],
        whole_number(row["penalty"] or 0, "the penalty", 0, MOST_WEIGHT),
        closed=read_when(when, problem.periods) if problem.periods else (),
        groups=tuple({group.casefold(): group for group in split_list(groups)}.values()),
        typed_closed=when,
        other_seats=other,
    )


def spaced_seats(text: str) -> int | None:
    if text.lower() in ("", "-", "n/a"):
        return None
    return seat_count(text, SPACED_SEATS)


def typed_closures(problem: Problem, room: Room) -> str:
    """Those of its own row, as they were typed or could be. Bookings have their own table."""
    if room.typed_closed or not room.closed:
        return room.typed_closed
    return as_ranges(sorted({*room.closed} - booked_periods(problem)[room.name]))


def _row(problem: Problem, room: Room) -> tuple[object, ...]:
    seats, spaced = _capacities(room, problem.is_spaced)
    closed, groups = typed_closures(problem, room), ";".join(room.groups)
    others = ";".join(problem.rooms[other].name for other in room.opens_into)
    return room.name, seats, room.type, room.building, room.penalty, closed, groups, spaced, others


TABLE = TableKind(
    LAYOUT,
    read_rooms,
    header=COLUMNS,
    rows=lambda problem: [_row(problem, room) for room in problem.rooms],
    guide=(
        ("Seats as laid out for exams. A room with a group is for it alone.", "Hall, 300"),
        ("The spaced seats are in force if the settings say so.", "seating, spaced"),
        ("Rooms that open into each other count as one.", "Hall B;Hall C"),
    ),
    rare_columns=(SPACED_SEATS, OPENS_INTO),
    other_names=("venues",),
)
