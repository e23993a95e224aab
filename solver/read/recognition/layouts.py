"""The layouts that a sheet may have, and all that can be said of one."""

from solver.read.choices import ASSUMPTIONS, HEADER, SKIP, TABLE, UNUSED
from solver.read.tables import headers
from solver.read.tables.enrolment_columns import DOUBTFUL
from solver.read.tables.registry import RECOGNITION_ORDER, TABLE_KINDS
from solver.read.tables.table import Layout

# The layout of a sheet that is known to be of each kind.
NAMED_LAYOUTS = {n: kind.layout_if_named or kind.layout for n, kind in RECOGNITION_ORDER.items()}
# Bookings look like periods and like a timetable, so `find_bookings` tells them apart.
BOOKINGS = NAMED_LAYOUTS["bookings"]
BY_NAME = {name: layout for name, layout in NAMED_LAYOUTS.items() if layout is not BOOKINGS} | {
    other: NAMED_LAYOUTS[name] for name, kind in TABLE_KINDS.items() for other in kind.other_names
}
ENROLMENTS, COHORTS = NAMED_LAYOUTS["enrolments"], NAMED_LAYOUTS["cohorts"]
TABLE_CHOICES = (*NAMED_LAYOUTS, SKIP)
# An old timetable may lie among the files. It is told apart once rules and enrolments are.
TIMETABLE = Layout("timetable", {"exam": headers.EXAM, "period": ()}, {})
LAYOUTS = [kind.layout for kind in RECOGNITION_ORDER.values() if kind.layout is not BOOKINGS]
LAYOUTS.insert(LAYOUTS.index(ENROLMENTS) + 1, TIMETABLE)
# One header such as "id" is enough for these, so a sheet that has it may hold anything.
VAGUE_LAYOUTS = (NAMED_LAYOUTS["exams"], NAMED_LAYOUTS["students"])
COLUMN_ROLES = {role for layout in NAMED_LAYOUTS.values() for role in layout.spellings}
ROLES = {*COLUMN_ROLES, TABLE, HEADER, UNUSED, *ASSUMPTIONS}
KNOWN_KEYS = {
    key
    for layout in (*NAMED_LAYOUTS.values(), TIMETABLE, DOUBTFUL)
    if layout is not BOOKINGS
    for keys in layout.spellings.values()
    for key in keys
}
