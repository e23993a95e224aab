"""A whole timetable at a glance: a row for each day, and a cell for each period."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from math import ceil

from solver.editing.context import EditContext
from solver.editing.grid import period_rows
from solver.export.listing import day_label
from solver.model.problem import Problem
from solver.model.timetable import Timetable

# More start times than this are not given a column each. Periods without days wrap here too.
MOST_COLUMNS = 6
SHADES = 4


@dataclass(frozen=True)
class Cell:
    label: str
    exams: int
    students: int
    shade: int  # from 0 for nobody, to `SHADES` for the busiest periods


@dataclass(frozen=True)
class Overview:
    columns: list[str]
    rows: dict[str, dict[str, Cell]]  # by day, and then by column


def overview(context: EditContext, timetable: Timetable) -> Overview:
    problem, periods = context.problem, period_rows(context, timetable)
    exams = Counter(
        period
        for exam, start in enumerate(timetable.periods)
        for period in problem.periods_taken(exam, start)
    )
    busiest = max(1, *(period["taken"] for period in periods))
    times, rows = _start_times(problem), defaultdict[str, dict[str, Cell]](dict)
    for index, period in enumerate(periods):
        row, students = rows[_row_label(problem, index)], period["taken"]
        column = times[index] if times else f"No. {len(row) + 1}"
        shade = ceil(SHADES * students / busiest)
        row[column] = Cell(period["label"], exams[index], students, shade)
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    return Overview(sorted(columns) if times else columns, dict(rows))


def _start_times(problem: Problem) -> list[str]:
    """By period, or nothing if they would make poor columns."""
    times = [f"{period.start:%H:%M}" for period in problem.periods if period.start]
    return times if len(set(times)) <= MOST_COLUMNS else []


def _row_label(problem: Problem, index: int) -> str:
    period = problem.periods[index]
    if period.start:
        return f"{period.start:%a %-d %b}"
    first = index - index % MOST_COLUMNS
    last = min(first + MOST_COLUMNS, len(problem.periods))
    return day_label(period) or f"Periods {first + 1}–{last}"
