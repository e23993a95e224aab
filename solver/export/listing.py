"""A timetable as the rows that every export shares."""

from collections.abc import Iterator
from datetime import date, time
from typing import NamedTuple

from solver.model.calendar import WEEKDAYS, Period, start_label
from solver.model.problem import Problem, Student
from solver.model.sittings import Sitting, Sittings
from solver.model.timetable import Timetable
from solver.rules.rooms import roomless_exams
from solver.scoring.report import Case, Report
from solver.seating.papers import seated_code
from solver.seating.places import rooms_of_students
from solver.seating.seater import with_rooms
from solver.seating.shares import pool_sizes


class ExamRow(NamedTuple):
    exam: str
    period: int
    date: date | None
    start: time | None
    end: time | None
    room: str
    students: int
    title: str
    department: str
    staff: str


class StudentRow(NamedTuple):
    student: str
    exam: str
    title: str
    period: int
    date: date | None
    start: time | None
    end: time | None  # with any extra time
    extra_minutes: int | None
    room: str


EXAM_HEADER = ExamRow._fields
STUDENT_HEADER = tuple(name.replace("_", " ") for name in StudentRow._fields)
PROBLEM_HEADER = ("problem", "kind", "who", "exams", "when", "rooms")


def exam_rows(problem: Problem, timetable: Timetable, no_room: str = "") -> list[ExamRow]:
    """In order of time. A split exam has one for each room, and for those without a seat.

    An exam that needs no room has `no_room`, even if the timetable still gives it one.
    """
    roomless = roomless_exams(problem)
    timetable, sittings = with_rooms(problem, timetable), Sittings(problem, timetable.periods)
    rows = (
        ExamRow(
            *(exam.name, sitting.first + 1, *_times(problem, sitting, 0), room, students),
            *(exam.title, exam.department, "; ".join(exam.staff)),
        )
        for index, (exam, sitting) in enumerate(zip(problem.exams, sittings.of_exam, strict=True))
        for room, students in (
            [(no_room, problem.exam_sizes[index])]
            if index in roomless
            else named_shares(problem, timetable, index)
        )
    )
    return sorted(rows, key=lambda row: row.period)


def named_shares(problem: Problem, timetable: Timetable, exam: int) -> list[tuple[str, int]]:
    if not timetable.rooms or (exam in roomless_exams(problem) and not timetable.rooms[exam]):
        return [("", problem.exam_sizes[exam])]
    shares = [(problem.rooms[room].name, students) for room, students in timetable.rooms[exam]]
    left = sum(pool_sizes(problem, exam).values()) - sum(n for _, n in shares)
    return [*shares, ("", left)] if left > 0 or not shares else shares


def room_names(problem: Problem, timetable: Timetable, exam: int) -> str:
    shares = timetable.rooms[exam] if timetable.rooms else ()
    return "; ".join(problem.rooms[room].name for room, _ in shares)


def student_rows(problem: Problem, timetable: Timetable, no_room: str = "") -> Iterator[StudentRow]:
    sittings = Sittings(problem, timetable.periods)
    rooms = rooms_of_students(problem, with_rooms(problem, timetable))
    for position, student in enumerate(problem.students):
        for sitting in sittings.of(student.exams):
            code = seated_code(problem, sitting.exams)
            room, otherwise = (
                rooms.get((position, code)),
                no_room if code in roomless_exams(problem) else "",
            )
            yield student_row(
                problem, student, sitting, otherwise if room is None else problem.rooms[room].name
            )


def student_row(problem: Problem, student: Student, sitting: Sitting, room: str) -> StudentRow:
    exams = [problem.exams[exam] for exam in sitting.exams]
    extra = student.extra_time(sitting.minutes)
    names, times = " + ".join(exam.name for exam in exams), _times(problem, sitting, extra)
    return StudentRow(
        student.name, names, exams[0].title, sitting.first + 1, *times, extra or None, room
    )


def problem_rows(problem: Problem, report: Report) -> Iterator[tuple[str, ...]]:
    """One for each person affected."""
    kinds = [(each, "hard" if each.is_hard else "soft") for each in report.findings]
    for finding, kind in (*kinds, *((note, "note") for note in report.notes)):
        for case in finding.cases:
            facts = ", ".join(case.exams), times_of(problem, case), "; ".join(case.rooms)
            yield from ((finding.title, kind, who, *facts) for who in case.people or [""])


def hours_of(sitting: Sitting) -> str:
    return f"{sitting.start:%H:%M}–{sitting.end:%H:%M}" if sitting.start else ""


def times_of(problem: Problem, case: Case) -> str:
    return ", ".join(period_label(problem, number - 1) for number in dict.fromkeys(case.periods))


def period_label(problem: Problem, index: int) -> str:
    start = problem.periods[index].start
    return start_label(start) if start else f"period {index + 1}"


def day_label(period: Period) -> str:
    if period.start:
        return f"{period.start:%A %-d %B %Y}"
    return "" if period.day is None else f"{WEEKDAYS[period.day % 7]}, week {period.day // 7 + 1}"


def short_day_label(period: Period) -> str:
    if period.start:
        return f"{period.start:%a %-d %b}"
    return "" if period.day is None else f"{WEEKDAYS[period.day % 7][:3]}, wk {period.day // 7 + 1}"


def _times(
    problem: Problem, sitting: Sitting, extra_minutes: int
) -> tuple[date | None, time | None, time | None]:
    if sitting.start is None or sitting.end is None:
        return None, None, None
    end = problem.clock.after(sitting.end, extra_minutes) if extra_minutes else sitting.end
    return sitting.start.date(), sitting.start.time(), end.time()
