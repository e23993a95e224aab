"""How a timetable uses the rooms, straight from the definitions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.timetable import Timetable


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
        self._shares = [
            (group, [s for s in timetable.rooms[exam] if problem.rooms[s[0]].pool == group.pool])
            for exam in self._exams
            for group in problem.seating_groups[exam]
        ]

    def seats_lacking(self) -> Iterator[RoomFault]:
        """An exam without a room counts even if nobody sits it."""
        for group, shares in self._shares:
            left = group.size - sum(n for _, n in shares) if shares else max(1, group.size)
            if left > 0:
                yield RoomFault(left * self._problem.spans[group.exam], (group.exam,), ())
        for (period, room), occupants in self.occupants.items():
            if (over := sum(occupants.values()) - self._problem.rooms[room].seats_in(period)) > 0:
                yield RoomFault(over, tuple(occupants), (room,))

    def splits(self) -> Iterator[RoomFault]:
        """Rooms beyond the fewest that could do, or beyond one if splitting is forbidden."""
        for group, shares in self._shares:
            due = 1 if self._problem.weights.splits is None else group.fewest
            if len(shares) > due:
                yield RoomFault(len(shares) - due, (group.exam,), tuple(r for r, _ in shares))

    def buildings(self) -> Iterator[RoomFault]:
        for group, shares in self._shares:
            if shares[1:] and (
                more := len({self._problem.rooms[r].building for r, _ in shares}) - 1
            ):
                yield RoomFault(more, (group.exam,), tuple(room for room, _ in shares))

    def mixed_durations(self) -> Iterator[RoomFault]:
        for (_, room), occupants in self.occupants.items():
            if (
                len(lengths := {self._problem.exams[exam].minutes for exam in occupants} - {None})
                > 1
            ):
                yield RoomFault(len(lengths) - 1, tuple(occupants), (room,))

    def penalties(self) -> int:
        shares = (share for exam in self._exams for share in self._timetable.rooms[exam])
        return sum(self._problem.rooms[room].penalty for room, _ in shares)

    def rule_breaches(self) -> defaultdict[int, list[RoomFault]]:
        """By rule: each room that it does not name, and each period that a lone exam shares one."""
        found = defaultdict(list)
        for group, shares in self._shares:
            for index in group.rules:
                rule = self._problem.rules[index]
                for room, _ in shares:
                    if rule.rooms and room not in rule.rooms:
                        found[index].append(RoomFault(1, (group.exam,), (room,)))
                    for period in self._periods_of(group.exam) if rule.kind == "alone" else ():
                        if len(occupants := self.occupants[period, room]) > 1:
                            found[index].append(RoomFault(1, tuple(occupants), (room,)))
        return found

    def _periods_of(self, exam: int) -> range:
        first = self._timetable.periods[exam]
        return range(first, first + self._problem.spans[exam])
