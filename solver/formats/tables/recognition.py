"""Telling which table a file holds: by its name, or else by its headers."""

from collections.abc import Iterable

from solver.errors import Findings, InputError, quoted, some_of
from solver.formats.source import Source
from solver.formats.table import Table, find_table, header_key
from solver.formats.tables import enrolments, exams, periods, rooms, rules, students
from solver.formats.timetable_csv import LAYOUT as TIMETABLE

# The more telling headers come first: a rules table also has students and exams.
LAYOUTS = (
    *(rules.LAYOUT, TIMETABLE, enrolments.LAYOUT, periods.LAYOUT),
    *(rooms.LAYOUT, exams.LAYOUT, students.LAYOUT),
)
BY_NAME = {layout.name: layout for layout in LAYOUTS} | {"enrollments": enrolments.LAYOUT}


def recognise_tables(sources: Iterable[Source], findings: Findings) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for source in sources:
        table = _recognise(source, findings)
        if table is None:
            findings.warnings.append(f"{source.name} was skipped: it is not a problem's table.")
            continue
        if rival := tables.get(table.layout.name):
            raise InputError(
                f"{rival.name} and {table.name} are both {table.layout.name} tables. "
                "Join them into one file, or leave one out."
            )
        tables[table.layout.name] = table
        used = table.columns.values()
        unused = [quoted(cell) for i, cell in enumerate(table.header) if cell and i not in used]
        if unused and table.layout is not rules.LAYOUT:
            findings.warnings.append(f"{table.name}: columns not used: {some_of(unused)}.")
    return tables


def _recognise(source: Source, findings: Findings) -> Table | None:
    named = BY_NAME.get(header_key(source.stem))
    layouts = [named] if named else list(LAYOUTS)
    # A file named after its students or exams often holds the enrolments.
    if named in (exams.LAYOUT, students.LAYOUT):
        layouts.insert(0, enrolments.LAYOUT)
    table = find_table(source, layouts, findings)
    if table and table.layout is not TIMETABLE:
        return table
    if source.bundled and named in (None, TIMETABLE):
        return None
    if table:
        raise InputError(f"{source.name}: this is a timetable, not a problem. Give the enrolments.")
    needed = ",".join((named or enrolments.LAYOUT).required)
    fault = "no header row was found" if source.data.strip() else "the file is empty"
    raise InputError(
        f"{source.name}, line 1: {fault}. Start the table with the header {quoted(needed)}."
    )
