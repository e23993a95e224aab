"""A timetable as anyone may see it, day by day.

It has no numbers of students and none of the groups' rooms, which could tell who is in a group.
"""

from typing import NamedTuple

from solver.export.listing import day_label, hours_of, short_day_label
from solver.model.problem import Problem
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable
from solver.rules.rooms import roomless_exams
from solver.seating.places import NO_ROOM_NEEDED


class PublicExam(NamedTuple):
    hours: str
    name: str
    title: str
    department: str
    rooms: list[str]


class PublicDay(NamedTuple):
    """Where the periods have no days, each stands for one."""

    key: str  # for an address; a date stays right when other days are added
    label: str
    short_label: str
    exams: list[PublicExam]


def public_days(problem: Problem, timetable: Timetable) -> list[PublicDay]:
    days: dict[str, PublicDay] = {}
    sittings = Sittings(problem, timetable.periods).of_exam
    for sitting in sorted(sittings, key=lambda s: (s.first, problem.exams[s.exams[0]].name)):
        (index,) = sitting.exams
        exam, shares = problem.exams[index], timetable.rooms[index] if problem.rooms else ()
        rooms = [problem.rooms[n].address for n, _ in shares if not problem.rooms[n].groups]
        if index in roomless_exams(problem):
            rooms = [NO_ROOM_NEEDED]
        day = _day_of(problem, sitting.first)
        hours = hours_of(sitting) or f"Period {sitting.first + 1}"
        row = PublicExam(hours, exam.name, exam.title, exam.department, rooms)
        days.setdefault(day.key, day).exams.append(row)
    return list(days.values())


def days_with(days: list[PublicDay], text: str) -> list[PublicDay]:
    """With the exams whose name, title, department or rooms hold the text."""
    if not (wanted := _squeezed(text)):
        return days

    def is_wanted(exam: PublicExam) -> bool:
        return wanted in _squeezed(exam.name, exam.title, exam.department, *exam.rooms)

    narrowed = (day._replace(exams=list(filter(is_wanted, day.exams))) for day in days)
    return [day for day in narrowed if day.exams]


def _day_of(problem: Problem, index: int) -> PublicDay:
    period = problem.periods[index]
    if period.day is None:
        return PublicDay(str(index + 1), f"Period {index + 1}", f"Period {index + 1}", [])
    key = period.start.date().isoformat() if period.start else str(period.day + 1)
    return PublicDay(key, day_label(period), short_day_label(period), [])


def _squeezed(*texts: str) -> str:
    return "\n".join(texts).casefold().replace(" ", "")
