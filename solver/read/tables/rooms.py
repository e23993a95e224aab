"""The rooms table."""

from dataclasses import replace
from math import prod

from solver.errors import InputError, quoted, some_of
from solver.limits import MOST_ROOMS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import as_ranges
from solver.model.problem import Problem
from solver.model.rooms import Room
from solver.read.cells.values import seat_count, whole_number
from solver.read.cells.when import read_when, split_list
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.table import NOT_BY_NAME, NOTHING, Columns, Layout, joined_rows

COLUMNS = ("room", "seats", "type", "building", "penalty", "unavailable", "group")
DIMENSIONS = ("rows", "columns")


class RoomsLayout(Layout):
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
    return replace(problem, rooms=tuple(rooms.values()))


def read_room(row: dict[str, str], problem: Problem) -> Room:
    when, groups = ("" if row[n].lower() in NOTHING else row[n] for n in ("unavailable", "group"))
    return Room(
        row["room"],
        seat_count(row["seats"]),
        row["type"],
        row["building"],
        whole_number(row["penalty"] or 0, "the penalty", 0, MOST_WEIGHT),
        closed=read_when(when, problem.periods) if problem.periods else (),
        groups=tuple({group.casefold(): group for group in split_list(groups)}.values()),
        typed_closed=when,
    )


def _row(room: Room) -> tuple[object, ...]:
    closed, groups = room.typed_closed or as_ranges(room.closed), ";".join(room.groups)
    return room.name, room.seats, room.type, room.building, room.penalty, closed, groups


TABLE = TableKind(
    LAYOUT,
    read_rooms,
    header=COLUMNS,
    rows=lambda problem: list(map(_row, problem.rooms)),
    guide=(("Seats as laid out for exams. A room with a group is for it alone.", "Hall, 300"),),
    other_names=("venues",),
)
