"""A problem's students after a small edit. Making them all anew is the slowest part of one."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from solver.model.problem import Problem
from solver.season.data import Edit

MOST_EDITS = 1000


def carry_students(before: Problem, edits: Sequence[Edit]) -> Problem | None:
    """Only its students are up to date. None if the edits change which there are, or the exams."""
    if len(edits) > MOST_EDITS or any(map(_changes_who_or_what, edits)):
        return None
    position, students = {exam.name: n for n, exam in enumerate(before.exams)}, [*before.students]
    for edit in (edit for edit in edits if edit.table == "enrolments"):
        name, exam = edit.key
        at = bisect_left(students, name.casefold(), key=lambda student: student.name.casefold())
        if at == len(students) or students[at].name != name or exam not in position:
            return None
        taken, changed = set(students[at].exams), {position[exam]}
        if not (exams := taken | changed if edit.after else taken - changed):
            return None
        students[at] = replace(students[at], exams=tuple(sorted(exams)))
    return Problem((), tuple(students), unenrolled=before.unenrolled)


def _changes_who_or_what(edit: Edit) -> bool:
    if edit.table == "exams":
        return not (edit.before and edit.after) or "no exam" in edit.columns
    return edit.table in ("students", "settings")
