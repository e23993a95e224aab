"""A timetable to print: each day's exams, and then a summary of its problems."""

from functools import partial
from itertools import groupby

from solver.errors import counted
from solver.export.listing import ExamRow, day_label, exam_rows
from solver.export.pdf_document import Document, pdf_bytes
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.report import Report, report
from solver.seating.places import NO_ROOM_NEEDED

WIDTHS = {"When": 26, "Exam": 40, "Title": 96, "Students": 18}
WIDTHS_WITH_ROOMS = {"When": 24, "Exam": 30, "Title": 50, "Room": 58, "Students": 18}


def write_pdf(problem: Problem, timetable: Timetable, stamp: str = "") -> bytes:
    rows = exam_rows(problem, timetable, NO_ROOM_NEEDED)
    found = report(problem, timetable)
    texts = (*(row.exam + row.title + row.room for row in rows), *(f.title for f in found.findings))
    return pdf_bytes(problem.name, "".join(texts), partial(_fill, problem, rows, found), stamp)


def _fill(problem: Problem, rows: list[ExamRow], found: Report, document: Document) -> None:
    counts = [(each.title, f"{each.count:,}") for each in found.findings]
    widths = WIDTHS_WITH_ROOMS if problem.rooms else WIDTHS
    document.heading(problem.name, 18)
    sizes = f"{counted(len(problem.exams), 'exam')} for {counted(len(problem.students), 'student')}"
    if any(each.is_hard and each.count for each in found.findings):
        sizes += ". Hard rules are broken: see the last page."
    document.heading(sizes, 9)
    for day, its in groupby(rows, lambda row: day_label(problem.periods[row.period - 1])):
        document.heading(day, 12)
        document.rows(widths, (_cells(row, bool(problem.rooms)) for row in its))
    document.add_page()
    document.heading("What it means for students", 12)
    document.rows({"Hardship": 160, "Students": 20}, counts[: len(found.hardships)])
    if found.broken_rules:
        document.heading("Rules and wishes that are not met", 12)
        document.rows({"Rule": 160, "Times": 20}, counts[len(found.hardships) :])


def _cells(row: ExamRow, has_rooms: bool) -> tuple[str, ...]:
    when = f"{row.start:%H:%M}–{row.end:%H:%M}" if row.start else f"Period {row.period}"
    room = [row.room or "No room"] if has_rooms else []
    return when, row.exam, row.title, *room, f"{row.students:,}"
