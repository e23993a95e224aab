"""Who sits in each room at each time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.export.csv_text import csv_bytes
from solver.export.listing import period_label, student_row
from solver.model.problem import Problem
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable
from solver.rules.rooms import roomless_exams
from solver.seating.papers import seated_code
from solver.seating.places import NO_ROOM_NEEDED, natural_order, places_of
from solver.seating.seater import with_rooms


class Entrant(NamedTuple):
    student: str
    extra_minutes: int | None


class DoorList(NamedTuple):
    period: int
    room: int
    exams: dict[int, list[Entrant]]


def door_lists(
    problem: Problem, timetable: Timetable, exams: Iterable[int] | None = None
) -> list[DoorList]:
    """In order of time and room. An exam of several periods is listed in its first."""
    timetable, sittings = with_rooms(problem, timetable), Sittings(problem, timetable.periods)
    found: defaultdict[tuple[int, int], dict[int, list[Entrant]]] = defaultdict(dict)

    def entrant(position: int, exam: int) -> Entrant:
        student = problem.students[position]
        if not (student.extra_minutes or student.extra_percent):
            return Entrant(student.name, None)
        sitting = next(each for each in sittings.of(student.exams) if exam in each.exams)
        return Entrant(student.name, student_row(problem, student, sitting, "").extra_minutes)

    for exam in range(len(timetable.rooms)) if exams is None else exams:
        for room, students in places_of(problem, timetable, exam):
            if room is not None and students:
                found[timetable.periods[exam], room][exam] = [entrant(n, exam) for n in students]
    return [DoorList(*key, found[key]) for key in sorted(found)]


def hindrance(problem: Problem) -> str:
    return (
        "" if problem.rooms else "door lists need rooms, and the problem has none. Add its rooms."
    )


def write_csv(problem: Problem, timetable: Timetable) -> bytes:
    when = [period_label(problem, period) for period in range(len(problem.periods))]
    seated = (
        (period, problem.rooms[room].name, exam, entrant)
        for period, room, exams in door_lists(problem, timetable)
        for exam, entrants in exams.items()
        for entrant in entrants
    )
    listed = sorted((*seated, *_without_rooms(problem, timetable)), key=lambda row: row[0])
    rows = (
        (period + 1, when[period], room, problem.exams[exam].name, *entrant)
        for period, room, exam, entrant in listed
    )
    return csv_bytes(("period", "when", "room", "exam", "student", "extra minutes"), rows)


def _without_rooms(
    problem: Problem, timetable: Timetable
) -> Iterator[tuple[int, str, int, Entrant]]:
    """They have no door, but someone must know their extra time."""
    roomless, sittings = roomless_exams(problem), Sittings(problem, timetable.periods)
    takers = (student for student in problem.students if not roomless.isdisjoint(student.exams))
    found = defaultdict(list)
    for student in sorted(takers, key=lambda each: natural_order(each.name)):
        for sitting in sittings.of(student.exams, student.extra):
            if (exam := seated_code(problem, sitting.exams)) in roomless:
                found[exam].append(Entrant(student.name, sitting.extra or None))
    for exam in sorted(found):
        yield from ((timetable.periods[exam], NO_ROOM_NEEDED, exam, each) for each in found[exam])
