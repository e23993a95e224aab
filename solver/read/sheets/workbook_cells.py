"""A program: a workbook on standard input becomes JSON on standard output.

It runs apart because calamine aborts its whole process when a sheet is too large or damaged.
"""

import gc
import json
import resource
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta
from io import BytesIO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def as_text(value: object) -> str:
    if isinstance(value, float):
        # A spreadsheet shows 15 digits, and 11310 for 11310.0.
        return f"{value:.15g}" if abs(value) < 1e15 else f"{value:.14E}"
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value / timedelta(minutes=1)), 60))
    if isinstance(value, time):
        return as_text(datetime.combine(datetime.min, value) - datetime.min)
    if isinstance(value, datetime):
        return f"{value + timedelta(seconds=30):%Y-%m-%d %H:%M}"
    return str(value)


def rows_of(sheet: CalamineSheet) -> list[list[str]]:
    rows = [
        [cell if isinstance(cell, str) else as_text(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    # A cell that is merged downwards holds for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if rows and left == right < len(rows[0]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return rows


def main(most_cells: int, most_memory: int) -> None:
    with suppress(ValueError, OSError):  # macOS refuses
        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    gc.disable()  # it would scan the rows again and again, and free none
    workbook = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for about in workbook.sheets_metadata:
        rows = None
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            if (most_cells := most_cells - (last_row + 1) * (last_column + 1)) < 0:
                raise MemoryError
            rows = rows_of(sheet)
        sheets.append((about.name, rows))
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
