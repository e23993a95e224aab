"""Who sits in each room at each time."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solver.export.csv_text import csv_bytes
from solver.export.listing import period_label, student_row
from solver.model.problem import Problem
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable
from solver.seating.places import places_of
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
    rows = (
        (period + 1, when[period], problem.rooms[room].name, problem.exams[exam].name, *entrant)
        for period, room, exams in door_lists(problem, timetable)
        for exam, entrants in exams.items()
        for entrant in entrants
    )
    return csv_bytes(("period", "when", "room", "exam", "student", "extra minutes"), rows)
