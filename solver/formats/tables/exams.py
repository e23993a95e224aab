"""The exams table: titles and durations."""

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.formats.names import Names
from solver.formats.table import Layout, Table
from solver.formats.tables import headers
from solver.formats.values import sitting_minutes
from solver.model.problem import Exam

LAYOUT = Layout("exams", {"exam": headers.EXAM}, {"title": ("name",), "duration": headers.DURATION})


def read_exams(table: Table, enrolled: tuple[Exam, ...], findings: Findings) -> tuple[Exam, ...]:
    """`enrolled` with their details, followed by the exams that nobody takes."""
    names = Names("exam", (exam.name for exam in enrolled))
    listed: dict[int, Exam] = {}
    for line, row in table.rows(findings):
        with findings.at(table.place(line)):
            position = names.add(row["exam"])
            minutes = sitting_minutes(row["duration"]) if row["duration"] else None
            exam = Exam(names.spellings[position], row["title"], minutes)
            if listed.setdefault(position, exam) != exam:
                raise InputError(
                    f"exam {quoted(exam.name)} is listed twice, differently. Keep one row."
                )
    unlisted = [exam.name for position, exam in enumerate(enrolled) if position not in listed]
    if unlisted:
        findings.warnings.append(
            f"{table.name} does not list {some_of(unlisted)}, which students take. "
            "They are timetabled with no duration."
        )
    if empty := names.spellings[len(enrolled) :]:
        findings.warnings.append(
            f"{table.name} lists {counted(len(empty), 'exam')} that nobody takes: {some_of(empty)}."
        )
    return tuple(listed.get(index, Exam(name)) for index, name in enumerate(names.spellings))
