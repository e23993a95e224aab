"""Rows that are no data: comments, totals, rules, and what a report prints on each page."""

import re
from collections.abc import Iterator, Sequence

from solver.errors import counted
from solver.read.cells.values import tidy
from solver.read.sheets.header import Header
from solver.read.sheets.pages import PAGE_WORDS, is_of_page

TOTAL_LABELS = {"total", "total:", "totals", "grand total", "subtotal"}
FOOTER = re.compile(r"\(?[\d,]+ (rows?|records?)\b.*|page \d+( of \d+)?", re.IGNORECASE)
UNDERLINE = re.compile(r"[-=_+ ]{3,}|```\w*")


class Clutter:
    """`has_index` if the first column only numbers the rows, as it may go on to do below them."""

    def __init__(self, header: Header, *, has_index: bool) -> None:
        self._header, self._has_index = header, has_index
        self._marks = ("# ", (header.comment_mark or "#") + " ")
        self._labels = TOTAL_LABELS | {next(filter(None, header.cells), "").lower()}
        self._titles = header.title_cells
        self._comments, self._totals, self._page_lines = 0, list[int](), list[int]()

    def takes(self, line: int, cells: Sequence[str]) -> bool:
        """The first cell lets most rows pass at a glance."""
        if not (first := next(filter(None, map(str.strip, cells)), "")):
            return True
        is_alone = not any(cells[1:])
        if first.startswith(self._marks) and (self._header.comment_mark or is_alone):
            self._comments += 1
            return True
        if is_alone and self._has_index and first.isdecimal():
            return True
        is_plain = first.isalnum() or (first[-1].isdigit() and not PAGE_WORDS.fullmatch(first))
        is_odd = is_alone or not is_plain or first.lower() in self._labels or first in self._titles
        return is_odd and self._is_no_data(line, list(filter(None, map(tidy, cells))))

    def notes(self) -> Iterator[str]:
        sheet = self._header.sheet
        yield from (f"{sheet.place(line)}: skipped as a row of totals." for line in self._totals)
        if lines := self._page_lines:
            more = f", like {counted(len(lines) - 1, 'more row')}" if lines[1:] else ""
            yield f"{sheet.place(lines[0])}: skipped as the title or foot of a page{more}."
        if self._comments:
            yield f"{sheet.name}: {counted(self._comments, 'comment')} skipped."

    def _is_no_data(self, line: int, filled: list[str]) -> bool:
        if not filled or filled == list(filter(None, self._header.cells)):
            return True
        is_total = filled[0].lower() in TOTAL_LABELS or filled[0].endswith(" Total")
        if is_total or FOOTER.fullmatch(" ".join(filled)):
            self._totals.append(line)
        elif is_of_page(filled, self._titles):
            self._page_lines.append(line)
        else:
            return all(map(UNDERLINE.fullmatch, filled))
        return True
