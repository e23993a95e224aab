"""Rooms that open into each other. It is enough for one of two rooms to say so."""

from collections.abc import Sequence
from dataclasses import replace

from solver.model.rooms import Room
from solver.read.cells.names import Names
from solver.read.cells.values import identifier
from solver.read.cells.when import split_list
from solver.read.tables.table import NOTHING


def rooms_opened_into(cell: str) -> list[str]:
    return [] if cell.lower() in NOTHING else list(map(identifier, split_list(cell)))


class RoomSets:
    def __init__(self, rooms: Sequence[Room]) -> None:
        self._rooms, self._names = rooms, Names("room", (room.name for room in rooms))
        self._sets = [{position} for position in range(len(rooms))]

    def join(self, name: str, others: str) -> None:
        """Raises `InputError` if there is no such other room."""
        room = self._names.find(name, "the rooms")
        is_one = self._names.match(others) is not None
        for other in [others] if is_one else split_list(others, ","):
            if (theirs := self._sets[self._near(room, other)]) is not self._sets[room]:
                self._sets[room].update(theirs)
                for member in theirs:
                    self._sets[member] = self._sets[room]

    def _near(self, room: int, name: str) -> int:
        """A name that several buildings have means the room in the same building."""
        within = f"{self._rooms[room].building} {name}"
        is_within = name not in self._names and within in self._names
        return self._names.find_unpadded(within if is_within else name, "the rooms")

    def rooms(self) -> tuple[Room, ...]:
        return tuple(
            replace(room, opens_into=tuple(sorted(its - {position})))
            for position, (room, its) in enumerate(zip(self._rooms, self._sets, strict=True))
        )
