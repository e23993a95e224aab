"""A timetable as anyone may see it, day by day.

It has no numbers of students and none of the groups' rooms, which could tell who is in a group.
"""

from typing import NamedTuple

from solver.export.listing import day_label, hours_of, short_day_label
from solver.model.problem import Exam, Problem
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable


class PublicExam(NamedTuple):
    hours: str
    exam: Exam
    rooms: list[str]


class PublicDay(NamedTuple):
    """Where the periods have no days, each stands for one."""

    key: str  # for an address; a date stays right when other days are added
    label: str
    short_label: str
    exams: list[PublicExam]


def public_days(problem: Problem, timetable: Timetable, text: str = "") -> list[PublicDay]:
    """With the exams whose name, title, department or rooms hold the text."""
    days: dict[str, PublicDay] = {}
    sittings, wanted = Sittings(problem, timetable.periods).of_exam, _squeezed(text)
    for sitting in sorted(sittings, key=lambda s: (s.first, problem.exams[s.exams[0]].name)):
        (index,) = sitting.exams
        exam, shares = problem.exams[index], timetable.rooms[index] if problem.rooms else ()
        rooms = [problem.rooms[n].address for n, _ in shares if not problem.rooms[n].groups]
        if wanted in _squeezed(exam.name, exam.title, exam.department, *rooms):
            day, hours = _day_of(problem, sitting.first), hours_of(sitting)
            row = PublicExam(hours or f"Period {sitting.first + 1}", exam, rooms)
            days.setdefault(day.key, day).exams.append(row)
    return list(days.values())


def _day_of(problem: Problem, index: int) -> PublicDay:
    period = problem.periods[index]
    if period.day is None:
        return PublicDay(str(index + 1), f"Period {index + 1}", f"Period {index + 1}", [])
    key = period.start.date().isoformat() if period.start else str(period.day + 1)
    return PublicDay(key, day_label(period), short_day_label(period), [])


def _squeezed(*texts: str) -> str:
    return "\n".join(texts).casefold().replace(" ", "")
