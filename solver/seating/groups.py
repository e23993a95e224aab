"""Seating groups: the students of one exam who are seated from the same rooms."""

from collections import defaultdict
from functools import cache
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from solver.model.rules import ROOM_KINDS, Rule

if TYPE_CHECKING:
    from solver.model.problem import Problem


class SeatingGroup(NamedTuple):
    exam: int
    pool: str
    students: tuple[int, ...]
    rules: tuple[int, ...]  # the `room` and `alone` rules that bind it
    rooms: tuple[int, ...]  # those that the hard rules leave it, smallest first
    fewest: int  # of those rooms that could hold it
    is_alone: bool  # by a hard rule

    @property
    def size(self) -> int:
        return len(self.students)


def seating_groups(problem: "Problem") -> tuple[tuple[SeatingGroup, ...], ...]:
    """By exam. An exam that nobody sits has an empty seating group, as it still takes a room."""
    rooms, rules = problem.rooms, problem.rules
    by_size = sorted(range(len(rooms)), key=lambda room: rooms[room].seats)
    pools, rules_on = [room.pool for room in rooms], defaultdict(list)
    for index, rule in enumerate(rules):
        for exam in problem.exams_under(rule) if rule.kind in ROOM_KINDS else ():
            rules_on[exam].append(index)

    def binds(rule: Rule, pool: str) -> bool:
        return not rule.rooms or any(pools[room] == pool for room in rule.rooms)

    @cache
    def open_rooms(pool: str, limits: tuple[tuple[int, ...], ...]) -> tuple[int, ...]:
        usable = (room for room in by_size if pools[room] == pool and rooms[room].seats)
        return tuple(room for room in usable if all(room in limit for limit in limits))

    def group(exam: int, pool: str, students: list[int]) -> SeatingGroup:
        binding = tuple(index for index in rules_on[exam] if binds(rules[index], pool))
        hard = [rules[index] for index in binding if rules[index].weight is None]
        its_rooms = open_rooms(pool, tuple(rule.rooms for rule in hard if rule.rooms))
        fewest = _fewest([rooms[room].seats for room in reversed(its_rooms)], len(students))
        is_alone = any(rule.kind == "alone" for rule in hard)
        return SeatingGroup(exam, pool, tuple(students), binding, its_rooms, fewest, is_alone)

    return tuple(
        tuple(group(exam, *each) for each in sorted((by_pool or {"": []}).items()))
        for exam, by_pool in enumerate(_sitters(problem))
    )


def _fewest(falling_seats: list[int], size: int) -> int:
    enough = (n for n, seats in enumerate(accumulate(falling_seats), start=1) if seats >= size)
    return next(enough, max(1, len(falling_seats)))


def _sitters(problem: "Problem") -> list[defaultdict[str, list[int]]]:
    """By exam and pool. A student on several codes that sit together is seated with the first."""
    pool_of = {name.casefold(): room.pool for room in problem.rooms for name in room.groups}
    leaders, sitters = problem.leaders, [defaultdict[str, list[int]](list) for _ in problem.exams]
    for position, student in enumerate(problem.students):
        pool = pool_of.get(student.group.casefold(), "")
        for exam in {leaders[exam]: exam for exam in reversed(student.exams)}.values():
            sitters[exam][pool].append(position)
    return sitters
