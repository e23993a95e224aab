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
        self.guests: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for exam in self._exams:
            for period in self._periods_of(exam):
                for room, students in timetable.rooms[exam]:
                    self.guests[period, room][exam] = students
        self._shares = [
            (party, [s for s in timetable.rooms[exam] if problem.rooms[s[0]].pool == party.pool])
            for exam in self._exams
            for party in problem.parties[exam]
        ]

    def seats_lacking(self) -> Iterator[RoomFault]:
        """An exam without a room counts even if nobody sits it."""
        for party, shares in self._shares:
            left = party.size - sum(n for _, n in shares) if shares else max(1, party.size)
            if left > 0:
                yield RoomFault(left * self._problem.spans[party.exam], (party.exam,), ())
        for (period, room), guests in self.guests.items():
            if (over := sum(guests.values()) - self._problem.rooms[room].seats_in(period)) > 0:
                yield RoomFault(over, tuple(guests), (room,))

    def splits(self) -> Iterator[RoomFault]:
        """Rooms beyond the fewest that could do, or beyond one if splitting is forbidden."""
        for party, shares in self._shares:
            due = 1 if self._problem.weights.splits is None else party.fewest
            if len(shares) > due:
                yield RoomFault(len(shares) - due, (party.exam,), tuple(r for r, _ in shares))

    def buildings(self) -> Iterator[RoomFault]:
        for party, shares in self._shares:
            if shares[1:] and (
                more := len({self._problem.rooms[r].building for r, _ in shares}) - 1
            ):
                yield RoomFault(more, (party.exam,), tuple(room for room, _ in shares))

    def mixed_durations(self) -> Iterator[RoomFault]:
        for (_, room), guests in self.guests.items():
            if len(lengths := {self._problem.exams[exam].minutes for exam in guests} - {None}) > 1:
                yield RoomFault(len(lengths) - 1, tuple(guests), (room,))

    def penalties(self) -> int:
        shares = (share for exam in self._exams for share in self._timetable.rooms[exam])
        return sum(self._problem.rooms[room].penalty for room, _ in shares)

    def rule_breaches(self) -> defaultdict[int, list[RoomFault]]:
        """By rule: each room that it does not name, and each period that a lone exam shares one."""
        found = defaultdict(list)
        for party, shares in self._shares:
            for index in party.rules:
                rule = self._problem.rules[index]
                for room, _ in shares:
                    if rule.rooms and room not in rule.rooms:
                        found[index].append(RoomFault(1, (party.exam,), (room,)))
                    for period in self._periods_of(party.exam) if rule.kind == "alone" else ():
                        if len(guests := self.guests[period, room]) > 1:
                            found[index].append(RoomFault(1, tuple(guests), (room,)))
        return found

    def _periods_of(self, exam: int) -> range:
        first = self._timetable.periods[exam]
        return range(first, first + self._problem.spans[exam])
