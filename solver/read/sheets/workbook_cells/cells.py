"""A sheet's values and their appearance become rows of text."""

from datetime import datetime, time, timedelta
from functools import cache
from typing import Any, TypedDict

from python_calamine import CalamineSheet

from .appearance import Appearance
from .number_formats import number_format, plain
from .xlsx import column_letters


class Cells(TypedDict):
    rows: list[list[str]]
    errors: list[tuple[int, int, str]]  # row from 1, column from 0, and what it shows
    # Only those that hold something, by the numbers and letters that a spreadsheet shows.
    hidden_rows: list[str]
    hidden_columns: list[str]
    struck: list[str]  # the first such cell of each row


def size_of(sheet: CalamineSheet, appearance: Appearance) -> tuple[int, int]:
    """A formula with no result may lie beyond the cells that calamine knows."""
    places = [sheet.end or (-1, -1), *appearance.errors]
    return max(row for row, _ in places) + 1, max(column for _, column in places) + 1


def cells_of(sheet: CalamineSheet, appearance: Appearance) -> Cells:
    rows = _rows(sheet.to_python(skip_empty_area=False), appearance)
    height, width = size_of(sheet, appearance)
    if errors := dict(appearance.errors):
        rows += [[] for _ in range(height - len(rows))]
        for cells in rows:
            cells += [""] * (width - len(cells))
        for (row, column), text in errors.items():
            rows[row][column] = text
    # A cell that is merged downwards holds for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or appearance.merged:
        if rows and left == right < len(rows[0]):
            for row in range(top + 1, min(bottom + 1, len(rows))):
                rows[row][left] = rows[top][left]
                errors.pop((row, left), None)
                if (top, left) in errors:
                    errors[row, left] = errors[top, left]
    return Cells(
        rows=rows,
        errors=[(row + 1, column, text) for (row, column), text in sorted(errors.items())],
        hidden_rows=[
            str(row + 1) for row in _below(len(rows), appearance.hidden_rows) if any(rows[row])
        ],
        hidden_columns=[
            column_letters(column)
            for column in _below(width, appearance.hidden_columns)
            if any(cells[column] for cells in rows)
        ],
        struck=_struck(rows, appearance),
    )


def _struck(rows: list[list[str]], appearance: Appearance) -> list[str]:
    firsts: dict[int, int] = {}
    for row, column in sorted(appearance.struck):
        if row < len(rows) and any(rows[row][column : column + 1]):
            firsts.setdefault(row, column)
    return [f"{column_letters(column)}{row + 1}" for row, column in firsts.items()]


def _below(limit: int, spans: list[range]) -> list[int]:
    return sorted({each for span in spans for each in range(span.start, min(span.stop, limit))})


def _rows(values: list[list[Any]], appearance: Appearance) -> list[list[str]]:
    for row, column, code in appearance.formats:
        if (
            row < len(values)
            and column < len(cells := values[row])
            and type(cells[column]) in (float, int)
        ):
            cells[column] = _shown(cells[column], code)
    return [[cell if isinstance(cell, str) else _as_text(cell) for cell in row] for row in values]


@cache
def _shown(number: float, code: str) -> str:
    return found.show(number) if (found := number_format(code)) else plain(number)


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return plain(value)
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value / timedelta(minutes=1)), 60))
    if isinstance(value, time):
        return _as_text(datetime.combine(datetime.min, value) - datetime.min)
    if isinstance(value, datetime):
        return f"{value + timedelta(seconds=30):%Y-%m-%d %H:%M}"
    return str(value)
