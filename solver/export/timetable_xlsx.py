"""A timetable as a workbook for people: a grid, a list, each student's exams, and the problems."""

from collections import defaultdict
from itertools import groupby

from solver.export import listing
from solver.export.workbook import Workbook
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.sheets.own_titles import TIMETABLE_TITLES
from solver.scoring.report import report
from solver.seating.occupancy import Occupancy
from solver.seating.places import NO_ROOM_NEEDED
from solver.seating.seater import with_rooms

PERIODS_ACROSS = 5  # where there are no days
GRID_WIDTH, LINE_POINTS, TALLEST_ROW = 44, 15, 409


def write_xlsx(problem: Problem, timetable: Timetable, stamp: str = "") -> bytes:
    timetable = with_rooms(problem, timetable)
    workbook, found = Workbook(stamp), report(problem, timetable)
    grid, exams, students, summary, problems = TIMETABLE_TITLES
    _add_grid(workbook, grid, problem, timetable)
    workbook.add_table(
        exams, listing.EXAM_HEADER, listing.exam_rows(problem, timetable, NO_ROOM_NEEDED)
    )
    workbook.add_table(
        students, listing.STUDENT_HEADER, listing.student_rows(problem, timetable, NO_ROOM_NEEDED)
    )
    counts = [(f.title, "hard" if f.is_hard else "soft", f.count) for f in found.findings]
    workbook.add_table(summary, ("problem", "kind", "count"), counts)
    workbook.add_table(problems, listing.PROBLEM_HEADER, listing.problem_rows(problem, found))
    if problem.rooms:
        _add_occupancy(workbook, "Rooms", problem, timetable)
    return workbook.as_bytes()


def _add_occupancy(workbook: Workbook, title: str, problem: Problem, timetable: Timetable) -> None:
    """A row for each period, and a column for each room."""
    sheet, occupants = workbook.add_sheet(title), Occupancy(problem, timetable).occupants
    sheet.set_column(0, len(problem.rooms), 24)
    sheet.freeze_panes(1, 1)
    for column, name in enumerate(("", *(f"{r.name} ({r.seats:,})" for r in problem.rooms))):
        workbook.write_text(sheet, 0, column, name, "header")
    for period in range(len(problem.periods)):
        workbook.write_text(sheet, period + 1, 0, listing.period_label(problem, period), "label")
        for index, room in enumerate(problem.rooms):
            lines = [
                f"{problem.exams[e].name} ({n:,})" for e, n in occupants[period, index].items()
            ]
            if period in room.closed:
                lines.append("unavailable")
            workbook.write_text(sheet, period + 1, index + 1, "\n".join(lines), "block")


def _add_grid(workbook: Workbook, title: str, problem: Problem, timetable: Timetable) -> None:
    """Each day has a row of times and a row of exams."""
    sheet, periods, held = workbook.add_sheet(title), problem.periods, defaultdict(list)
    for exam, first in enumerate(timetable.periods):
        for period in range(first, first + problem.spans[exam]):
            held[period].append(f"{problem.exams[exam].name} ({problem.exam_sizes[exam]:,})")

    def day_of(index: int) -> int:
        day = periods[index].day
        return index // PERIODS_ACROSS if day is None else day

    days = [list(indices) for _, indices in groupby(range(len(periods)), day_of)]
    sheet.set_column(0, 0, 18)
    sheet.set_column(1, max(map(len, days)), GRID_WIDTH)
    sheet.freeze_panes(1, 1)
    for column in range(max(map(len, days)) + 1):
        heading = (problem.name, "Exams, with their numbers of students", "")[min(column, 2)]
        workbook.write_text(sheet, 0, column, heading, "header")
    for number, indices in enumerate(days):
        row, cells = 2 * number + 1, [", ".join(held[index]) for index in indices]
        for column, label in enumerate(("", *(_period_heading(problem, n) for n in indices))):
            workbook.write_text(sheet, row, column, label, "label")
        lines = max(3, max(map(len, cells)) // (GRID_WIDTH - 8) + 1)
        sheet.set_row(row + 1, min(TALLEST_ROW, lines * LINE_POINTS))
        workbook.write_text(sheet, row + 1, 0, listing.day_label(periods[indices[0]]), "label")
        for column, exams in enumerate(cells, start=1):
            workbook.write_text(sheet, row + 1, column, exams, "block")


def _period_heading(problem: Problem, index: int) -> str:
    start, end = problem.periods[index].start, problem.periods[index].end
    hours = f", {start:%H:%M}–{end:%H:%M}" if start and end else ""
    return f"Period {index + 1}{hours}"
