"""The students table: groups that rules can name, and extra time."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from solver.errors import InputError, counted, quoted, some_of
from solver.model.problem import Problem, Student
from solver.read.cells.extra_time import extra_time_text, read_arrangements
from solver.read.cells.names import Names
from solver.read.tables import headers
from solver.read.tables.kind import Inputs, Rows, TableKind
from solver.read.tables.table import Layout, Table, joined_rows

NUMBER = re.compile(r"\d+|\d{1,3}(?:[,.' ]\d{3})+")
LAYOUT = Layout(
    "students",
    {"student": (*headers.STUDENT, "id")},
    {"group": (), "extra time": headers.EXTRA_TIME, "note": ()},
)


def read_students(problem: Problem, inputs: Inputs) -> Problem:
    """The students get their details. Those who take no exam are kept apart, as `unenrolled`."""
    tables, findings, enrolled = inputs.tables["students"], inputs.findings, problem.students
    if not tables:
        return problem
    names = Names("student", (student.name for student in enrolled))
    details: dict[int, tuple[str, float, int]] = {}
    bare, kept, notes = [], dict[str, None](), defaultdict[int, list[str]](list)
    rows = list(joined_rows(tables, findings))
    findings.warnings += _respelt(rows, names, tables)
    for place, row in rows:
        with findings.at(place):
            group, (percent, minutes, words) = row["group"], read_arrangements(row["extra time"])
            position, given = names.add(row["student"]), (group, percent, minutes)
            before = details.setdefault(position, given)
            if (before[0].casefold(), *before[1:]) != (group.casefold(), percent, minutes):
                raise InputError(
                    f"student {quoted(row['student'])} is listed twice, differently. Keep one row."
                )
            notes[position] += words, row["note"]
            if minutes and row["extra time"].isdigit():
                bare.append(f"{place}: an extra time of {minutes} was read as minutes.")
            kept[words] = None
    if unknown := sum(row["extra time"].upper() == "#N/A" for _, row in rows):
        findings.warnings.append(
            f"{tables[-1].name}: {counted(unknown, 'student')} with #N/A got no extra time."
        )
    findings.warnings += notes_kept(tables[0].name, kept)
    findings.warnings += [f"{note} For a share, write it as 25%." for note in bare[:1]]
    strangers = names.spellings[len(enrolled) :]
    if strangers and not all(table.is_inherited for table in tables):
        findings.warnings.append(
            f"{tables[0].name}: {some_of(strangers)} left out, having no enrolments."
        )
    students = [*enrolled, *(Student(name, ()) for name in strangers)]
    for position, (group, percent, minutes) in details.items():
        # The enrolments may have given a cohort, extra time or a note.
        known = students[position]
        if not (percent or minutes):
            percent, minutes = known.extra_percent, known.extra_minutes
        note = ", ".join(dict.fromkeys(filter(None, (known.note, *notes[position]))))
        students[position] = Student(
            known.name, known.exams, group or known.group, percent, minutes, note
        )
    count = len(enrolled)
    return replace(problem, students=tuple(students[:count]), unenrolled=tuple(students[count:]))


def _respelt(
    rows: Sequence[tuple[str, dict[str, str]]], enrolled: Names, tables: Sequence[Table]
) -> Iterator[str]:
    """A spreadsheet may drop leading zeros, or mark the thousands, in only one table."""
    if tables[-1].is_inherited:
        return
    listed, pairs = {row["student"] for _, row in rows}, []
    for row in (row for _, row in rows if NUMBER.fullmatch(row["student"])):
        known = enrolled.match(
            row["student"] if row["student"] in enrolled else re.sub(r"\D", "", row["student"])
        )
        if known is not None and (name := enrolled.spellings[known]) not in listed:
            pairs.append(f"{row['student']} as {name}")
            row["student"] = name
    if pairs:
        yield f"{tables[-1].name}: read as an enrolled student: {some_of(pairs)}."


def notes_kept(table_name: str, notes: Iterable[str]) -> list[str]:
    if listed := some_of(map(quoted, filter(None, notes))):
        return [f"{table_name}: words that give no extra time were kept as a note: {listed}."]
    return []


def _rows(problem: Problem) -> Rows:
    """The enrolments already name those who take an exam and have no details."""
    detailed = (each for each in problem.students if each != Student(each.name, each.exams))
    return [
        (each.name, each.group, extra_time_text(each), each.note)
        for each in (*detailed, *problem.unenrolled)
    ]


TABLE = TableKind(
    LAYOUT,
    read_students,
    header=tuple(LAYOUT.spellings),
    rows=_rows,
    rare_columns=("note",),
    guide=(("Only those in a group, or with extra time.", "S001, athletes, 25%"),),
)
