"""A timetable as the rows that every export shares."""

from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import NamedTuple

from solver.model.calendar import WEEKDAYS, Period
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.report import Case, Report
from solver.scoring.sittings import Sitting, Sittings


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


EXAM_HEADER = ExamRow._fields
STUDENT_HEADER = tuple(name.replace("_", " ") for name in StudentRow._fields)
PROBLEM_HEADER = ("problem", "kind", "who", "exams", "when")


def exam_rows(problem: Problem, timetable: Timetable) -> list[ExamRow]:
    """In order of time."""
    sittings = Sittings(problem, timetable.periods).of_exam
    rows = (
        ExamRow(
            *(exam.name, sitting.first + 1, *_times(sitting, 0), "", size),
            *(exam.title, exam.department, "; ".join(exam.staff)),
        )
        for exam, sitting, size in zip(problem.exams, sittings, problem.exam_sizes, strict=True)
    )
    return sorted(rows, key=lambda row: row.period)


def student_rows(problem: Problem, timetable: Timetable) -> Iterator[StudentRow]:
    sittings = Sittings(problem, timetable.periods)
    for student in problem.students:
        for sitting in sittings.of(student.exams):
            exams = [problem.exams[exam] for exam in sitting.exams]
            periods = problem.periods[sitting.first : sitting.last + 1]
            whole = sum(period.minutes or 0 for period in periods)
            extra = student.extra_time(max(exam.minutes or whole for exam in exams))
            names = " + ".join(exam.name for exam in exams)
            times = _times(sitting, extra)
            yield StudentRow(
                student.name, names, exams[0].title, sitting.first + 1, *times, extra or None
            )


def problem_rows(problem: Problem, report: Report) -> Iterator[tuple[str, ...]]:
    """One for each person affected."""
    for finding in report.findings:
        kind = "hard" if finding.is_hard else "soft"
        for case in finding.cases:
            exams, when = ", ".join(case.exams), times_of(problem, case)
            yield from ((finding.title, kind, who, exams, when) for who in case.people or [""])


def times_of(problem: Problem, case: Case) -> str:
    return ", ".join(period_label(problem, number - 1) for number in dict.fromkeys(case.periods))


def period_label(problem: Problem, index: int) -> str:
    start = problem.periods[index].start
    return f"{start:%a %-d %b %H:%M}" if start else f"period {index + 1}"


def day_label(period: Period) -> str:
    if period.start:
        return f"{period.start:%A %-d %B %Y}"
    return "" if period.day is None else f"{WEEKDAYS[period.day % 7]}, week {period.day // 7 + 1}"


def _times(sitting: Sitting, extra_minutes: int) -> tuple[date | None, time | None, time | None]:
    if sitting.start is None or sitting.end is None:
        return None, None, None
    end = sitting.end + timedelta(minutes=extra_minutes)
    return sitting.start.date(), sitting.start.time(), end.time()
