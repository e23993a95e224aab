"""A workbook to fill in."""

from solver.export.csv_text import Tables
from solver.export.problem_tables import HEADERS

GUIDE_TITLE = "How to fill this in"
GUIDE = (
    (
        "enrolments",
        "A row for each student and exam. No other sheet is needed.",
        "S001, MAT101",
    ),
    (
        "exams",
        "Staff are split on ; and kept from two exams at once.",
        "MAT101, Algebra, 2h",
    ),
    ("periods", "Or leave it empty, and give the dates when you upload.", "2027-05-10, 09:00, 3h"),
    ("rooms", "Seats as laid out for exams. A room with a group is for it alone.", "Hall, 300"),
    (
        "students",
        "Only those in a group, or with extra time.",
        "S001, athletes, 25%",
    ),
    ("rules", "Lists are split on ; and an empty one means all. A weight makes a wish.", ""),
    ("", "only, not: the exams sit only, or never, at the time in the value.", "Fri pm; 1..6"),
    ("", "together, apart: the exams sit in one period, or in different ones.", ""),
    ("", "order, next: in the order listed, or each right after the one before.", ""),
    ("", "at most: for each student, by the value.", "2 in 24h; 1 per day"),
    ("", "spans: each exam takes so many consecutive periods of one day.", "2"),
    ("", "early: by the time in the value, or as early as can be. Exams may be a size.", ">300"),
    ("", "room: the exams are held in the rooms, or the type of room, in the value.", "Lab"),
    ("", "alone: the exams share no room.", ""),
    ("settings", "Options that travel with the file.", "time zone, Europe/London"),
)


def template_tables() -> Tables:
    guide = {GUIDE_TITLE: (("sheet", "what goes in it", "example"), GUIDE)}
    return {**guide, **{name: (header, ()) for name, header in HEADERS.items()}}
