"""Writing workbooks whose text stays text, and is never run as a formula."""

import io
from collections.abc import Sequence
from datetime import date, time
from typing import Any

from solver.export.csv_text import Tables

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_ROWS, LONGEST_TEXT = 1_000_000, 32_767
MEASURED_ROWS, WIDEST_COLUMN = 500, 60
TEXT_COLUMNS = {"student", "exam", "exams", "students", "room", "value", "who", "unavailable"}
STYLES: dict[str, dict[str, object]] = {
    "header": {"bold": True, "font_color": "white", "bg_color": "#0F6B6B"},
    "text": {"num_format": "@"},
    "number": {"num_format": "0", "align": "left"},
    "date": {"num_format": "ddd d mmm yyyy", "align": "left"},
    "time": {"num_format": "hh:mm", "align": "left"},
    "block": {"text_wrap": True, "valign": "top", "border": 1, "border_color": "#D8DFE2"},
    "label": {"text_wrap": True, "valign": "top", "bold": True, "bg_color": "#E0F1F0"},
}


class Workbook:
    def __init__(self, stamp: str = "") -> None:
        """The stamp heads every page that is printed."""
        import xlsxwriter

        self._stamp = stamp.replace("&", "&&")  # a single one starts a code
        self._output = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._output, {"in_memory": True})
        self.styles = {name: self._book.add_format(style) for name, style in STYLES.items()}

    def add_sheet(self, title: str) -> Any:
        sheet = self._book.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        if self._stamp:
            sheet.set_header(f"&L{self._stamp}&R&A")
            sheet.set_footer("&LPrinted &D&RPage &P of &N")
        return sheet

    def write_text(self, sheet: Any, row: int, column: int, text: str, style: str) -> None:
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take such a string for its own markup, and not escape it.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], self.styles[style])
        else:
            sheet.write_string(row, column, text[:LONGEST_TEXT], self.styles[style])

    def add_table(
        self, title: str, header: Sequence[str], rows: Sequence[Sequence[object]]
    ) -> None:
        """On further sheets, if one cannot hold it."""
        for part, first in enumerate(range(0, len(rows) or 1, MOST_ROWS), start=1):
            sheet = self.add_sheet(title if part == 1 else f"{title} {part}")
            its_rows = rows[first : first + MOST_ROWS]
            for column, name in enumerate(header):
                widths = (_width(row[column]) for row in its_rows[:MEASURED_ROWS])
                width = min(WIDEST_COLUMN, max(len(name) + 4, 12, *widths))
                # So that 007 keeps its zeros when someone types it in.
                style = self.styles["text"] if name in TEXT_COLUMNS else None
                sheet.set_column(column, column, width, style)
                self.write_text(sheet, 0, column, name, "header")
            for number, row in enumerate(its_rows, start=1):
                for column, value in enumerate(row):
                    self._write(sheet, number, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(its_rows), len(header) - 1)

    def as_bytes(self) -> bytes:
        self._book.close()
        return self._output.getvalue()

    def _write(self, sheet: Any, row: int, column: int, value: object) -> None:
        if isinstance(value, date | time):
            style = self.styles["date" if isinstance(value, date) else "time"]
            sheet.write_datetime(row, column, value, style)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, self.styles["number"])
        elif value:
            self.write_text(sheet, row, column, str(value), "text")


def workbook_bytes(tables: Tables) -> bytes:
    workbook = Workbook()
    for title, (header, rows) in tables.items():
        workbook.add_table(title, header, rows)
    return workbook.as_bytes()


def _width(value: object) -> int:
    return 17 if isinstance(value, date) else len(str(value or "")) + 2
