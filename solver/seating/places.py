"""Which student sits in which room: a seating group fills its rooms in the order of its names."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.seating.groups import seating_groups


class Place(NamedTuple):
    room: int | None  # None for those without a seat
    students: list[int]


def places_of(problem: Problem, timetable: Timetable, exam: int) -> Iterator[Place]:
    for group in seating_groups(problem)[exam]:
        waiting = sorted(group.students, key=lambda n: natural_order(problem.students[n].name))
        for room, count in timetable.rooms[exam]:
            if problem.rooms[room].pool == group.pool:
                yield Place(room, waiting[:count])
                waiting = waiting[count:]
        if waiting:
            yield Place(None, waiting)


def rooms_of_students(problem: Problem, timetable: Timetable) -> dict[tuple[int, int], int | None]:
    """By student and exam."""
    return {
        (student, exam): place.room
        for exam in range(len(timetable.rooms))
        for place in places_of(problem, timetable, exam)
        for student in place.students
    }


def natural_order(name: str) -> tuple[str, str]:
    """S9 comes before S10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
