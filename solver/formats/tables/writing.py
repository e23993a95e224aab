"""A problem as CSV tables. Weights and undated periods are options, so they are not written."""

from collections.abc import Sequence
from itertools import groupby

from solver.formats.spreadsheet_text import csv_bytes
from solver.model.problem import Problem


def write_tables(problem: Problem) -> dict[str, bytes]:
    """The contents of each file, by its name."""
    exams, students = problem.exams, problem.students
    tables: dict[tuple[str, str], Sequence[Sequence[object]]] = {
        ("enrolments", "student,exam"): [
            (student.name, exams[exam].name) for student in students for exam in student.exams
        ],
        ("exams", "exam,title,duration"): [(exam.name, exam.title, exam.minutes) for exam in exams],
        ("students", "student,group"): [(each.name, each.group) for each in students if each.group],
        ("rooms", "room,seats"): [(room.name, room.seats) for room in problem.rooms],
        ("periods", "date,start,duration,seats,penalty"): [
            (each.start.date(), f"{each.start:%H:%M}", each.minutes, each.seats, each.penalty)
            for each in problem.periods
            if each.start
        ],
        ("rules", "rule,exams,students,value,weight"): [
            (
                rule.kind,
                ";".join(exams[exam].name for exam in rule.exams),
                ";".join(students[student].name for student in rule.students),
                _as_ranges(rule.periods),
                rule.weight,
            )
            for rule in problem.rules
            if rule.periods
        ],
    }
    return {
        f"{name}.csv": csv_bytes(header.split(","), rows)
        for (name, header), rows in tables.items()
        if rows
    }


def _as_ranges(periods: Sequence[int]) -> str:
    runs = groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0])
    numbers = ([period + 1 for _, period in run] for _, run in runs)
    return ";".join(f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in numbers)
