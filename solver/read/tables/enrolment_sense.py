"""Checking that enrolments make sense, as a misreading seldom does."""

from collections.abc import Mapping, Sequence

from solver.errors import Findings, InputError, quoted
from solver.limits import MOST_STUDENTS
from solver.model.problem import Problem
from solver.read.sheets.header import header_key
from solver.read.sheets.sheet import TextGrid
from solver.read.tables.enrolment_rows import EnrolmentRows
from solver.read.tables.table import Table

ONE_EXAM_EACH, JOINED_CODES = "one exam each", "joined codes"
LEAST_STUDENTS_TO_DOUBT = 5


def check_number_of_students(table: Table) -> None:
    """Before the rows are read in full, which takes far more time and memory."""
    grid, (place, *more) = table.header.grid, table.columns.get("student", (-1,))
    lines = grid.text.count("\n") if isinstance(grid, TextGrid) else len(grid.rows)
    if lines < MOST_STUDENTS or place < 0 or more:
        return
    seen: set[int] = set()
    for _, cells in table.header.records():
        if place < len(cells) and (name := cells[place].strip()):
            seen.add(hash(name.casefold()))
            if len(seen) > MOST_STUDENTS:
                raise InputError(
                    f"{table.name}: its students are over the limit of {MOST_STUDENTS:,}. "
                    f"Check that {table.header.words_for([place])} is the student."
                )


def should_split(
    joined: Mapping[str, Sequence[str]], tables: Sequence[Table], findings: Findings
) -> bool:
    """Whether names that are several codes `joined` are those exams. It asks if nobody has said."""
    if ways := [table.assumed[JOINED_CODES] for table in tables if JOINED_CODES in table.assumed]:
        return ways[0] == "split"
    for table in (table for table in tables if not table.is_inherited):
        for line, _, _, exams in EnrolmentRows(table, Findings()):
            for name in (name for name in exams if name in joined):
                more = f", like {len(joined) - 1:,} more" if len(joined) > 1 else ""
                text = (
                    f"{quoted(name)} looks like {' and '.join(joined[name])} joined{more}. Is it?"
                )
                answers = {"split": "Yes, it is those exams.", "keep": "No, it is an exam itself."}
                findings.ask(table.ask(line, text, JOINED_CODES, answers))
                return False
    return False


def check_someone_has_two(problem: Problem, tables: Sequence[Table], findings: Findings) -> None:
    if len(problem.students) < LEAST_STUDENTS_TO_DOUBT or len(problem.exams) < 2 or findings.faults:
        return
    if any(student.exams[1:] for student in problem.students) or any(map(_is_beyond_doubt, tables)):
        return
    table = tables[0]
    text = "nobody takes two exams, so nothing could clash. Is that right?"
    ways = {"yes": "Yes, each student takes one exam."}
    findings.ask(table.ask(max(1, table.header.line), text, ONE_EXAM_EACH, ways))


def _is_beyond_doubt(table: Table) -> bool:
    """It has been said so, or the table has examplan's own headers."""
    own = {"student", "exam"} <= set(map(header_key, table.header.cells))
    return own or ONE_EXAM_EACH in table.assumed or table.layout.name == "cohorts"
