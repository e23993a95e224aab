"""What a user should know about how a table of enrolments was read, from its first rows."""

import re
from collections.abc import Iterator

from solver.errors import quoted, some_of
from solver.read.cells.patterns import has_digit, is_mark
from solver.read.sheets.header import ROW, header_key
from solver.read.tables import headers
from solver.read.tables.statuses import WITHDRAWN
from solver.read.tables.table import Table

SECTION_KEYS = set(map(header_key, headers.SECTION))
TERM = re.compile(r"term|semester|^strm$|^psl|academicyear")
LEAVING = re.compile(r"drop|withdr|statusreason")
DEPARTMENT = re.compile(r"dept|department")


def shape_notes(table: Table) -> Iterator[str]:
    header, exam = table.header, table.columns.get("exam", ())
    if len(exam) > 1 or (exam and exam[0] < 0):
        yield f"an exam is {header.words_for(exam)}."
    elif exam and header_key(header.cells[exam[0]]) in SECTION_KEYS:
        yield f"each {quoted(header.cells[exam[0]])} is an exam, so sections are not merged."
    if marks := table.columns.get("marks"):
        yield f"read as a matrix, with a column for {some_of(map(header.label, marks))}."
    student = table.columns.get("student", (ROW,))[0]
    if any(" " in name and not re.search(r"\d", name) for name in header.values(student)):
        yield f"students are told apart by {quoted(header.label(student))}, so namesakes are one."
    yield from filter(None, (_unused_column_note(table, place) for place in table.unused))


def _unused_column_note(table: Table, place: int) -> str | None:
    header, exam = table.header, table.columns.get("exam", ())
    key, name, values = header_key(header.cells[place]), header.label(place), header.values(place)
    if TERM.search(key) and len(set(values)) > 1:
        return f"{quoted(name)} has several terms, all timetabled as one. Export only one term."
    if LEAVING.search(key) and len({row[place] for row in header.sample}) > 1:
        are_flags = all(is_mark(value) or has_digit(value) for value in values)
        is_status = "status" in key or not are_flags
        cure = "read it as the status" if is_status else "leave out the rows that it marks"
        return (
            f"{quoted(name)} may mark students who have left, but leaves nobody out. Delete their "
            f"rows, or {cure} (--column {'status' if is_status else WITHDRAWN}={place + 1})."
        )
    is_numbered = (
        len(exam) == 1
        and exam[0] >= 0
        and all(value[0].isdigit() for value in header.values(exam[0]))
    )
    if DEPARTMENT.search(key) and is_numbered:
        pairs = {(row[place], row[exam[0]]) for row in header.sample}
        if len(pairs) > len({number for _, number in pairs}):
            return (
                f"one exam number comes under several values of {quoted(name)}. "
                "If those are different exams, read both columns as the exam "
                f"(--column exam={place + 1}+{exam[0] + 1})."
            )
    return None
