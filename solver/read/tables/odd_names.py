"""Names that may not be what they seem, each with a place where it stands."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

from solver.errors import Findings, InputError, quoted, some_of
from solver.model.problem import Problem
from solver.read.cells.patterns import has_digit
from solver.read.cells.values import identifier
from solver.read.cells.when import split_list
from solver.read.tables.enrolment_rows import EnrolmentRows
from solver.read.tables.kind import Inputs
from solver.read.tables.table import Table, cell_name

MOST_NAMED = 5
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!)")


def error_faults(problem: Problem, tables: Sequence[Table]) -> list[str]:
    """A workbook that is saved as text keeps its errors as words."""
    names = [exam.name for exam in problem.exams if SPREADSHEET_ERROR.search(exam.name)]
    found = _first_cells(names[:MOST_NAMED], tables)
    return [f"{each} is a spreadsheet's error, not an exam. Type the exam." for each in found]


def odd_name_notes(problem: Problem, tables: Sequence[Table], inputs: Inputs) -> Iterator[str]:
    exams = [exam.name for exam in problem.exams]
    yield from _about_words(exams, tables, inputs)
    yield from _about_zeros("exam", exams, tables)
    yield from _about_zeros("student", [student.name for student in problem.students], tables)


def _named_elsewhere(inputs: Inputs) -> set[str]:
    """In lower case, what the exams table and the rules take for exams."""
    names: set[str] = set()
    for kind, column in (("exams", "exam"), ("rules", "exams")):
        for table in (table for table in inputs.tables[kind] if not table.is_inherited):
            with suppress(InputError):  # the table's own reader reports it
                for _, row in table.rows(Findings()):
                    names.update(map(str.casefold, (row[column], *split_list(row[column]))))
    return names


def _about_words(exams: Sequence[str], tables: Sequence[Table], inputs: Inputs) -> Iterator[str]:
    """Such as `Free` or `Fee paid`, where exams go by codes."""
    words = [name for name in exams if not has_digit(name)]
    codes = [name for name in exams if has_digit(name) and name.count(" ") < 2]
    if not 0 < len(words) < len(codes):
        return
    known = _named_elsewhere(inputs)
    words = [name for name in words if name.casefold() not in known]
    if found := _first_cells(words[:MOST_NAMED], tables):
        more = f" and {len(words) - len(found):,} more" if len(words) > len(found) else ""
        yield (
            f"Unlike the other exams, these have no code: {some_of(found)}{more}. "
            "If one is no exam, empty its cells or delete its column."
        )


def _about_zeros(noun: str, names: Sequence[str], tables: Sequence[Table]) -> Iterator[str]:
    if not any(name.startswith("0") for name in names):
        return
    firsts: dict[str, str] = {}
    numbers = ((firsts.setdefault(n.lstrip("0"), n), n) for n in names if n.isdecimal())
    twins = [pair for pair in numbers if pair[0] != pair[1]]
    if twins and (found := _first_cells(twins[0], tables)):
        shown = (
            found
            if found[1:]
            else [*found, *(quoted(n) for n in twins[0] if quoted(n) not in found[0])]
        )
        more = f", like {len(twins) - 1:,} more" if twins[1:] else ""
        yield (
            f"{' and '.join(shown)} differ only in leading zeros, and are different {noun}s{more}. "
            "If they are one, write them alike."
        )


def _first_cells(names: Collection[str], tables: Sequence[Table]) -> list[str]:
    """Each name with its first place, unless it comes only from an earlier problem."""
    found: dict[str, str] = {}
    for table in (table for table in tables if names and not table.is_inherited):
        for line, cells, student, exams in EnrolmentRows(table, Findings()):
            if len(found) == len(names):
                break
            for name in (identifier(student), *exams):
                if name in names and name not in found:
                    found[name] = f"{quoted(name)} ({_place(table, line, cells, name)})"
    return list(found.values())


def _place(table: Table, line: int, cells: Sequence[str], name: str) -> str:
    for its_line, its in ((line, cells), (table.header.line, table.header.cells)):
        if name in (written := list(map(identifier, its))):
            return f"{table.name}, cell {cell_name(its_line, written.index(name))}"
    return table.place(line)
