"""When a seating group still writes at a later period's start.

It holds all its rooms until the last of its students ends, since any of them may sit in any.
"""

from bisect import bisect_left
from functools import cache

from solver.model.problem import NO_EXTRA_TIME, ExtraTime, Problem, once_per_problem
from solver.model.sittings import Codes, by_agenda, sitting_of
from solver.seating.groups import SeatingGroup, seating_groups

Row = tuple[int, ...]  # by the period in which a group starts: the later ones that it runs into
Writer = tuple[Codes, ExtraTime]  # any student who sits exams of these lengths as one


def periods_overrun(problem: Problem, group: SeatingGroup, start: int) -> range:
    row, end = overrun_rows(problem).get(group.key), start + group.span
    return range(end, end + (row[start] if row else 0))


@once_per_problem
def longest_overrun(problem: Problem) -> int:
    """In periods. It is 0 if overruns cost nothing, or only come of exams that do not fit."""
    rows, groups = overrun_rows(problem), seating_groups(problem)
    can_arise = any(
        count and all(problem.fits(exam, start) for exam in group.exams)
        for its in groups
        for group in its
        for start, count in enumerate(rows.get(group.key, ()))
    )
    return max(map(max, rows.values())) if can_arise and problem.weights.room_overruns else 0


@once_per_problem
def overrun_rows(problem: Problem) -> dict[tuple[int, str], Row]:
    """By the key of each seating group that can overrun."""
    is_timed = problem.periods and all(period.start for period in problem.periods)
    if problem.is_itc2007 or not (problem.rooms and is_timed):
        return {}

    @cache
    def row_of(writers: frozenset[Writer], span: int) -> Row:
        return tuple(
            max(0, max(_first_free(problem, writer, start) for writer in writers) - start - span)
            for start in range(len(problem.periods))
        )

    groups = (group for its in seating_groups(problem) for group in its)
    rows = {group.key: row_of(_writers(problem, group), group.span) for group in groups}
    return {key: row for key, row in rows.items() if any(row)}


def _first_free(problem: Problem, writer: Writer, start: int) -> int:
    """The first period that starts no earlier than the student ends."""
    codes, extra = writer
    end = sitting_of(problem, codes, start, extra).own_end_minute
    return bisect_left(problem.start_minutes, end)


def _writers(problem: Problem, group: SeatingGroup) -> frozenset[Writer]:
    leaders, alike = problem.leaders, _first_alike(problem)
    found = {(tuple(alike[exam] for exam in group.exams), NO_EXTRA_TIME)}
    for position in _may_end_later(problem).intersection(group.students):
        student = problem.students[position]
        codes = (exam for exam in student.exams if leaders[exam] == leaders[group.exam])
        found.add((tuple(alike[exam] for exam in codes), student.extra))
    return frozenset(found)


@once_per_problem
def _first_alike(problem: Problem) -> list[int]:
    """For each exam, the first of the same length, so that their rows are worked out once."""
    lengths = zip((exam.minutes for exam in problem.exams), problem.spans, strict=True)
    firsts: dict[object, int] = {}
    return [firsts.setdefault(length, exam) for exam, length in enumerate(lengths)]


@once_per_problem
def _may_end_later(problem: Problem) -> set[int]:
    """Than the rest of their seating group: those with extra time, or several codes at once."""
    found = {
        n for n, each in enumerate(problem.students) if each.extra_percent or each.extra_minutes
    }
    for (exams, _), students in by_agenda(problem).items():
        if len({*map(problem.leaders.__getitem__, exams)}) < len(exams):
            found.update(students)
    return found
