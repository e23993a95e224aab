"""Sheets in which a line names an exam or a student, and the lines below list theirs."""

from contextlib import suppress
from itertools import islice

from solver.errors import InputError
from solver.read.cells.patterns import COURSE_CODE
from solver.read.cells.values import tidy
from solver.read.sheets.sheet import Grid


def headings_above(grid: Grid, most_lines: int | None = None) -> dict[int, str]:
    """For each line that is no heading, the last heading before it, or else nothing."""
    rows: dict[int, list[str]] = {}
    with suppress(InputError):  # reading the table reports it
        for line, cells in islice(grid.after(0), most_lines):
            if filled := list(filter(None, map(tidy, cells))):
                rows[line] = filled
    headings, heading, above = _heading_lines(rows), "", {}
    for line, cells in rows.items():
        if line in headings:
            heading = " ".join(cells).removesuffix(":")
        else:
            above[line] = heading
    return above


def _heading_lines(rows: dict[int, list[str]]) -> set[int]:
    """A heading stands alone. It follows an empty line, or is unlike most lines."""
    lone = {line for line, cells in rows.items() if len(cells) == 1 or _is_label(cells)}
    after_gap = {line for line in lone if line - 1 not in rows and line + 1 in rows}
    if len(after_gap) > 1:
        return after_gap
    coded = {line for line in lone if COURSE_CODE.search(rows[line][-1])}
    return coded if 2 * len(coded) < len(rows) else lone - coded


def _is_label(cells: list[str]) -> bool:
    """Such as `Course:` and its code."""
    return len(cells) == 2 and cells[0].endswith(":")
