"""The students table: groups that rules can name."""

from dataclasses import replace

from solver.errors import Findings, InputError, quoted, some_of
from solver.formats.names import Names
from solver.formats.table import Layout, Table
from solver.formats.tables import headers
from solver.model.problem import Student

LAYOUT = Layout("students", {"student": headers.STUDENT}, {"group": ()})


def read_students(
    table: Table, enrolled: tuple[Student, ...], findings: Findings
) -> tuple[Student, ...]:
    names = Names("student", (student.name for student in enrolled))
    groups: dict[int, str] = {}
    for line, row in table.rows(findings):
        with findings.at(table.place(line)):
            group = groups.setdefault(names.add(row["student"]), row["group"])
            if group.casefold() != row["group"].casefold():
                raise InputError(
                    f"student {quoted(row['student'])} is in two groups. Keep one row."
                )
    if strangers := names.spellings[len(enrolled) :]:
        findings.warnings.append(
            f"{table.name}: {some_of(strangers)} left out, having no enrolments."
        )
    return tuple(
        replace(student, group=groups[position]) if position in groups else student
        for position, student in enumerate(enrolled)
    )
