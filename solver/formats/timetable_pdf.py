"""A timetable to print: each day's exams, and then a summary of its problems."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import noto_cjk_sans_otc
import pymupdf_fonts
from fpdf import FPDF, FontFace

from solver.errors import counted
from solver.formats.listing import ExamRow, day_label, exam_rows
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.report import report

# FiraGO has Latin, Greek, Cyrillic, Arabic, Hebrew, Devanagari, Thai and Georgian.
FIRA_STYLES = {"": "figo", "B": "figbo"}
FIRST_SHAPED, FIRST_EAST_ASIAN = "\u0590", "\u2e80"
ACCENT, TINT, LINE = (15, 107, 107), (224, 241, 240), (200, 208, 212)
LONGEST_CELL = 300
ROOM_FOR_A_DAY = 35  # mm


class Document(FPDF):
    def __init__(self, title: str, all_text: str, scratch: Path) -> None:
        super().__init__(format="A4")
        self._title = title
        self.set_title(title)
        self.set_margins(15, 15)
        self.set_draw_color(LINE)
        for style, name in FIRA_STYLES.items():
            (path := scratch / f"{name}.ttf").write_bytes(pymupdf_fonts.myfont(name))
            self.add_font("fira", style, path)
        # Both are slow, so Western text goes without.
        if max(all_text) >= FIRST_EAST_ASIAN:
            self.add_font("cjk", "", str(noto_cjk_sans_otc.FONT_PATH))
            self.set_fallback_fonts(["cjk"], exact_match=False)
        self.set_text_shaping(any(FIRST_SHAPED <= letter < "\u1e00" for letter in set(all_text)))
        self.add_page()

    def footer(self) -> None:
        self.set_y(-12)
        self.set_font("fira", size=8)
        self.set_text_color(90)
        self.cell(160, text=self._title[:80])
        self.cell(0, text=str(self.page_no()), align="R")

    def heading(self, text: str, size: int) -> None:
        if self.will_page_break(ROOM_FOR_A_DAY):
            self.add_page()
        self.set_font("fira", "B", size)
        self.set_text_color(ACCENT)
        self.multi_cell(0, size * 0.65, text, align="L", new_x="LMARGIN", new_y="NEXT")

    def rows(self, widths: dict[str, int], rows: Iterable[Sequence[str]]) -> None:
        """The last column holds numbers."""
        self.set_font("fira", size=9)
        self.set_text_color(0)
        with self.table(
            [list(widths), *([cell[:LONGEST_CELL] for cell in row] for row in rows)],
            col_widths=tuple(widths.values()),
            text_align=("LEFT",) * (len(widths) - 1) + ("RIGHT",),
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(emphasis="BOLD", fill_color=TINT),
            line_height=4.2,
            padding=(0.7, 1),
        ):
            pass
        self.ln(4)


def write_pdf(problem: Problem, timetable: Timetable) -> bytes:
    with TemporaryDirectory() as folder:  # fonts are read from files, until the very end
        return bytes(_document(problem, timetable, Path(folder)).output())


def _document(problem: Problem, timetable: Timetable, scratch: Path) -> Document:
    rows, found = exam_rows(problem, timetable), report(problem, timetable)
    counts = [(each.title, f"{each.count:,}") for each in found.findings]
    texts = (problem.name, *(row.exam + row.title for row in rows), *(each[0] for each in counts))
    document = Document(problem.name, "".join(texts), scratch)
    document.heading(problem.name, 18)
    sizes = f"{counted(len(rows), 'exam')} for {counted(len(problem.students), 'student')}"
    is_broken = any(each.is_hard and each.count for each in found.findings)
    document.heading(sizes + ". Hard rules are broken: see the last page." * is_broken, 9)
    for day, its in groupby(rows, lambda row: day_label(problem.periods[row.period - 1])):
        document.heading(day, 12)
        document.rows({"When": 26, "Exam": 40, "Title": 96, "Students": 18}, map(_cells, its))
    document.add_page()
    document.heading("What it means for students", 12)
    document.rows({"Hardship": 160, "Students": 20}, counts[: len(found.hardships)])
    if found.broken_rules:
        document.heading("Rules and wishes that are not met", 12)
        document.rows({"Rule": 160, "Times": 20}, counts[len(found.hardships) :])
    return document


def _cells(row: ExamRow) -> tuple[str, ...]:
    when = f"{row.start:%H:%M}–{row.end:%H:%M}" if row.start else f"Period {row.period}"
    return when, row.exam, row.title, f"{row.students:,}"
