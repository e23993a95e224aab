"""Several timetables side by side, each but the first with its differences from that."""

import re
from collections.abc import Sequence

from flask import Response

from dashboard.actions.downloads import attachment
from dashboard.actions.timetable_view import TimetableView, find_view
from solver import Changes, InputError
from solver.editing.changes import compare, notices_csv
from solver.errors import quoted

MOST_COMPARED = 6
REFERENCE = re.compile(r"(runs|timetables|seasons)/(\d{1,10})", re.ASCII)


def find_compared(references: Sequence[str]) -> list[TimetableView]:
    if not 1 <= len(references) <= MOST_COMPARED:
        raise InputError(f"{len(references)} timetables are chosen. Choose 1 to {MOST_COMPARED}.")
    return list(map(_find, references))


def changes_between(old: TimetableView, new: TimetableView) -> Changes:
    return compare(old.problem, old.timetable, new.problem, new.timetable)


def notices_response(references: Sequence[str]) -> Response:
    if len(references) != 2:
        raise InputError('Notices need two timetables. Give "of" twice, the earlier first.')
    old, new = find_compared(references)
    return attachment(notices_csv(changes_between(old, new)), f"notices-{new.file_name('csv')}")


def _find(reference: str) -> TimetableView:
    if not (match := REFERENCE.fullmatch(reference)):
        raise InputError(f"{quoted(reference)} is no timetable. Write runs/4 or timetables/2.")
    return find_view(match[1], int(match[2]), own_weights=False)
