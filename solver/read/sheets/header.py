"""A sheet's header, and the first rows below it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from solver.errors import InputError, quoted
from solver.read.cells.values import tidy
from solver.read.cells.vocabulary import folded
from solver.read.sheets.dittos import DITTOS, without_dittos
from solver.read.sheets.pages import is_of_page
from solver.read.sheets.sheet import Grid, Record, Sheet

SAMPLE_ROWS = 2000
# What can stand in for a column, each with a place that no column has.
STAND_INS = {"@sheet": -1, "@file": -2, "@row": -3, "@heading": -4}
SHEET_NAME, FILE_NAME, ROW, HEADING = STAND_INS.values()
STAND_IN_LABELS = {
    SHEET_NAME: "the sheet's name",
    FILE_NAME: "the file's name",
    ROW: "the row's number",
    HEADING: "the heading above",
}
NUMBERED = re.compile(r"(\D+)(\d{0,3})")


@dataclass(frozen=True)
class Header:
    """In a sheet that has none, `line` is the last before its rows and `cells` are empty."""

    sheet: Sheet
    grid: Grid
    line: int
    cells: tuple[str, ...]
    comment_mark: str = ""
    titles: tuple[str, ...] = ()  # of the columns, if the header has a second row

    def records(self) -> Iterator[Record]:
        return self.grid.after(self.line + bool(self.titles))

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first rows, each as wide as the header."""
        rows, width = list[list[str]](), len(self.cells)
        with suppress(InputError):  # reading the table reports it
            for _, cells in islice(self.records(), SAMPLE_ROWS):
                row = [tidy(cell) for cell in cells[:width]] + [""] * (width - len(cells))
                if not DITTOS.isdisjoint(row):
                    row = without_dittos(row, rows[-1] if rows else ())
                filled = list(filter(None, row))
                if filled and tuple(row) != self.cells and not is_of_page(filled, self.title_cells):
                    rows.append(row)
        return rows

    @cached_property
    def title_cells(self) -> frozenset[str]:
        """What stands above it, which a report prints again on each page."""
        top = self.grid.top() if any(self.cells) and self.line > 1 else []
        return frozenset(tidy(cell) for n, cells in top if n < self.line for cell in cells) - {""}

    def values(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if column >= 0 and row[column]]

    def label(self, column: int) -> str:
        return self.cells[column] or f"#{column + 1}"

    def words_for(self, columns: Iterable[int]) -> str:
        return " with ".join(map(self._words_for, columns))

    def _words_for(self, column: int) -> str:
        if column < 0:
            return STAND_IN_LABELS[column]
        return quoted(self.cells[column]) if self.cells[column] else f"column {column + 1}"


def header_key(text: str) -> str:
    return re.sub(r"[\W_]+", "", folded(text))


def stem_and_number(cell: str) -> tuple[str, str]:
    match = NUMBERED.fullmatch(header_key(cell))
    return (match[1], match[2]) if match else ("", "")
