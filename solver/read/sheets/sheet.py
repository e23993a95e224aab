"""A text file or a workbook's sheet, as numbered rows of cells."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, islice
from typing import Any

from solver.errors import Findings, InputError, quoted
from solver.read.sheets.source import Source
from solver.read.sheets.text import decode, normalised
from solver.read.sheets.workbook import is_workbook, read_workbook

USUAL_SEPARATORS = (",", ";", "\t", "|")
WIDE_SPACE = "  "
OTHER_SEPARATORS = ("~", "^", ":", WIDE_SPACE, " ")
TOP_LINES, MOST_HEADER_LINES = 60, 4
STATED_SEPARATOR = re.compile(r'"?sep=([^"\n])"?\n', re.IGNORECASE)

Record = tuple[int, list[str]]
# What cells such as #N/A show, by row from 1 and then by column from 0.
Errors = Mapping[int, Mapping[int, str]]


@dataclass(frozen=True)
class TextGrid:
    """Text, if this were its separator."""

    name: str
    text: str
    separator: str
    errors: Errors = field(default_factory=dict, init=False, compare=False)

    def top(self) -> list[Record]:
        """Each line by itself, so that a title's stray quotation mark swallows nothing."""
        lines = self.text[:2_000_000].split("\n", TOP_LINES)[:TOP_LINES]
        records: list[Record] = []
        while (first := records[-1][0] if records else 0) < len(lines):
            # A header's cell may be quoted over a few lines.
            joined = accumulate(lines[first : first + MOST_HEADER_LINES], "{} {}".format)
            closed = (each for each in enumerate(joined) if each[1].count('"') % 2 == 0)
            more, line = next(closed, (0, lines[first]))
            text = self._prepared(line[: csv.field_size_limit()])
            records.append((first + more + 1, next(csv.reader([text], **self._dialect()))))
        return records

    def after(self, header_line: int) -> Iterator[Record]:
        lines = islice(io.StringIO(self.text), header_line, None)
        reader = csv.reader(map(self._prepared, lines), **self._dialect(), strict=True)
        line = header_line + 1
        try:
            for cells in reader:
                following = header_line + reader.line_num + 1
                if following > line + 1 and any(map(self._is_between_dittos, cells)):
                    raise csv.Error
                yield line, cells
                line = following
        except csv.Error:
            raise InputError(
                f"{self.name}, line {line}: a quotation mark is out of place or never closed. "
                "Remove it, or put the whole cell in quotes."
            ) from None

    def _is_between_dittos(self, cell: str) -> bool:
        """Two lone quotation marks make one cell of all the rows between them."""
        ends_row = cell.startswith("\n") and cell.endswith(self.separator)
        return ends_row or (
            cell.startswith(self.separator) and "\n" in cell and self.separator != " "
        )

    def _dialect(self) -> dict[str, Any]:
        delimiter = "\t" if self.separator == WIDE_SPACE else self.separator
        return {"delimiter": delimiter, "skipinitialspace": True}

    def _prepared(self, line: str) -> str:
        if self.separator in (" ", WIDE_SPACE):
            line = line.strip() + "\n"
            return line if self.separator == " " else re.sub("  +", "\t", line)
        # The strict reader would refuse spaces after a closing quote.
        return re.sub(r'" +(?=[,;\t|]|$)', '"', line) if '" ' in line else line


@dataclass(frozen=True)
class CellGrid:
    rows: Sequence[list[str]]
    separator: str = ""
    errors: Errors = field(default_factory=dict)

    def top(self) -> list[Record]:
        return list(islice(self.after(0), TOP_LINES))

    def after(self, header_line: int) -> Iterator[Record]:
        for line, cells in enumerate(self.rows[header_line:], start=header_line + 1):
            yield line, cells if "".join(cells).isascii() else list(map(normalised, cells))


Grid = TextGrid | CellGrid


@dataclass(frozen=True)
class Sheet:
    source: Source
    name: str
    title: str  # the file's stem, or the sheet's own name
    grids: tuple[Grid, ...]
    # It came among others, which may be notes and old timetables.
    may_be_stray: bool

    def place(self, line: int) -> str:
        return f"{self.name}, {'line' if self.grids[0].separator else 'row'} {line}"

    def is_called(self, name: str) -> bool:
        return name.casefold() in map(str.casefold, (self.name, self.title, self.source.name))


def sheets_of(source: Source, findings: Findings, encoding: str | None = None) -> list[Sheet]:
    if not is_workbook(source):
        text = decode(source, findings, encoding)
        stated = STATED_SEPARATOR.match(text)
        separators = (stated[1],) if stated else (*USUAL_SEPARATORS, *OTHER_SEPARATORS)
        grids = tuple(TextGrid(source.name, text, each) for each in separators)
        return [Sheet(source, source.name, source.stem, grids, source.bundled)]
    filled = []
    for title, shown in read_workbook(source):
        name = f"{source.name}, sheet {quoted(title)}"
        if shown is None:
            findings.warnings.append(f"{name} was skipped: it is hidden, or a chart.")
        elif any(map(any, shown.rows)):
            findings.warnings += [f"{name}: {warning}" for warning in shown.warnings]
            filled.append((name, title, (CellGrid(shown.rows, errors=shown.errors),)))
    if not filled:
        raise InputError(f"{source.name}: the workbook is empty. Put the enrolments in it.")
    return [Sheet(source, *each, source.bundled or len(filled) > 1) for each in filled]
