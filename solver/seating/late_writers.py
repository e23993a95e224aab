"""Who still writes in a room when someone else's booking of it begins."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from solver.model.bookings import Booking
from solver.model.problem import Problem
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable
from solver.seating.bookings import bookings_by_room
from solver.seating.places import places_of


class LateWriters(NamedTuple):
    exam: int
    room: int
    booking: Booking
    ends: dict[int, datetime]  # by student


def late_writers(problem: Problem, timetable: Timetable) -> Iterator[LateWriters]:
    """For each exam and room, those whom the first booking after its start disturbs."""
    bookings, sittings = bookings_by_room(problem), Sittings(problem, timetable.periods)

    def end_of(position: int, exam: int, start: datetime) -> datetime:
        student = problem.students[position]
        own = next(each for each in sittings.of(student.exams, student.extra) if exam in each.exams)
        return problem.clock.after(own.end or start, own.extra)

    for exam in range(len(timetable.rooms) if problem.bookings else 0):
        if (start := sittings.of_exam[exam].start) is None:
            continue
        for room, students in places_of(problem, timetable, exam):
            if room is None:
                continue
            later = (each for each in bookings[room] if each.start > start)
            if first := min(later, key=lambda each: each.start, default=None):
                ends = ((student, end_of(student, exam, start)) for student in students)
                if late := {student: end for student, end in ends if end > first.start}:
                    yield LateWriters(exam, room, first, late)
