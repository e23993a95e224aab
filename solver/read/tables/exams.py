"""The exams table: titles, durations, departments and staff."""

from collections import Counter
from dataclasses import replace

from solver.errors import InputError, counted, quoted, some_of
from solver.limits import MOST_LINKED_EXAMS
from solver.model.problem import Exam, Problem
from solver.read.cells.names import Names
from solver.read.cells.values import sitting_minutes
from solver.read.cells.when import split_list
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, Rows, TableKind
from solver.read.tables.table import joined_rows

LAYOUT = headers.ExamLayout(
    "exams",
    {"exam": (*headers.EXAM, "code", "id")},
    {
        "title": (*headers.TITLE, "name", "description"),
        "duration": headers.DURATION,
        "department": ("dept", "school", "faculty"),
        "staff": ("lecturer", "lecturers", "instructor", "instructors", "examiner", "teacher"),
    },
)
NO_TIME = "0 min"  # as some ITC2007 exams have
NOBODY = {"tba", "tbc", "tbd", "staff", "n/a", "none", "-"}


def read_exams(problem: Problem, inputs: Inputs) -> Problem:
    """The exams get their details, and are followed by those that nobody takes."""
    tables, findings, enrolled = inputs.tables["exams"], inputs.findings, problem.exams
    if not tables:
        return problem
    names, staff = Names("exam", (exam.name for exam in enrolled)), Names("member of staff")
    exams, listed, files = dict(enumerate(enrolled)), set[int](), some_of(t.name for t in tables)
    for place, row in joined_rows(tables, findings):
        with findings.at(place):
            position = names.add_loosely(row["exam"])
            known = exams.get(position, Exam(names.spellings[position]))
            minutes = exam_minutes(row["duration"]) if row["duration"] else known.minutes
            if position in listed and known.minutes not in (None, minutes):
                raise InputError(f"exam {quoted(known.name)} has two durations. Keep one row.")
            people = (each for each in split_list(row["staff"]) if each.lower() not in NOBODY)
            its_staff = (*known.staff, *(staff.spellings[staff.add(each)] for each in people))
            exams[position] = replace(
                known,
                title=row["title"] or known.title,
                minutes=minutes,
                department=row["department"] or known.department,
                staff=tuple(dict.fromkeys(its_staff)),
            )
            listed.add(position)
    if unlisted := [exam.name for n, exam in enumerate(enrolled) if n not in listed]:
        findings.warnings.append(
            f"{files} does not list {some_of(unlisted)}, which students take. "
            "They are timetabled without its details."
        )
    if empty := names.spellings[len(enrolled) :]:
        findings.warnings.append(
            f"{files} lists {counted(len(empty), 'exam')} that nobody takes: {some_of(empty)}."
        )
    duties = Counter(name for exam in exams.values() for name in exam.staff)
    findings.faults += [
        f"{files}: {quoted(name)} is the staff of {count:,} exams, over the limit of "
        f"{MOST_LINKED_EXAMS}. Empty the cells that name no person."
        for name, count in duties.items()
        if count > MOST_LINKED_EXAMS
    ]
    everything = tuple(exams.get(index, Exam(name)) for index, name in enumerate(names.spellings))
    return replace(problem, exams=everything)


def exam_minutes(text: str) -> int:
    return 0 if text == NO_TIME else sitting_minutes(text)


def _rows(problem: Problem) -> Rows:
    return [
        (exam.name, exam.title, _duration(exam), exam.department, ";".join(exam.staff))
        for exam in problem.exams
    ]


def _duration(exam: Exam) -> object:
    return NO_TIME if exam.minutes == 0 else exam.minutes


TABLE = TableKind(
    LAYOUT,
    read_exams,
    header=tuple(LAYOUT.spellings),
    rows=_rows,
    guide=(("Staff are split on ; and kept from two exams at once.", "MAT101, Algebra, 2h"),),
)
