"""The titles by which examplan knows the workbooks that it wrote itself."""

from collections.abc import Sequence

GUIDE_TITLE = "How to fill this in"
TIMETABLE_TITLES = ("Grid", "Timetable", "By student", "Summary", "Problems")


def is_own_timetable(titles: Sequence[str]) -> bool:
    return tuple(titles[:2]) == TIMETABLE_TITLES[:2]
