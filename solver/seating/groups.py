"""Seating groups: the students of one exam who are seated from the same rooms."""

from collections import defaultdict
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from solver.model.problem import Problem, once_per_problem
from solver.model.rules import Rule
from solver.rules.registry import kind_of, rules_of_shape
from solver.rules.rooms import RoomRule


class SeatingGroup(NamedTuple):
    exam: int
    pool: str  # as in `Room.pool`
    students: tuple[int, ...]
    rules: tuple[int, ...]  # the rules on rooms that bind it
    rooms: tuple[int, ...]  # those that the hard rules leave it, smallest first
    fewest: int  # of those rooms that could hold it
    is_alone: bool  # by a hard rule

    @property
    def size(self) -> int:
        return len(self.students)


@once_per_problem
def seating_groups(problem: Problem) -> tuple[tuple[SeatingGroup, ...], ...]:
    """By exam. An exam that nobody sits has an empty seating group, as it still takes a room."""
    rooms, rules = problem.rooms, problem.rules
    by_size = sorted(range(len(rooms)), key=lambda room: rooms[room].seats)
    pools, rules_on = [room.pool for room in rooms], defaultdict(list)
    for index, rule, _ in rules_of_shape(problem, RoomRule):
        for exam in problem.exams_under(rule):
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
        is_alone = any(map(is_exclusive, hard))
        return SeatingGroup(exam, pool, tuple(students), binding, its_rooms, fewest, is_alone)

    return tuple(
        tuple(group(exam, *each) for each in sorted((by_pool or {"": []}).items()))
        for exam, by_pool in enumerate(_sitters(problem))
    )


def group_in(problem: Problem, exam: int, room: int) -> SeatingGroup | None:
    """The exam's students whom the room is for."""
    pool = problem.rooms[room].pool
    return next((group for group in seating_groups(problem)[exam] if group.pool == pool), None)


def room_cost(problem: Problem, group: SeatingGroup, room: int) -> int:
    """The room's penalty, and the seating group's wishes for other rooms."""
    cost = problem.weights.room_penalty * problem.rooms[room].penalty
    for index in group.rules:
        if (rule := problem.rules[index]).rooms and room not in rule.rooms:
            cost += problem.weights.wishes * (rule.weight or 0)
    return cost


def sharing_cost(problem: Problem, group: SeatingGroup) -> int:
    """What it costs if the seating group shares a room, against its wishes."""
    rules = (problem.rules[index] for index in group.rules)
    return problem.weights.wishes * sum(rule.weight or 0 for rule in rules if is_exclusive(rule))


def is_exclusive(rule: Rule) -> bool:
    return isinstance(kind := kind_of(rule), RoomRule) and kind.is_exclusive


def _fewest(falling_seats: list[int], size: int) -> int:
    enough = (n for n, seats in enumerate(accumulate(falling_seats), start=1) if seats >= size)
    return next(enough, max(1, len(falling_seats)))


def _sitters(problem: Problem) -> list[dict[str, list[int]]]:
    """By exam and pool. A student on several codes that sit together is seated with the first."""
    pool_of = {name.casefold(): room.pool for room in problem.rooms for name in room.groups}
    leaders, usual = problem.leaders, [list[int]() for _ in problem.exams]
    followers = {exam for exam, leader in enumerate(leaders) if leader != exam}
    sitters: list[dict[str, list[int]]] = [{} for _ in problem.exams]
    for position, student in enumerate(problem.students):
        exams = student.exams
        if followers and not followers.isdisjoint(exams):
            exams = tuple({leaders[exam]: exam for exam in reversed(exams)}.values())
        if pool := student.group and pool_of.get(student.group.casefold()):
            for exam in exams:
                sitters[exam].setdefault(pool, []).append(position)
        else:
            for exam in exams:
                usual[exam].append(position)
    return [its | {"": rest} if rest else its for its, rest in zip(sitters, usual, strict=True)]
