"""Finding a sheet's separator and its header, below any titles."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from solver.read.cells.patterns import COURSE_CODE, has_digit, is_mark, pattern_of
from solver.read.cells.values import tidy
from solver.read.cells.vocabulary import topics_of
from solver.read.sheets.header import Header, stem_and_number
from solver.read.sheets.sheet import OTHER_SEPARATORS, Grid, Sheet

COMMENT_MARKS = ("#", "//", "--", "%", "c")
COMMENT_MARK = re.compile(r"(#|//|--|%|c(?= ))[# ]*(?=\w)")
ROWS_COMPARED, MOST_TITLE_ROWS, LONGEST_MARK = 50, 15, 3

IsKnown = Callable[[str], bool]


def find_header(sheet: Sheet, is_known: IsKnown, line: int | None = None) -> Header:
    """The top row with most known headers, or the one on `line`; 0 means that there is none.

    Failing known headers, it is a row that is unlike those below it.
    """
    tops = [[_header(sheet, grid, *each, is_known) for each in grid.top()] for grid in sheet.grids]
    splitting = [rows for rows in tops if _splits(rows)]
    usual = [rows for rows in splitting if rows[0].grid.separator not in OTHER_SEPARATORS]
    if not usual and _is_one_column(tops[0], is_known):
        splitting = []
    rows = max(usual, key=_evenness) if usual else (splitting or tops)[0]
    tried = [top for top in tops if top and top[0].grid.separator not in OTHER_SEPARATORS]
    # Spaces and colons are found in any title, so they get a chance only if nothing else splits.
    if not usual:
        for top in splitting:
            if max((_merit(row, is_known)[1] for its in tried for row in its), default=0) < 2:
                tried.append(top)
    candidates = [row for top in tried for row in top if line in (None, row.line)]
    best = max(candidates, key=lambda row: _merit(row, is_known), default=None)
    known = _merit(best, is_known)[1] if best else 0
    if best and known > 1:
        return _with_second_row(best)
    if line and best:
        return _with_second_row(next((row for row in rows if row.line == line and not known), best))
    # One known word may be a value, such as the role "student", or be in a title.
    worded = None if line == 0 else _row_of_labels(rows)
    is_value = best is None or _recurs(best) or _has_number_like_others(best, rows)
    if best and known and not is_value and not (worded and worded.line > best.line):
        return _with_second_row(best)
    first = _first_of_table(rows)
    if header := worded or (first if first and line is None and _is_unlike(first) else None):
        return _with_second_row(header)
    begins, grid = (first.line - 1, first.grid) if first else (0, sheet.grids[0])
    return Header(sheet, grid, begins, ("",) * max(map(_width, rows), default=0))


def _header(sheet: Sheet, grid: Grid, line: int, cells: Sequence[str], is_known: IsKnown) -> Header:
    names, mark = list(map(tidy, cells)), ""
    if grid.separator == " " and names and names[0] in COMMENT_MARKS:
        mark = names.pop(0)
    elif names and (found := COMMENT_MARK.match(names[0])) and is_known(names[0][found.end() :]):
        mark, names[0] = found[1], names[0][found.end() :]
    return Header(sheet, grid, line, tuple(names), mark)


def _is_one_column(rows: Sequence[Header], is_known: IsKnown) -> bool:
    """The space in `MAT 101` or in `Student ID` separates nothing."""
    lines = ["".join(row.cells) for row in rows]
    first, *rest = list(filter(None, lines)) or [""]
    is_headed = (
        is_known(first) and bool(rest) and not any(re.search("[ :~^]", each) for each in rest)
    )
    return is_headed or 2 * sum(bool(COURSE_CODE.fullmatch(line)) for line in lines) > len(lines)


def _merit(header: Header, is_known: IsKnown) -> tuple[int, int, int, int]:
    # A colon marks a title's label, such as "Date:".
    known = {cell for cell in header.cells if is_known(cell)}
    stems = Counter(stem_and_number(cell)[0] for cell in header.cells)
    repeated = sum(count > 1 and is_known(stem) for stem, count in stems.items())
    sure = sum(not cell.endswith(":") for cell in known)
    return sure, len(known) + repeated, sum(map(bool, header.cells)), -header.line


def _width(row: Header) -> int:
    return max((place + 1 for place, cell in enumerate(row.cells) if cell), default=0)


def _usual_width(rows: Sequence[Header]) -> int:
    widths = Counter(filter(None, map(_width, rows)))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _splits(rows: Sequence[Header]) -> bool:
    """Lists that run along their rows have no usual width."""
    widths = list(filter(None, map(_width, rows)))
    return _usual_width(rows) > 1 or 3 * sum(width > 2 for width in widths) > len(widths)


def _evenness(rows: Sequence[Header]) -> int:
    """A separator within lists gives rows of all widths."""
    return max(Counter(len(row.cells) for row in rows if _width(row) > 1).values())


def _first_of_table(rows: Sequence[Header]) -> Header | None:
    """Titles are narrower than the table, but so is the row of a student with few exams."""
    width, filled = _usual_width(rows), [row for row in rows if any(row.cells)]
    first = next((n for n, row in enumerate(filled) if _is_as_wide(row, width)), None)
    if first is None:
        return None
    patterns = {pattern_of(row.cells[0]) for row in filled[first:]}
    while first and (cells := filled[first - 1].cells):
        is_id = has_digit(cells[0]) and pattern_of(cells[0]) in patterns
        if not (
            is_id or (len(cells) > 1 and cells[-1] and _is_like_the_rest(filled[first - 1], rows))
        ):
            break
        first -= 1
    return filled[first]


def _is_as_wide(row: Header, width: int) -> bool:
    return _width(row) >= width or sum(map(bool, row.cells)) > max(3, width / 2)


def _row_of_labels(rows: Sequence[Header]) -> Header | None:
    """The one with most words of the vocabulary, if it has several and is no row of data."""

    def labels(row: Header) -> int:
        return sum(
            bool(topics := topics_of(cell))
            and not cell.endswith(":")
            and 3 * sum(bool(topics & topics_of(each)) for each in below) <= len(below)
            for cell, below in _columns(row, rows)
        )

    tops = [row for row in rows[:MOST_TITLE_ROWS] if sum(map(bool, map(topics_of, row.cells))) > 1]
    best = max(tops, key=labels, default=None)
    if not best or labels(best) < 2 or _is_like_the_rest(best, rows):
        return None
    earlier = (row for row in rows if row.line < best.line and _width(row) >= _width(best))
    is_among_data = any(cell in below for row in earlier for cell, below in _columns(row, rows))
    return None if is_among_data or _recurs(best) else best


def _columns(row: Header, rows: Sequence[Header]) -> list[tuple[str, list[str]]]:
    """Each of its cells, with the values below it among the top `rows`."""
    below = [each.cells for each in rows if each.line > row.line and each.cells != row.cells]
    return [
        (cell, [cells[place] for cells in below if place < len(cells) and cells[place]])
        for place, cell in enumerate(row.cells)
        if cell
    ]


def _is_like_the_rest(row: Header, rows: Sequence[Header]) -> bool:
    return any(
        cell in below or (has_digit(cell) and pattern_of(cell) in map(pattern_of, below))
        for cell, below in _columns(row, rows)
    )


def _is_unlike(row: Header) -> bool:
    """Of unknown words: none comes again in its column, and some column is unlike its top."""
    columns = [(cell, row.values(n)[:ROWS_COMPARED]) for n, cell in enumerate(row.cells) if cell]
    has_no_corner = not row.cells[0] and bool(row.values(0))
    heads_ids = any(
        not has_digit(cell) and sum(map(has_digit, below)) > len(below) / 2
        for cell, below in columns
    )
    heads_marks = sum(_are_marks(below) and not is_mark(cell) for cell, below in columns) > 1
    has_other_patterns = len(columns) > 1 and all(
        below[1:] and len(its := set(map(pattern_of, below))) <= 2 and pattern_of(cell) not in its
        for cell, below in columns
    )
    return (has_no_corner or heads_ids or heads_marks or has_other_patterns) and not _recurs(row)


def _has_number_like_others(row: Header, rows: Sequence[Header]) -> bool:
    """As in `Hall,190`. Exams may go by numbers too, but the cells under them are then marks."""
    others = [each.cells for each in rows if each.line != row.line and any(each.cells)]
    return any(
        cell.isdecimal()
        and all(its[n:] and its[n].isdecimal() and len(its[n]) > 1 for its in others)
        for n, cell in enumerate(row.cells)
    )


def _are_marks(values: Sequence[str]) -> bool:
    return bool(values) and all(map(is_mark, values))


def _recurs(row: Header) -> bool:
    return any(cell in row.values(place) for place, cell in enumerate(row.cells) if cell)


def _with_second_row(header: Header) -> Header:
    """A matrix may have titles under its codes, and an export labels under its field names."""
    top = dict(header.grid.top())
    if not any(second := list(map(tidy, top.get(header.line + 1, ())))):
        return header
    width = max(len(second), len(header.cells))
    upper, lower = ((*cells, *[""] * width)[:width] for cells in (header.cells, second))
    rest = [(*map(tidy, its), *[""] * width) for n, its in top.items() if n > header.line + 1]
    below = [(cell, [its[n] for its in rest if its[n]]) for n, cell in enumerate(lower) if cell]
    over_marks = [
        len(cell) > LONGEST_MARK and not is_mark(cell)
        for cell, values in below
        if values and all(len(each) <= LONGEST_MARK or is_mark(each) for each in values)
    ]
    heads_ids = [not has_digit(cell) for cell, its in below if its and all(map(has_digit, its))]
    is_worded = all(topics_of(cell) and cell not in its for cell, its in below)
    titles_marks = len(over_marks) > 1 and all(over_marks) and all(heads_ids[:1])
    if not (titles_marks or (is_worded and below[1:] and heads_ids and all(heads_ids))):
        return header
    # Under a label that spans them all, such as "Exams", the lower row names the columns.
    is_spanned = titles_marks and any(low and not up for up, low in zip(upper, lower, strict=True))
    pairs = [
        (low, up) if low and (is_spanned or not up or _is_better_name(low, up)) else (up, low)
        for up, low in zip(upper, lower, strict=True)
    ]
    titles = tuple("" if is_spanned else title for _, title in pairs)
    return replace(header, cells=tuple(cell for cell, _ in pairs), titles=titles)


def _is_better_name(one: str, other: str) -> bool:
    return bool(COURSE_CODE.fullmatch(one)) and not COURSE_CODE.fullmatch(other)
