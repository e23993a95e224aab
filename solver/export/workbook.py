"""Writing workbooks whose text stays text, and is never run as a formula."""

import io
from collections.abc import Iterable, Sequence
from datetime import date, time
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import Any

from solver.export.csv_text import Tables
from solver.export.progress import report_progress

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_ROWS, LONGEST_TEXT = 1_000_000, 32_767
MEASURED_ROWS, WIDEST_COLUMN = 500, 60
ROWS_BETWEEN_REPORTS = 5000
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
    """Each sheet must be written from the top down, as finished rows go to a temporary file."""

    def __init__(self, stamp: str = "") -> None:
        """The stamp heads every page that is printed."""
        import xlsxwriter

        self._stamp = stamp.replace("&", "&&")  # a single one starts a code
        self._output, self._folder = io.BytesIO(), TemporaryDirectory(prefix="examplan-")
        options = {"constant_memory": True, "tmpdir": self._folder.name}
        self._book = xlsxwriter.Workbook(self._output, options)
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
        self, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]
    ) -> None:
        """On further sheets, if one cannot hold it."""
        rest = iter(rows)
        for part in count(1):
            first = list(islice(rest, MEASURED_ROWS))
            if part > 1 and not first:
                break
            sheet, number = self.add_sheet(title if part == 1 else f"{title} {part}"), 0
            self._add_header(sheet, header, first)
            for number, row in enumerate(islice(chain(first, rest), MOST_ROWS), start=1):
                for column, value in enumerate(row):
                    self._write(sheet, number, column, value)
                if number % ROWS_BETWEEN_REPORTS == 0:
                    report_progress(f'{number:,} rows of the sheet "{sheet.name}" are written')
            sheet.autofilter(0, 0, number, len(header) - 1)

    def as_bytes(self) -> bytes:
        from xlsxwriter.exceptions import FileCreateError

        report_progress("the sheets are being packed")
        try:
            with self._folder:
                self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # such as a full disk
        return self._output.getvalue()

    def _add_header(
        self, sheet: Any, header: Sequence[str], rows: Sequence[Sequence[object]]
    ) -> None:
        for column, name in enumerate(header):
            widths = (_width(row[column]) for row in rows)
            width = min(WIDEST_COLUMN, max(len(name) + 4, 12, *widths))
            # So that 007 keeps its zeros when someone types it in.
            style = self.styles["text"] if name in TEXT_COLUMNS else None
            sheet.set_column(column, column, width, style)
            self.write_text(sheet, 0, column, name, "header")
        sheet.freeze_panes(1, 0)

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
