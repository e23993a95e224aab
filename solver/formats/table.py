"""Delimited text as rows of named cells, whatever its separator, title rows and spacing."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from solver.errors import Findings, InputError, quoted
from solver.formats.source import Source
from solver.formats.text import decode

SEPARATORS = ",;\t|"
MOST_TITLE_LINES = 30
COMMENT_MARK = "#"
TOTAL_LABELS = {"total", "total:", "totals", "grand total", "subtotal"}


@dataclass(frozen=True)
class Layout:
    """A kind of table: for each column, the other spellings of its header."""

    name: str
    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]]

    def locate(self, header: Sequence[str]) -> dict[str, list[int]]:
        """Where each known column could be. Its plain spelling wins over the others."""
        keys = [header_key(cell) for cell in header]
        found = {}
        for column, others in {**self.required, **self.optional}.items():
            for spellings in ({header_key(column)}, set(map(header_key, others))):
                if places := [place for place, key in enumerate(keys) if key in spellings]:
                    found[column] = places
                    break
        return found


@dataclass(frozen=True)
class Table:
    name: str
    layout: Layout
    columns: Mapping[str, int]
    header: Sequence[str]
    header_line: int
    separator: str
    text: str

    def place(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def rows(self, findings: Findings) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's line and cells. An absent optional column reads as empty cells."""
        blanks = dict.fromkeys(self.layout.optional, "")
        width = len(self.header)
        for line, cells in self._records():
            if not any(cells) or cells == self.header or _is_comment(cells):
                continue
            if next(filter(None, cells)).lower() in TOTAL_LABELS:
                findings.warnings.append(f"{self.place(line)}: skipped as a row of totals.")
                continue
            cells += [""] * (width - len(cells))
            row = blanks | {column: cells[place] for column, place in self.columns.items()}
            if any(cells[width:]):
                fault = (
                    "the row has more cells than the header. "
                    f"Put quotes around a cell that holds {quoted(self.separator)}."
                )
            elif empty := [column for column in self.layout.required if not row[column]]:
                fault = f"the {empty[0]} is missing. Fill it in, or delete the row."
            else:
                yield line, row
                continue
            findings.faults.append(f"{self.place(line)}: {fault}")

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        lines = islice(io.StringIO(self.text), self.header_line, None)
        reader = csv.reader(map(_trim_quoted, lines), **_dialect(self.separator), strict=True)
        line = self.header_line + 1
        try:
            for cells in reader:
                yield line, _tidy(cells)
                line = self.header_line + reader.line_num + 1
        except csv.Error:
            raise InputError(
                f"{self.place(line)}: a quotation mark is out of place or never closed. "
                "Remove it, or put the whole cell in quotes."
            ) from None


def header_key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


def find_table(source: Source, layouts: Sequence[Layout], findings: Findings) -> Table | None:
    """The file as the first of `layouts` whose required headers stand in one of its top lines."""
    text = decode(source, findings)
    for line, candidate in enumerate(islice(io.StringIO(text), MOST_TITLE_LINES), start=1):
        for separator in SEPARATORS:
            cells = next(csv.reader([candidate[: csv.field_size_limit()]], **_dialect(separator)))
            header = _tidy(cells)
            # A lone cell that holds a separator is a row split on the wrong one, or a title.
            if len(header) == 1 and not set(candidate).isdisjoint(SEPARATORS):
                continue
            for layout in layouts:
                found = layout.locate(header)
                if found.keys() >= layout.required.keys():
                    columns = _one_each(found, header, f"{source.name}, line {line}")
                    return Table(source.name, layout, columns, header, line, separator, text)
    return None


def _one_each(found: Mapping[str, list[int]], header: Sequence[str], place: str) -> dict[str, int]:
    for column, places in found.items():
        if len(places) > 1:
            rivals = " and ".join(quoted(header[index]) for index in places[:2])
            raise InputError(
                f"{place}: both {rivals} could be the {column}. "
                f"Give the header {quoted(column)} to the right column alone."
            )
    return {column: places[0] for column, places in found.items()}


def _dialect(separator: str) -> dict[str, Any]:
    return {"delimiter": separator, "skipinitialspace": True}


def _trim_quoted(line: str) -> str:
    """Drop spaces after a closing quote, which the strict reader would refuse."""
    return re.sub(r'" +(?=[,;\t|]|$)', '"', line) if '" ' in line else line


def _tidy(cells: list[str]) -> list[str]:
    return [" ".join(cell.split()) for cell in cells]


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(COMMENT_MARK + " ") and not any(cells[1:])
