"""The places where exams sit."""

from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True)
class Room:
    name: str
    seats: int
    type: str = ""
    building: str = ""
    penalty: int = 0
    closed: tuple[int, ...] = ()  # the periods in which it is unavailable
    groups: tuple[str, ...] = ()  # of students; nobody else sits here
    typed_closed: str = field(default="", compare=False)
    opens_into: tuple[int, ...] = ()  # the other rooms that make one room with it
    other_seats: int | None = None  # its full or its spaced capacity, whichever is not in force

    @cached_property
    def pool(self) -> str:
        """Rooms of one pool serve the same students. That of the main rooms is empty."""
        return ";".join(sorted(group.casefold() for group in self.groups))

    @property
    def types(self) -> list[str]:
        return [each.strip() for each in self.type.split(";")]

    @property
    def address(self) -> str:
        is_plain = self.building.casefold() in self.name.casefold()
        return self.name if is_plain else f"{self.name}, {self.building}"

    def seats_in(self, period: int) -> int:
        return 0 if period in self.closed else self.seats
