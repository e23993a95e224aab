"""The rooms table. Its seats, added up, limit each period."""

from solver.errors import Findings, InputError, quoted
from solver.formats.table import Layout, Table
from solver.formats.tables import headers
from solver.formats.values import whole_number
from solver.limits import MOST_SEATS
from solver.model.problem import Room

LAYOUT = Layout("rooms", {"room": ("room name", "venue", "venue name"), "seats": headers.SEATS}, {})


def read_rooms(table: Table, findings: Findings) -> tuple[Room, ...]:
    rooms: dict[str, Room] = {}
    for line, row in table.rows(findings):
        with findings.at(table.place(line)):
            room = Room(row["room"], whole_number(row["seats"], "seats", 0, MOST_SEATS))
            if rooms.setdefault(room.name.casefold(), room).seats != room.seats:
                raise InputError(f"room {quoted(room.name)} has two sizes. Keep one row.")
    findings.warnings.append(
        f"{table.name}: the rooms count as {sum(room.seats for room in rooms.values()):,} seats "
        "in each period with no limit of its own. Exams are not given rooms."
    )
    return tuple(rooms.values())
