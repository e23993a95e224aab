"""The students table: groups that rules can name, and extra time."""

import re
from contextlib import suppress
from dataclasses import replace

from solver.errors import InputError, quoted, some_of
from solver.model.problem import Problem, Student
from solver.read.cells.names import Names
from solver.read.cells.values import sitting_minutes
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, Rows, TableKind
from solver.read.tables.table import Layout, joined_rows

LAYOUT = Layout(
    "students",
    {"student": (*headers.STUDENT, "id")},
    {"group": (), "extra time": ("additional time", "extra minutes", "extra time percent")},
)
EXTRA = re.compile(r"\+?(\d{0,3}[.,]?\d{1,4}) ?(%|x|×|m(?:in\w*)? ?(?:/|per |an )h\w*|)", re.ASCII)
NO_EXTRA = {"", "0", "0%", "0min", "-", "no", "none", "n/a"}
MOST_EXTRA_PERCENT = 300


def read_students(problem: Problem, inputs: Inputs) -> Problem:
    """The students get their details. Those who take no exam are kept apart, as `unenrolled`."""
    tables, findings, enrolled = inputs.tables["students"], inputs.findings, problem.students
    if not tables:
        return problem
    names = Names("student", (student.name for student in enrolled))
    details: dict[int, tuple[str, float, int]] = {}
    bare = []
    for place, row in joined_rows(tables, findings):
        with findings.at(place):
            group, extra = row["group"], read_extra_time(row["extra time"])
            before = details.setdefault(names.add(row["student"]), (group, *extra))
            if (before[0].casefold(), before[1:]) != (group.casefold(), extra):
                raise InputError(
                    f"student {quoted(row['student'])} is listed twice, differently. Keep one row."
                )
            if extra[1] and row["extra time"].isdigit():
                bare.append(f"{place}: an extra time of {extra[1]} was read as minutes.")
    findings.warnings += [f"{note} For a share, write it as 25%." for note in bare[:1]]
    if strangers := names.spellings[len(enrolled) :]:
        findings.warnings.append(
            f"{tables[0].name}: {some_of(strangers)} left out, having no enrolments."
        )
    students = [*enrolled, *(Student(name, ()) for name in strangers)]
    for position, (group, percent, minutes) in details.items():
        students[position] = replace(
            students[position], group=group, extra_percent=percent, extra_minutes=minutes
        )
    count = len(enrolled)
    return replace(problem, students=tuple(students[:count]), unenrolled=tuple(students[count:]))


def read_extra_time(text: str) -> tuple[float, int]:
    """As a percentage, or else in minutes. A spreadsheet holds 25% as 0.25."""
    if text.lower() in NO_EXTRA:
        return 0, 0
    percent = None
    if match := EXTRA.fullmatch(text.lower()):
        number, unit = float(match[1].replace(",", ".")), match[2][:1]
        if unit == "m":
            percent = number * 100 / 60
        elif number < 1 and unit in ("", "%"):
            percent = number * 100
        elif unit == "%":
            percent = number
        elif unit or 1 < number < 2:
            percent = (number - 1) * 100
    with suppress(InputError):
        if percent is None:
            return 0, sitting_minutes(text.lstrip("+"), least=5)
    if percent is None or not 0 <= percent <= MOST_EXTRA_PERCENT:
        raise InputError(
            f"the extra time is {quoted(text)}. Write it as 25%, 30 min or 15 min per hour."
        )
    return round(percent, 4), 0


def _rows(problem: Problem) -> Rows:
    """The enrolments already name those who take an exam and have no details."""
    detailed = (each for each in problem.students if each.group or extra_time_text(each))
    return [
        (each.name, each.group, extra_time_text(each)) for each in (*detailed, *problem.unenrolled)
    ]


def extra_time_text(student: Student) -> str:
    if student.extra_minutes:
        return f"{student.extra_minutes} min"
    return f"{student.extra_percent:g}%" if student.extra_percent else ""


TABLE = TableKind(
    LAYOUT,
    read_students,
    header=tuple(LAYOUT.spellings),
    rows=_rows,
    guide=(("Only those in a group, or with extra time.", "S001, athletes, 25%"),),
)
