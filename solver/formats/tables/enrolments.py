"""The enrolments table: a row for each student and exam."""

from collections import Counter, defaultdict

from solver.errors import Findings, counted, quoted, some_of
from solver.formats.names import Names
from solver.formats.table import Layout, Table, header_key
from solver.formats.tables import headers
from solver.model.problem import Exam, Problem, Student

LAYOUT = Layout("enrolments", {"student": headers.STUDENT, "exam": headers.EXAM}, {"status": ()})
ENROLLED = {"", "enrolled", "registered", "active", "confirmed", "current"}
NOT_ENROLLED = {
    *("dropped", "drop", "withdrawn", "withdrew", "waitlisted", "waitlist", "waiting"),
    *("cancelled", "canceled", "deleted", "inactive"),
}


def read_enrolments(table: Table, findings: Findings) -> Problem:
    """The exams and students, in order of name, so that the order of rows changes nothing."""
    exams, students = Names("exam"), Names("student")
    taken: defaultdict[int, set[int]] = defaultdict(set)
    statuses: Counter[str] = Counter()
    rows = 0
    for line, row in table.rows(findings):
        status = header_key(row["status"]) if row["status"] else ""
        statuses[status] += 1
        if status in NOT_ENROLLED:
            continue
        if ";" in row["exam"]:
            findings.faults.append(
                f"{table.place(line)}: {quoted(row['exam'])} is a list. Give each exam a row."
            )
        taken[students.add(row["student"])].add(exams.add(row["exam"]))
        rows += 1

    notes = _status_notes(statuses) + _spelling_notes(exams) + _spelling_notes(students)
    if repeats := rows - sum(map(len, taken.values())):
        notes.append(f"{counted(repeats, 'repeated enrolment')} counted once.")
    findings.warnings.extend(f"{table.name}: {note}" for note in notes)

    order = _by_name(exams)
    position = {exam: index for index, exam in enumerate(order)}
    return Problem(
        tuple(Exam(exams.spellings[exam]) for exam in order),
        tuple(
            Student(students.spellings[student], tuple(sorted(position[e] for e in taken[student])))
            for student in _by_name(students)
        ),
    )


def _by_name(names: Names) -> list[int]:
    return sorted(range(len(names)), key=lambda index: names.spellings[index].casefold())


def _status_notes(statuses: Counter[str]) -> list[str]:
    notes = []
    if left_out := sum(statuses[status] for status in NOT_ENROLLED):
        notes.append(f"{counted(left_out, 'row')} left out as dropped, withdrawn or waitlisted.")
    if unknown := sorted(statuses.keys() - ENROLLED - NOT_ENROLLED):
        notes.append(
            f"rows with status {some_of(map(quoted, unknown))} count as enrolled. "
            'Change the status to "dropped" to leave them out.'
        )
    return notes


def _spelling_notes(names: Names) -> list[str]:
    pairs = [f"{quoted(a)} as {quoted(b)}" for a, b in names.other_spellings.items()]
    return [f"letter case differs, so {names.noun} {some_of(pairs, 3)} was read."] if pairs else []
