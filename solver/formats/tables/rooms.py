"""The rooms table. Its seats, added up, limit each period."""

from collections.abc import Sequence

from solver.errors import Findings, InputError, quoted
from solver.formats.table import Layout, Table, joined_rows
from solver.formats.tables import headers
from solver.formats.values import whole_number
from solver.limits import MOST_SEATS
from solver.model.problem import Room

LAYOUT = Layout(
    "rooms",
    {"room": ("room name", "venue", "venue name", "room code", "hall"), "seats": headers.SEATS},
    {},
)


def read_rooms(tables: Sequence[Table], findings: Findings) -> tuple[Room, ...]:
    rooms: dict[str, Room] = {}
    for place, row in joined_rows(tables, findings):
        with findings.at(place):
            room = Room(row["room"], whole_number(row["seats"], "seats", 0, MOST_SEATS))
            if rooms.setdefault(room.name.casefold(), room).seats != room.seats:
                raise InputError(f"room {quoted(room.name)} has two sizes. Keep one row.")
    seats = sum(room.seats for room in rooms.values())
    findings.warnings.append(
        f"{tables[0].name}: the rooms count as {seats:,} seats "
        "in each period with no limit of its own. Exams are not given rooms."
    )
    return tuple(rooms.values())
