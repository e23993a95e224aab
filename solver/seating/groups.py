"""Seating groups: the students of one paper who are seated from the same rooms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, chain
from typing import NamedTuple

from solver.model.problem import Problem, once_per_problem
from solver.model.rules import Rule
from solver.model.timetable import Share
from solver.rules.registry import kind_of, rules_of_shape
from solver.rules.rooms import RoomRule, roomless_exams
from solver.seating.papers import Paper, papers, sitters
from solver.seating.suites import seats_by_suite


class SeatingGroup(NamedTuple):
    exam: int  # the first code of its paper
    pool: str  # as in `Room.pool`
    students: tuple[int, ...]
    rules: tuple[int, ...]  # the rules on rooms that bind it
    rooms: tuple[int, ...]  # those that the hard rules leave it, smallest first
    fewest: int  # suites of those rooms that could hold it
    is_alone: bool  # by a hard rule
    most: int | None  # suites that the hard rules allow it
    codes: tuple[tuple[int, int], ...]  # each exam, with its number of the students
    paper: tuple[int, ...]  # those exams, and any other codes whose students are in other pools
    span: int
    minutes: int | None

    @property
    def size(self) -> int:
        return len(self.students)

    @property
    def key(self) -> tuple[int, str]:
        return self.exam, self.pool

    @property
    def exams(self) -> tuple[int, ...]:
        return tuple(exam for exam, _ in self.codes)


@once_per_problem
def seating_groups(problem: Problem) -> tuple[tuple[SeatingGroup, ...], ...]:
    """By exam, with a paper's under its first code. An exam that needs no room has none.

    A paper that nobody sits has an empty seating group, as it still takes a room.
    """
    rooms, rules, students_of = problem.rooms, problem.rules, sitters(problem)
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

    @cache
    def falling_seats(its_rooms: tuple[int, ...]) -> list[int]:
        return sorted(seats_by_suite(problem, its_rooms).values(), reverse=True)

    def group(paper: Paper, pool: str, codes: dict[int, list[int]]) -> SeatingGroup:
        covering = sorted({index for exam in paper.codes for index in rules_on[exam]})
        binding = tuple(index for index in covering if binds(rules[index], pool))
        hard = [rules[index] for index in binding if rules[index].weight is None]
        its_rooms = open_rooms(pool, tuple(rule.rooms for rule in hard if rule.rooms))
        students = tuple(chain.from_iterable(codes.values()))
        most = min((rule.count for rule in hard if rule.count), default=None)
        return SeatingGroup(
            *(paper.codes[0], pool, students, binding, its_rooms),
            fewest=_fewest(falling_seats(its_rooms), len(students)),
            is_alone=any(map(is_exclusive, hard)),
            most=1 if problem.weights.splits is None else most,
            codes=tuple((exam, len(its)) for exam, its in codes.items()),
            paper=paper.codes,
            span=paper.span,
            minutes=paper.minutes,
        )

    def groups(paper: Paper) -> Iterator[SeatingGroup]:
        its_pools = sorted({pool for exam in paper.codes for pool in students_of[exam]}) or [""]
        by_code = {exam: students_of[exam] or {its_pools[0]: []} for exam in paper.codes}
        for pool in its_pools:
            yield group(paper, pool, {e: its[pool] for e, its in by_code.items() if pool in its})

    roomless = roomless_exams(problem)
    return tuple(
        tuple(groups(paper)) if exam == paper.codes[0] and exam not in roomless else ()
        for exam, paper in enumerate(papers(problem))
    )


def groups_of(problem: Problem, exam: int) -> tuple[SeatingGroup, ...]:
    """Those of the exam's paper, whichever of its codes it is."""
    return seating_groups(problem)[papers(problem)[exam].codes[0]]


def group_in(problem: Problem, exam: int, room: int) -> SeatingGroup | None:
    """The paper's students whom the room is for."""
    pool = problem.rooms[room].pool
    return next((group for group in groups_of(problem, exam) if group.pool == pool), None)


def shares_of(
    problem: Problem, group: SeatingGroup, rooms: Sequence[Sequence[Share]]
) -> list[Share]:
    """From the shares of each exam. Those of its codes add up."""
    found: dict[int, int] = {}
    for exam in group.paper:
        for room, students in rooms[exam]:
            if problem.rooms[room].pool == group.pool:
                found[room] = found.get(room, 0) + students
    return list(found.items())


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
