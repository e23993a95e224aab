"""How a timetable uses the rooms, straight from the definitions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.timetable import Timetable
from solver.seating.groups import is_exclusive, seating_groups


class RoomFault(NamedTuple):
    amount: int
    exams: tuple[int, ...]
    rooms: tuple[int, ...]


class Occupancy:
    """Of all the exams, or of those that are given: enough to judge their periods."""

    def __init__(
        self, problem: Problem, timetable: Timetable, exams: Iterable[int] | None = None
    ) -> None:
        self._problem, self._timetable = problem, timetable
        self._exams = list(range(len(timetable.rooms)) if exams is None else exams)
        # By period and room: the students of each exam.
        self.occupants: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for exam in self._exams:
            for period in self._periods_of(exam):
                for room, students in timetable.rooms[exam]:
                    self.occupants[period, room][exam] = students
        # Each seating group with its shares of rooms.
        groups = seating_groups(problem)
        self.shares = [
            (group, [s for s in timetable.rooms[exam] if problem.rooms[s[0]].pool == group.pool])
            for exam in self._exams
            for group in groups[exam]
        ]

    def seats_lacking(self) -> Iterator[RoomFault]:
        """An exam without a room counts even if nobody sits it."""
        for group, shares in self.shares:
            left = group.size - sum(n for _, n in shares) if shares else max(1, group.size)
            if left > 0:
                yield RoomFault(left * self._problem.spans[group.exam], (group.exam,), ())
        for (period, room), occupants in self.occupants.items():
            if (over := sum(occupants.values()) - self._problem.rooms[room].seats_in(period)) > 0:
                yield RoomFault(over, tuple(occupants), (room,))

    def bookings(self) -> Iterator[tuple[int, int]]:
        """Each exam with each of its rooms."""
        return ((exam, room) for exam in self._exams for room, _ in self._timetable.rooms[exam])

    def rule_breaches(self) -> defaultdict[int, list[RoomFault]]:
        """By rule: each room that it does not name, and each period that a lone exam shares one."""
        found = defaultdict[int, list[RoomFault]](list)
        for group, shares in self.shares:
            for index in group.rules:
                for room, _ in shares:
                    found[index] += self._breaches(self._problem.rules[index], group.exam, room)
        return found

    def _breaches(self, rule: Rule, exam: int, room: int) -> Iterator[RoomFault]:
        if rule.rooms and room not in rule.rooms:
            yield RoomFault(1, (exam,), (room,))
        if is_exclusive(rule):
            for period in self._periods_of(exam):
                if len(occupants := self.occupants[period, room]) > 1:
                    yield RoomFault(1, tuple(occupants), (room,))

    def _periods_of(self, exam: int) -> range:
        return self._problem.periods_taken(exam, self._timetable.periods[exam])


def total(faults: Iterable[RoomFault]) -> int:
    return sum(fault.amount for fault in faults)
