"""Which student sits in which room: an exam fills its rooms in the order of their names."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.rules.rooms import roomless_exams
from solver.seating.papers import sitters

NO_ROOM_NEEDED = "No room needed"


class Place(NamedTuple):
    room: int | None  # None for those without a seat
    students: list[int]


def places_of(problem: Problem, timetable: Timetable, exam: int) -> Iterator[Place]:
    """An exam that needs no room has none, and nobody is without a seat."""
    for pool, students in sorted(sitters(problem)[exam].items()):
        waiting = sorted(students, key=lambda n: natural_order(problem.students[n].name))
        for room, count in timetable.rooms[exam]:
            if problem.rooms[room].pool == pool:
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


def address_told(problem: Problem, codes: Sequence[int], room: int | None) -> str:
    """Where a student is told to sit these codes. It is empty if they lack a seat."""
    if room is not None:
        return problem.rooms[room].address
    return NO_ROOM_NEEDED if roomless_exams(problem).issuperset(codes) else ""


def natural_order(name: str) -> tuple[str, str]:
    """S9 comes before S10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
