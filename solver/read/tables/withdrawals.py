"""A table that has the columns of enrolments, and a name such as `withdrawals`."""

from collections.abc import Sequence

from solver.errors import Findings
from solver.read.cells.leaving import heads_leavers, names_leavers
from solver.read.tables.enrolment_rows import EnrolmentRows
from solver.read.tables.table import Table

DOUBT = "withdrawals"
WAYS = {
    "remove": "They have withdrawn, so take them out of the enrolments.",
    "ignore": "The enrolments allow for them already, so leave this table out.",
    "enrol": "They are enrolments like any others.",
}


def lists_withdrawals(table: Table, tables: Sequence[Table]) -> bool:
    """A table by itself needs a plainer name, and one with statuses speaks for itself."""
    sheet = table.header.sheet
    is_named = names_leavers if tables[1:] else heads_leavers
    if table.assumed.get(DOUBT) == "enrol" or not any(
        map(is_named, (sheet.title, sheet.source.stem))
    ):
        return False
    if DOUBT in table.assumed:
        return True
    rows = EnrolmentRows(table, Findings())
    return any(list(rows)) and not rows.left_out


def withdrawn_pairs(table: Table, findings: Findings) -> list[tuple[str, str]]:
    """Each a student and an exam to take out. It asks if nobody has said."""
    if not (way := table.assumed.get(DOUBT)):
        text = "by its name, this lists students who do not sit these exams. What of them?"
        findings.ask(table.ask(max(1, table.header.line), text, DOUBT, WAYS))
    elif way == "ignore":
        findings.warnings.append(f"{table.name} was skipped: as you chose.")
    else:
        rows = EnrolmentRows(table, findings)
        pairs = [(student, exam) for _, _, student, exams in rows for exam in exams]
        return [*pairs, *sorted(rows.left_out)]
    return []
