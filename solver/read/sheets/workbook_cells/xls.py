"""The appearance of xls sheets, from xlrd, which cannot tell whether a formula was calculated."""

import sys

import xlrd

from .appearance import Appearance
from .number_formats import number_format


class Xls:
    def __init__(self, data: bytes) -> None:
        self._book = book = xlrd.open_workbook(
            file_contents=data,
            logfile=sys.stderr,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        codes = {key: each.format_str or "" for key, each in book.format_map.items()}
        used = (codes.get(each.format_key, "") for each in book.xf_list)
        self._formats = {style: code for style, code in enumerate(used) if number_format(code)}
        fonts = {n for n, font in enumerate(book.font_list) if font.struck_out}
        self._struck = {n for n, each in enumerate(book.xf_list) if each.font_index in fonts}

    def appearance(self, name: str) -> Appearance:
        sheet = self._book.sheet_by_name(name)
        found = Appearance(
            hidden_rows=[range(n, n + 1) for n, row in sheet.rowinfo_map.items() if row.hidden],
            hidden_columns=[range(n, n + 1) for n, col in sheet.colinfo_map.items() if col.hidden],
        )
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if self._struck and sheet.cell_xf_index(row, column) in self._struck:
                    found.struck.append((row, column))
                if kind == xlrd.XL_CELL_ERROR:
                    error = sheet.cell_value(row, column)
                    found.errors[row, column] = xlrd.error_text_from_code.get(error, "#ERROR!")
                elif kind == xlrd.XL_CELL_NUMBER and (
                    code := self._formats.get(sheet.cell_xf_index(row, column))
                ):
                    found.formats.append((row, column, code))
        self._book.unload_sheet(name)
        return found
