"""The cohorts table: who takes which exam, for a department that plans before anyone enrols."""

from collections.abc import Sequence

from solver.read.sheets.header import Header
from solver.read.tables import enrolment_columns
from solver.read.tables.enrolment_columns import SHAPES, EnrolmentLayout
from solver.read.tables.kind import TableKind
from solver.read.tables.table import NOT_BY_NAME, Columns

SIZE = ("head count", "number of students", "students", "strength", "count")
COLUMNS = {
    "cohort": ("cohort name", "cohort id", "cohort code"),
    "cohorts": (NOT_BY_NAME,),
    "size": SIZE,
    **{role: enrolment_columns.LAYOUT.optional[role] for role in (*SHAPES, "title", "duration")},
}


class CohortLayout(EnrolmentLayout):
    """A table of sizes alone may stand beside one that gives the exams."""

    def locate(self, cells: Sequence[str], header: Header) -> Columns:
        found = super().locate(cells, header)
        return {role: places for role, places in found.items() if role in self.spellings}

    def missing(self, columns: Columns) -> list[str]:
        if {"cohorts", "exam"} <= columns.keys():
            return []
        lacking = [] if "cohort" in columns else ["cohort"]
        return lacking + ([] if columns.keys() & {*SHAPES, "size"} else ["exams"])


class WholeCohortLayout(CohortLayout):
    """With less, a sheet could be a table of exams that names their cohorts."""

    def missing(self, columns: Columns) -> list[str]:
        return [role for role in ("cohort", "size", "exams") if role not in columns]


TABLE = TableKind(
    WholeCohortLayout("cohorts", {}, COLUMNS),
    read=lambda problem, _: problem,
    header=("cohort", "size", "exams"),
    guide=(
        ("In place of enrolments: those who take the same exams.", "Year 1, 80, MAT101;PHY101"),
    ),
    layout_if_named=CohortLayout("cohorts", {}, COLUMNS),
    read_among="enrolments",
)
