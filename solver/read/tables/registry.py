"""Every kind of table. Recognising, reading, writing and the template all go by this list."""

from solver.read.tables import (
    bookings,
    cohorts,
    cross_listings,
    enrolments,
    exams,
    periods,
    rooms,
    rules,
    settings,
    students,
)
from solver.read.tables.kind import TableKind

# In the order of a workbook's sheets.
_KINDS = (
    enrolments.TABLE,
    cohorts.TABLE,
    exams.TABLE,
    periods.TABLE,
    rooms.TABLE,
    bookings.TABLE,
    students.TABLE,
    rules.TABLE,
    cross_listings.TABLE,
    settings.TABLE,
)
TABLE_KINDS = {kind.name: kind for kind in _KINDS}


def _beginning_with(*names: str) -> dict[str, TableKind]:
    return {name: TABLE_KINDS[name] for name in (*names, *TABLE_KINDS)}


# A table may name what those before it hold.
READING_ORDER = _beginning_with("enrolments", "exams", "students")
# The more telling headers are tried first: a rules table also has students and exams.
RECOGNITION_ORDER = _beginning_with(
    "rules", "enrolments", "cohorts", "together", "periods", "rooms", "settings"
)
