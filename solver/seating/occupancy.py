"""How a timetable uses the rooms, straight from the definitions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.rules.rooms import roomless_exams
from solver.seating.groups import (
    SeatingGroup,
    group_in,
    is_exclusive,
    seating_groups,
    shares_of,
)
from solver.seating.overruns import overrun_rows, periods_overrun
from solver.seating.papers import papers
from solver.seating.same_room import pairs_of
from solver.seating.suites import suites, suites_of


class RoomFault(NamedTuple):
    amount: int
    exams: tuple[int, ...]
    rooms: tuple[int, ...]


class Occupancy:
    """Of all the exams, or of those that are given: enough to judge their periods."""

    def __init__(
        self, problem: Problem, timetable: Timetable, exams: Iterable[int] | None = None
    ) -> None:
        self._problem, self._timetable, self._papers = problem, timetable, papers(problem)
        if exams is None:
            self._exams = list(range(len(timetable.rooms)))
        else:
            self._exams = list({code: None for e in exams for code in self._papers[e].codes})
        # By period and room: the students of each exam.
        self.occupants: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for exam in self._exams:
            for period in self._periods_of(exam):
                for room, students in timetable.rooms[exam]:
                    self.occupants[period, room][exam] = students
        # Each seating group with its shares of rooms.
        groups = seating_groups(problem)
        self.shares = [
            (group, shares_of(problem, group, timetable.rooms))
            for exam in self._exams
            for group in groups[exam]
        ]

    def seats_lacking(self) -> Iterator[RoomFault]:
        """A paper without a room counts even if nobody sits it."""
        rooms = self._problem.rooms
        for group, shares in self.shares:
            if not (shares or group.size):
                yield RoomFault(group.span, (group.exam,), ())
            for exam, left in group.codes:
                for room, students in self._timetable.rooms[exam]:
                    if rooms[room].pool == group.pool:
                        left -= students
                if left > 0:
                    yield RoomFault(left * group.span, (exam,), ())
        for (period, room), occupants in self.occupants.items():
            if (over := sum(occupants.values()) - rooms[room].seats_in(period)) > 0:
                yield RoomFault(over, tuple(occupants), (room,))

    def bookings(self) -> Iterator[tuple[int, int]]:
        """Each paper, by its first code, with each of its rooms."""
        rooms, papers = self._timetable.rooms, self._papers
        return iter({(papers[e].codes[0], r): None for e in self._exams for r, _ in rooms[e]})

    def overruns(self) -> Iterator[RoomFault]:
        """Each room in each period in which it is in use while earlier exams still write there."""
        problem, timetable = self._problem, self._timetable
        if not overrun_rows(problem):
            return
        late = defaultdict[tuple[int, int], list[int]](list)
        for exam in self._exams:
            for room, _ in timetable.rooms[exam]:
                if group := group_in(problem, exam, room):
                    for period in periods_overrun(problem, group, timetable.periods[exam]):
                        late[period, room].append(exam)
        for (period, room), exams in late.items():
            if occupants := self.occupants.get((period, room)):
                yield RoomFault(1, (*exams, *occupants), (room,))

    def rule_breaches(self) -> defaultdict[int, list[RoomFault]]:
        """By rule. Each fault is one breach."""
        problem, found = self._problem, defaultdict[int, list[RoomFault]](list)
        for group, shares in (each for each in self.shares if each[0].rules):
            for index in group.rules:
                found[index] += self._breaches(index, group, shares)
            for index, host, follower in pairs_of(problem, group):
                if follower is group:
                    found[index] += self._strays(host, follower, shares)
        for exam in sorted(roomless_exams(problem).intersection(self._exams)):
            if faults := [RoomFault(1, (exam,), (r,)) for r, _ in self._timetable.rooms[exam]]:
                for index, rule in enumerate(problem.rules):
                    if rule.needs_no_room and exam in problem.exams_under(rule):
                        found[index] += faults
        return found

    def _breaches(
        self, index: int, group: SeatingGroup, shares: list[Share]
    ) -> Iterator[RoomFault]:
        rule, rooms = self._problem.rules[index], tuple(room for room, _ in shares)
        for room in rooms:
            if rule.rooms and room not in rule.rooms:
                yield RoomFault(1, group.exams, (room,))
            if is_exclusive(rule):
                yield from self._sharing(group, room)
        if rule.count:
            excess = len(suites_of(self._problem, shares)) - rule.count
            yield from [RoomFault(1, group.exams, rooms)] * excess

    def _sharing(self, group: SeatingGroup, room: int) -> Iterator[RoomFault]:
        """Each period in which another paper is in the room with it."""
        codes = {*group.paper}
        for period in sorted({period for exam in codes for period in self._periods_of(exam)}):
            occupants = self.occupants.get((period, room), {})
            if not codes.isdisjoint(occupants) and not codes.issuperset(occupants):
                yield RoomFault(1, tuple(occupants), (room,))

    def _strays(
        self, host: SeatingGroup, follower: SeatingGroup, shares: list[Share]
    ) -> Iterator[RoomFault]:
        problem, exams = self._problem, (*host.exams, *follower.exams)
        hosted = suites_of(problem, shares_of(problem, host, self._timetable.rooms))
        for suite in sorted(suites_of(problem, shares) - hosted):
            yield RoomFault(1, exams, tuple(r for r, _ in shares if suites(problem)[r] == suite))

    def _periods_of(self, exam: int) -> range:
        start = self._timetable.periods[exam]
        return range(start, start + self._papers[exam].span)


def total(faults: Iterable[RoomFault]) -> int:
    return sum(fault.amount for fault in faults)
