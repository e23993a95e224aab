"""A workbook to fill in."""

from solver.export.csv_text import Tables
from solver.read.sheets.own_titles import GUIDE_TITLE
from solver.read.tables.registry import TABLE_KINDS


def template_tables() -> Tables:
    guide = [
        ("" if line else name, sentence, example)
        for name, kind in TABLE_KINDS.items()
        for line, (sentence, example) in enumerate(kind.guide)
    ]
    empty = {name: (kind.header, ()) for name, kind in TABLE_KINDS.items() if kind.header}
    return {GUIDE_TITLE: (("sheet", "what goes in it", "example"), guide), **empty}
