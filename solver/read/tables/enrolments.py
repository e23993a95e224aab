"""Reading who takes which exam."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.model.problem import Exam, Problem, Student
from solver.read.cells.extra_time import read_arrangements
from solver.read.cells.lists import codes_joined_in
from solver.read.cells.names import Names
from solver.read.cells.values import identifier, sitting_minutes
from solver.read.tables import enrolment_sense
from solver.read.tables.cohort_members import CohortMembers
from solver.read.tables.enrolment_columns import LAYOUT
from solver.read.tables.enrolment_notes import shape_notes
from solver.read.tables.enrolment_rows import EnrolmentRow, EnrolmentRows
from solver.read.tables.kind import Inputs, Rows, TableKind
from solver.read.tables.odd_names import SPREADSHEET_ERROR, error_faults, odd_name_notes
from solver.read.tables.shared_ids import with_students_apart
from solver.read.tables.students import notes_kept
from solver.read.tables.table import Table
from solver.read.tables.withdrawals import lists_withdrawals, withdrawn_pairs

ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+")


def read_enrolments(problem: Problem, inputs: Inputs) -> Problem:
    """The exams and students, in order of name, so that the order of rows changes nothing.

    A row that a status leaves out also takes its enrolment out of an inherited table.
    """
    tables: Sequence[Table] = inputs.tables["enrolments"]
    findings = inputs.findings
    if not tables:
        return problem
    withdrawals = [table for table in tables if lists_withdrawals(table, tables)]
    tables = with_students_apart([each for each in tables if each not in withdrawals], findings)
    members = CohortMembers([table for table in tables if table.layout is not LAYOUT], findings)
    reader = _Reader(findings, members.cohort_of)
    for table in (table for table in tables if table not in members.tables_of_sizes):
        enrolment_sense.check_number_of_students(table)
        rows = EnrolmentRows(table, findings, inputs.options.leave_out)
        reader.read(table, rows if table.layout is LAYOUT else members.unfolded(table, rows))
        reader.leave_out(rows.left_out)
        notes = (*shape_notes(table), *rows.notes(), *reader.take_notes())
        findings.warnings.extend(f"{table.name}: {note}" for note in notes)
        if question := rows.marks.question():
            findings.ask(question)
    findings.warnings += members.notes()
    if (joined := reader.joined_codes()) and enrolment_sense.should_split(joined, tables, findings):
        reader.split(joined)
    for table in withdrawals:
        if pairs := withdrawn_pairs(table, findings):
            findings.warnings.append(f"{table.name}: {reader.withdraw(pairs)}")
    problem = reader.problem()
    findings.faults += error_faults(problem, tables)
    findings.warnings += odd_name_notes(problem, tables, inputs)
    enrolment_sense.check_someone_has_two(problem, tables, findings)
    return problem


class _Reader:
    def __init__(self, findings: Findings, cohort_of: dict[str, str]) -> None:
        self._findings, self._cohort_of = findings, cohort_of
        self._exams, self._students = Names("exam"), Names("student")
        self._taken: defaultdict[int, set[int]] = defaultdict(set)
        self._details: dict[int, tuple[str, int | None]] = {}
        self._arrangements: dict[int, tuple[float, int, str]] = {}
        self._repeats = self._still_counted = 0
        self._has_withdrawals = False
        self._gone: set[int] = set()  # names that were split into several exams
        self._inherited: defaultdict[int, set[int]] = defaultdict(set)
        self._inherited_names = Names("student"), Names("exam")

    def read(self, table: Table, rows: Iterable[EnrolmentRow]) -> None:
        number_of = cache(lambda cell: self._add_student(identifier(cell)))
        numbers_of = cache(lambda names: list(map(self._exams.add, names)))
        has_details = "exam" in table.columns and bool(table.columns.keys() & {"title", "duration"})
        arranged: dict[int, str] = {}
        extra_time = table.columns.get("extra time", (None,))[0]
        for line, cells, name, names in rows:
            if (student := number_of(name)) is None:
                table.report_missing(line, "student", self._findings)
                continue
            exams, taken = numbers_of(names), self._taken[student]
            if not (taken.isdisjoint(exams) or table.is_inherited):
                self._refuse_rounded(table, line, (name, *names))
            self._repeats += len(taken) + len(exams)
            taken.update(exams)
            self._repeats -= len(taken)
            if student in self._inherited:
                self._repeats += len(self._inherited[student].intersection(exams))
                self._inherited[student].difference_update(exams)
            if has_details and exams[0] not in self._details and len(exams) == 1:
                self._note_details(table, line, cells, exams[0])
            if extra_time is not None and cells[extra_time] and student not in arranged:
                arranged[student] = table.cell("extra time", cells)
        self._note_titles(table)
        self._note_arrangements(table, arranged)
        if table.is_inherited:
            self._inherited, self._taken = self._taken, self._inherited
            self._inherited_names = (
                Names("", self._students.spellings),
                Names("", self._exams.spellings),
            )

    def leave_out(self, pairs: Iterable[tuple[str, str]]) -> None:
        students, exams = self._inherited_names
        for pair in pairs:
            student_name, exam_name = map(identifier, pair)
            self._still_counted += self._is_taken(student_name, exam_name)
            student, exam = students.match(student_name), exams.match(exam_name)
            if student is not None and exam is not None:
                self._inherited[student].discard(exam)

    def withdraw(self, pairs: Sequence[tuple[str, str]]) -> str:
        """Says what came of it."""
        removed, unknown = 0, []
        for student_name, exam_name in dict.fromkeys(pairs):
            student = self._students.match(identifier(student_name))
            exam = self._exams.match(identifier(exam_name))
            lists = (
                its.get(student, set())
                for its in (self._taken, self._inherited)
                if student is not None
            )
            if holders := [taken for taken in lists if exam in taken]:
                removed += 1
            else:
                unknown.append(f"{quoted(student_name)} in {quoted(exam_name)}")
            for taken in holders:
                taken -= {exam}
        self._has_withdrawals = True
        rest = f" These were not enrolled: {some_of(unknown)}." if unknown else ""
        return f"{counted(removed, 'enrolment')} taken out.{rest}"

    def take_notes(self) -> Iterator[str]:
        for names in (self._exams, self._students):
            if pairs := [f"{quoted(a)} as {quoted(b)}" for a, b in names.other_spellings.items()]:
                yield f"letter case differs, so {names.noun} {some_of(pairs, 3)} was read."
            if rounded := list(filter(ROUNDED_NUMBER.search, names.spellings)):
                yield (
                    f"{names.noun} {some_of(rounded, 3)} has lost digits in a spreadsheet, and "
                    "may stand for several. Export that column as text."
                )
            names.other_spellings.clear()
        spaced = Counter(name.casefold().replace(" ", "") for name in self._exams.spellings)
        if twins := [n for n in self._exams.spellings if spaced[n.casefold().replace(" ", "")] > 1]:
            yield f"{some_of(map(quoted, twins))} differ only in spaces, and are different exams."
        if self._still_counted:
            yield (
                f"{counted(self._still_counted, 'enrolment')} with a row that is left out and "
                "another that is not, as after a change of section, still counted."
            )
        if self._repeats:
            yield f"{counted(self._repeats, 'repeated enrolment')} counted once."
        self._repeats = self._still_counted = 0

    def joined_codes(self) -> dict[str, list[str]]:
        """Each new exam whose name is several other exams' codes, with those."""
        names, inherited = self._exams.spellings, self._inherited_names[1]
        codes = {name.casefold(): name for name in names}
        found = ((name, codes_joined_in(name, codes)) for name in names if name not in inherited)
        return {name: [codes[code] for code in its] for name, its in found if its}

    def split(self, joined: dict[str, list[str]]) -> None:
        # The longest first, since a part may itself be joined.
        for name in sorted(joined, key=len, reverse=True):
            exam, parts = self._exams.add(name), list(map(self._exams.add, joined[name]))
            self._gone.add(exam)
            for taken in (taken for taken in self._taken.values() if exam in taken):
                taken.remove(exam)
                taken.update(parts)

    def problem(self) -> Problem:
        exams, students, taken = self._exams.spellings, self._students.spellings, self._taken
        order = [exam for exam in _by_name(exams) if exam not in self._gone]
        if self._inherited or self._has_withdrawals:
            for student, its in self._inherited.items():
                taken[student] |= its
            still_taken = set().union(*taken.values())
            order = [exam for exam in order if exam in still_taken]
        position = {exam: index for index, exam in enumerate(order)}.__getitem__
        return Problem(
            tuple(Exam(exams[exam], *self._details.get(exam, ("", None))) for exam in order),
            tuple(
                Student(
                    students[student],
                    tuple(sorted(map(position, taken[student]))),
                    self._cohort_of.get(students[student], ""),
                    *self._arrangements.get(student, ()),
                )
                for student in _by_name(students)
                if taken[student]
            ),
        )

    def _refuse_rounded(self, table: Table, line: int, names: Iterable[str]) -> None:
        """In a repeated enrolment, a rounded number most likely stands for several."""
        tidied = (identifier(name) for name in names if "E+" in name)
        if name := next(filter(ROUNDED_NUMBER.fullmatch, tidied), ""):
            self._findings.faults.append(
                f"{table.place(line)}: {quoted(name)} has lost digits in a spreadsheet, so it "
                "cannot be told from others. Export that column again, as text."
            )
            self._findings.raise_faults()

    def _is_taken(self, student: str, exam: str) -> bool:
        if student not in self._students or exam not in self._exams:
            return False
        return self._exams.find(exam, "") in self._taken[self._students.find(student, "")]

    def _add_student(self, name: str) -> int | None:
        return self._students.add(name) if name and not SPREADSHEET_ERROR.fullmatch(name) else None

    def _note_details(self, table: Table, line: int, cells: list[str], exam: int) -> None:
        title, length = (
            table.cell(role, cells) if role in table.columns else ""
            for role in ("title", "duration")
        )
        self._details[exam] = title, None
        with self._findings.at(table.place(line)):
            self._details[exam] = title, sitting_minutes(length) if length else None

    def _note_titles(self, table: Table) -> None:
        for name, title in zip(table.header.cells, table.header.titles, strict=False):
            if title and name in self._exams:
                self._details.setdefault(self._exams.add(name), (title, None))

    def _note_arrangements(self, table: Table, arranged: dict[int, str]) -> None:
        """An export's column may only flag them, so what is not understood is kept as a note."""
        for student, text in arranged.items():
            try:
                self._arrangements[student] = read_arrangements(text)
            except InputError:
                self._arrangements[student] = 0, 0, text
        notes = dict.fromkeys(self._arrangements[student][2] for student in arranged)
        self._findings.warnings += notes_kept(table.name, notes)


def _by_name(names: Sequence[str]) -> list[int]:
    return sorted(range(len(names)), key=lambda index: names[index].casefold())


def _rows(problem: Problem) -> Rows:
    return [
        (each.name, problem.exams[exam].name) for each in problem.students for exam in each.exams
    ]


TABLE = TableKind(
    LAYOUT,
    read_enrolments,
    header=("student", "exam"),
    rows=_rows,
    guide=(("A row for each student and exam. No other sheet is needed.", "S001, MAT101"),),
    other_names=("enrollments",),
)
