"""Finding a sheet's separator and its header, below any titles."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from solver.errors import InputError
from solver.read.cells.values import tidy
from solver.read.sheets.sheet import OTHER_SEPARATORS, Grid, Sheet

SAMPLE_ROWS = 2000
NUMBERED = re.compile(r"(\D+)(\d{0,3})")
COMMENT_MARKS = ("#", "//", "--", "%", "c")
COMMENT_MARK = re.compile(r"(#|//|--|%|c(?= ))[# ]*(?=\w)")


@dataclass(frozen=True)
class Header:
    """In a sheet that has none, `line` is the last before its rows and `cells` are empty."""

    sheet: Sheet
    grid: Grid
    line: int
    cells: tuple[str, ...]
    comment_mark: str = ""

    @cached_property
    def sample(self) -> list[list[str]]:
        """The first rows, each as wide as the header."""
        rows, width = [], len(self.cells)
        with suppress(InputError):  # reading the table reports it
            for _, cells in islice(self.grid.after(self.line), SAMPLE_ROWS):
                rows.append([tidy(cell) for cell in cells[:width]] + [""] * (width - len(cells)))
        return [row for row in rows if any(row) and tuple(row) != self.cells]

    def values(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if row[column]]

    def label(self, column: int) -> str:
        return self.cells[column] or f"#{column + 1}"


def header_key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


def stem_and_number(cell: str) -> tuple[str, str]:
    match = NUMBERED.fullmatch(header_key(cell))
    return (match[1], match[2]) if match else ("", "")


def find_header(sheet: Sheet, is_known: Callable[[str], bool], line: int | None = None) -> Header:
    """The top row with most known headers, or the one on `line`; 0 means that there is none."""
    tops = {
        place: [_header(sheet, grid, *record, is_known) for record in grid.top()]
        for place, grid in enumerate(sheet.grids)
    }

    def merit(header: Header) -> tuple[int, int, int, int]:
        # A colon marks a title's label, such as "Date:".
        known = {cell for cell in header.cells if is_known(cell)}
        stems = Counter(stem_and_number(cell)[0] for cell in header.cells)
        repeated = sum(count > 1 and is_known(stem) for stem, count in stems.items())
        sure = sum(not cell.endswith(":") for cell in known)
        return sure, len(known) + repeated, sum(map(bool, header.cells)), -header.line

    def most_known(places: list[int]) -> int:
        return max((merit(header)[1] for each in places for header in tops[each]), default=0)

    tried = [each for each in tops if sheet.grids[each].separator not in OTHER_SEPARATORS]
    splitting = [each for each in tops if _usual_width(tops[each]) > 1]
    # Spaces and colons are found in any title, so they get a chance only if nothing else splits.
    if set(tried).isdisjoint(splitting):
        for each in splitting:
            if most_known(tried) < 2:
                tried.append(each)
    candidates = [header for each in tried for header in tops[each] if line in (None, header.line)]
    if best := max(candidates, key=merit, default=None):
        # One known word may be a value, such as the role "student".
        known = merit(best)[1]
        if line or known > 1 or (known and not _recurs(best)):
            return best
    rows = tops[(splitting or [0])[0]]
    width = _usual_width(rows)
    first = next((row for row in rows if _width(row) >= width > 0), None)
    if first and line is None and _looks_like_header(first):
        return first
    begins = first.line - 1 if first else 0
    grid = first.grid if first else sheet.grids[0]
    return Header(sheet, grid, begins, ("",) * max(map(_width, rows), default=0))


def _header(
    sheet: Sheet, grid: Grid, line: int, cells: Sequence[str], is_known: Callable[[str], bool]
) -> Header:
    names, mark = list(map(tidy, cells)), ""
    if grid.separator == " " and names and names[0] in COMMENT_MARKS:
        mark = names.pop(0)
    elif names and (found := COMMENT_MARK.match(names[0])) and is_known(names[0][found.end() :]):
        mark, names[0] = found[1], names[0][found.end() :]
    return Header(sheet, grid, line, tuple(names), mark)


def _width(row: Header) -> int:
    return max((place + 1 for place, cell in enumerate(row.cells) if cell), default=0)


def _usual_width(rows: Sequence[Header]) -> int:
    widths = Counter(filter(None, map(_width, rows)))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _looks_like_header(row: Header) -> bool:
    """Of unknown words: none comes again in its column, and some column is unlike its top."""
    columns = [(cell, row.values(place)) for place, cell in enumerate(row.cells) if cell]
    is_matrix = not row.cells[0] and bool(row.values(0))
    is_unlike = any(
        not _has_digit(cell) and sum(map(_has_digit, below)) > len(below) / 2
        for cell, below in columns
    )
    return (is_matrix or is_unlike) and not _recurs(row)


def _recurs(row: Header) -> bool:
    return any(cell in row.values(place) for place, cell in enumerate(row.cells) if cell)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
