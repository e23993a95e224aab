"""A timetable as a calendar, and finding things in it."""

from typing import Any

import numpy as np

from solver.editing.context import EditContext, Evaluation
from solver.errors import InputError, quoted
from solver.export.listing import (
    StudentRow,
    day_label,
    named_shares,
    period_label,
    short_day_label,
    student_row,
)
from solver.model.problem import Problem
from solver.model.sittings import Sitting, Sittings
from solver.model.timetable import Timetable
from solver.rules.rooms import roomless_exams
from solver.scoring.breaches import RuleChecker
from solver.seating.occupancy import Occupancy
from solver.seating.papers import seated_code
from solver.seating.places import address_told, places_of

MOST_STUDENTS_FOUND = 10
Row = dict[str, Any]


def period_rows(context: EditContext, timetable: Timetable) -> list[Row]:
    problem, tallies = context.problem, context.tallies
    (taken,) = tallies.present(tallies.agendas.sittings(np.array(timetable.periods)), 1).tolist()
    return [
        {
            "period": index + 1,
            "label": period_label(problem, index),
            "day": day_label(period),
            "short_day": short_day_label(period),
            "hours": f"{period.start:%H:%M}–{period.end:%H:%M}" if period.start else "",
            "seats": problem.period_seats[index],
            "taken": taken[index],
        }
        for index, period in enumerate(problem.periods)
    ]


def exam_rows(context: EditContext, evaluation: Evaluation) -> list[Row]:
    problem, timetable = context.problem, evaluation.timetable
    troubled = _in_hard_trouble(context, timetable) if evaluation.score.violations else set()
    return [
        {
            "exam": exam.name,
            "title": exam.title,
            "department": exam.department,
            "period": timetable.periods[index] + 1,
            "span": problem.spans[index],
            "minutes": exam.minutes,
            "students": problem.exam_sizes[index],
            "rooms": _rooms_of(problem, timetable, index),
            "leader": problem.exams[problem.leaders[index]].name,
            "breaks_hard_rules": index in troubled,
        }
        for index, exam in enumerate(problem.exams)
    ]


def _rooms_of(problem: Problem, timetable: Timetable, exam: int) -> dict[str, int]:
    """Students without a seat are under an empty name."""
    if not problem.rooms or (exam in roomless_exams(problem) and not timetable.rooms[exam]):
        return {}
    return dict(named_shares(problem, timetable, exam))


def _in_hard_trouble(context: EditContext, timetable: Timetable) -> set[int]:
    problem, periods, weights = context.problem, timetable.periods, context.problem.weights
    checker, occupancy = RuleChecker(problem), Occupancy(problem, timetable)
    found = {exam for exam, start in enumerate(periods) if not problem.fits(exam, start)}
    if weights.clashes is None:
        burdens, _ = context.tallies.burdens(np.array(periods), len(periods))
        found.update(burden.position for burden in burdens if burden.clashes)
        found.update(exam for breach in checker.running_on(periods) for exam in breach.exams)
    for _, breaches in checker.breaches(periods, occupancy, problem.hard_rules):
        found.update(exam for breach in breaches for exam in breach.exams)
    if weights.staff is None:
        found.update(exam for _, a, b in checker.staff_clashes(periods) for exam in (a, b))
    if weights.seats is None:
        found.update(exam for fault in occupancy.seats_lacking() for exam in fault.exams)
    return found


def search(problem: Problem, timetable: Timetable, text: str) -> tuple[list[int], list[int]]:
    """The exams and some of the students that match. A student's whole name finds their exams."""
    wanted = _squeezed(text)
    rooms = {n for n, r in enumerate(problem.rooms) if wanted in _squeezed(r.name, r.building)}
    students = [n for n, each in enumerate(problem.students) if wanted in _squeezed(each.name)]
    students.sort(key=lambda n: len(problem.students[n].name))
    named = (problem.students[n] for n in students[:1])
    theirs = {exam for each in named if _squeezed(each.name) == wanted for exam in each.exams}
    exams = [
        index
        for index, exam in enumerate(problem.exams)
        if index in theirs
        or wanted in _squeezed(exam.name, exam.title, exam.department, *exam.staff)
        or (rooms and not rooms.isdisjoint(dict(timetable.rooms[index])))
    ]
    return exams, students[:MOST_STUDENTS_FOUND]


def _squeezed(*texts: str) -> str:
    return "\n".join(texts).casefold().replace(" ", "")


def student_called(problem: Problem, name: str) -> int:
    wanted = name.strip().casefold()
    for position, student in enumerate(problem.students):
        if student.name.casefold() == wanted:
            return position
    raise InputError(f"There is no student {quoted(name)} in this problem. Check the name.")


def own_timetable(
    problem: Problem, timetable: Timetable, position: int
) -> list[tuple[Sitting, StudentRow]]:
    student, rows = problem.students[position], []
    for sitting in Sittings(problem, timetable.periods).of(student.exams):
        exam = seated_code(problem, sitting.exams)
        places = places_of(problem, timetable, exam) if problem.rooms else ()
        room = next((place.room for place in places if position in place.students), None)
        name = address_told(problem, sitting.exams, room)
        rows.append((sitting, student_row(problem, student, sitting, name)))
    return rows
