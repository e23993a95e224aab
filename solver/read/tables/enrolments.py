"""Reading who takes which exam."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from solver.errors import Findings, counted, quoted, some_of
from solver.model.problem import Exam, Problem, Student
from solver.read.cells.names import Names
from solver.read.cells.values import identifier, sitting_minutes
from solver.read.sheets.header import stem_and_number
from solver.read.tables.enrolment_columns import LAYOUT, NO_TICKS, TICKS
from solver.read.tables.enrolment_notes import shape_notes
from solver.read.tables.kind import Inputs, Rows, TableKind
from solver.read.tables.statuses import StatusFilter
from solver.read.tables.table import Table

CODE = re.compile(r"[A-Za-z]{0,5}[ _-]?\d[\w./-]*")
NO_EXAM = {"", "-", "–", "n/a", "#n/a", "none", "tba", "tbc"}
ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+")
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NULL!)")
BETWEEN_CODES = re.compile(r"(?<=\d)(?: and | ?[/&+] ?)(?=[A-Z]{2,5} ?\d\d)")

# For a column of exams, the columns of statuses and roles that go with it.
StatusColumns = list[tuple[str, str, int]]


def read_enrolments(problem: Problem, inputs: Inputs) -> Problem:
    """The exams and students, in order of name, so that the order of rows changes nothing.

    A row that a status leaves out also takes its enrolment out of an inherited table.
    """
    if not inputs.tables["enrolments"]:
        return problem
    reader = _Reader(inputs.findings)
    for table in inputs.tables["enrolments"]:
        status_filter = StatusFilter(inputs.options.leave_out)
        reader.read(table, status_filter)
        notes = (*shape_notes(table), *status_filter.notes(), *reader.take_notes())
        inputs.findings.warnings.extend(f"{table.name}: {note}" for note in notes)
    return reader.problem()


def split_exams(cell: str, *, is_list: bool) -> list[str]:
    """Outside a column of lists, a comma or a line break separates only codes, not a title."""
    if is_list:
        cell = re.sub(r"^\s*[\[{]|[\]}]\s*$|(?<!\w)['\"]|['\"](?!\w)", "", cell)
        cell = BETWEEN_CODES.sub(";", cell)
    names = []
    for raw in re.split(r"[;|,\n]" if is_list else r"[;|]", cell):
        item = identifier(raw)
        by_commas, by_spaces = list(map(identifier, re.split("[,\n]", raw.strip()))), item.split()
        are_alike = len({each[0].isdigit() for each in by_spaces}) == 1
        if all(map(CODE.fullmatch, by_commas)):
            names += by_commas
        elif is_list and are_alike and all(map(CODE.fullmatch, by_spaces)):
            names += by_spaces
        else:
            names.append(item)
    return [name for name in names if name.lower() not in NO_EXAM]


class _Reader:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._exams, self._students = Names("exam"), Names("student")
        self._taken: defaultdict[int, set[int]] = defaultdict(set)
        self._details: dict[int, tuple[str, int | None]] = {}
        self._repeats = self._idle = 0
        self._odd_marks: set[str] = set()
        self._lists: list[str] = []
        self._left: set[tuple[str, str]] = set()  # the rows of this table that are left out
        self._inherited: defaultdict[int, set[int]] = defaultdict(set)
        self._inherited_names = Names("student"), Names("exam")
        self._exams_in = cache(self._add_exams)

    def read(self, table: Table, status_filter: StatusFilter) -> None:
        columns, findings = table.columns, self._findings
        shape = self._row_for_each if "exam" in columns else self._row_of_many
        exams_of = shape(table, status_filter)
        place = columns["student"][0]
        number_of = cache(lambda cell: self._add_student(identifier(cell)))
        for line, cells in table.records(findings, open_ended="exams" in columns):
            if (exams := exams_of(line, cells)) is None:
                continue
            name = table.cell("student", cells) if columns["student"][1:] else cells[place]
            if not exams:
                self._idle += 1
            elif (student := number_of(name)) is None:
                table.report_missing(line, "student", findings)
            else:
                taken = self._taken[student]
                self._repeats += len(taken) + len(exams)
                taken.update(exams)
                self._repeats -= len(taken)
                if student in self._inherited:
                    self._repeats += len(self._inherited[student].intersection(exams))
                    self._inherited[student].difference_update(exams)
        if table.is_inherited:
            self._inherited, self._taken = self._taken, self._inherited
            self._inherited_names = (
                Names("", self._students.spellings),
                Names("", self._exams.spellings),
            )
        self._drop_inherited()

    def _drop_inherited(self) -> None:
        students, exams = self._inherited_names
        for student_name, exam_name in self._left:
            student, exam = (
                students.match(identifier(student_name)),
                exams.match(identifier(exam_name)),
            )
            if student is not None and exam is not None:
                self._inherited[student].discard(exam)

    def take_notes(self) -> Iterator[str]:
        for names in (self._exams, self._students):
            if pairs := [f"{quoted(a)} as {quoted(b)}" for a, b in names.other_spellings.items()]:
                yield f"letter case differs, so {names.noun} {some_of(pairs, 3)} was read."
            if rounded := list(filter(ROUNDED_NUMBER.fullmatch, names.spellings)):
                yield (
                    f"{names.noun} {some_of(rounded, 3)} has lost digits in a spreadsheet, and "
                    "may stand for several. Export that column as text."
                )
            names.other_spellings.clear()
        spaced = Counter(name.casefold().replace(" ", "") for name in self._exams.spellings)
        if twins := [n for n in self._exams.spellings if spaced[n.casefold().replace(" ", "")] > 1]:
            yield f"{some_of(map(quoted, twins))} differ only in spaces, and are different exams."
        if both := sum(self._is_taken(*pair) for pair in self._left):
            yield (
                f"{counted(both, 'enrolment')} with a row that is left out and another that is "
                "not, as after a change of section, still counted."
            )
        self._left.clear()
        if self._repeats:
            yield f"{counted(self._repeats, 'repeated enrolment')} counted once."
        if self._idle:
            yield f"{counted(self._idle, 'row')} left out for having no exam."
        if self._lists:
            yield f"cells such as {quoted(self._lists[0])} were read as lists of exams."
        if self._odd_marks:
            yield f"the marks {some_of(map(quoted, sorted(self._odd_marks)))} count as enrolled."
        self._repeats, self._idle, self._lists, self._odd_marks = 0, 0, [], set()

    def problem(self) -> Problem:
        exams, students, taken = self._exams.spellings, self._students.spellings, self._taken
        order = _by_name(exams)
        if self._inherited:
            for student, its in self._inherited.items():
                taken[student] |= its
            still_taken = set().union(*taken.values())
            order = [exam for exam in order if exam in still_taken]
        position = {exam: index for index, exam in enumerate(order)}.__getitem__
        return Problem(
            tuple(Exam(exams[exam], *self._details.get(exam, ("", None))) for exam in order),
            tuple(
                Student(students[student], tuple(sorted(map(position, taken[student]))))
                for student in _by_name(students)
                if taken[student]
            ),
        )

    def _is_taken(self, student: str, exam: str) -> bool:
        student, exam = identifier(student), identifier(exam)
        if student not in self._students or exam not in self._exams:
            return False
        return self._exams.find(exam, "") in self._taken[self._students.find(student, "")]

    def _add_student(self, name: str) -> int | None:
        return self._students.add(name) if name and not SPREADSHEET_ERROR.fullmatch(name) else None

    def _add_exams(self, cell: str, is_list: bool) -> list[int]:
        names = split_exams(cell, is_list=is_list)
        if len(names) > 1 and not is_list:
            self._lists.append(cell)
        return list(map(self._exams.add, names))

    def _row_for_each(
        self, table: Table, status_filter: StatusFilter
    ) -> Callable[[int, list[str]], list[int] | None]:
        places, status_columns = table.columns["exam"], _status_columns(table, "")
        has_details = "title" in table.columns or "duration" in table.columns
        joined = cache(_joined_name)

        def exams_of(line: int, cells: list[str]) -> list[int] | None:
            key = joined(*map(cells.__getitem__, places)) if places[1:] else cells[places[0]]
            for role, header, place in status_columns:
                if not status_filter.keeps(role, header, cells[place]):
                    self._left.add((table.cell("student", cells), key))
                    return None
            if not (exams := self._exams_in(key, False)):
                table.report_missing(line, "exam", self._findings)
            elif has_details and exams[0] not in self._details and len(exams) == 1:
                self._note_details(table, line, cells, exams[0])
            return exams or None

        return exams_of

    def _note_details(self, table: Table, line: int, cells: list[str], exam: int) -> None:
        title, length = (
            table.cell(role, cells) if role in table.columns else ""
            for role in ("title", "duration")
        )
        self._details[exam] = title, None
        with self._findings.at(table.place(line)):
            self._details[exam] = title, sitting_minutes(length) if length else None

    def _row_of_many(
        self, table: Table, status_filter: StatusFilter
    ) -> Callable[[int, list[str]], list[int] | None]:
        header, across = table.header.cells, table.columns.get("exams", ())
        is_list = sum(bool(header[place]) for place in across) < 2
        common = _status_columns(table, "")
        numbers = {place: stem_and_number(header[place])[1] for place in across}
        own = {
            place: _status_columns(table, number) if number else []
            for place, number in numbers.items()
        }
        is_marked = cache(self._is_marked)

        def passes(status_columns: StatusColumns, cells: list[str]) -> bool:
            return all(
                status_filter.keeps(role, name, cells[place])
                for role, name, place in status_columns
            )

        def exams_of(_: int, cells: list[str]) -> list[int] | None:
            is_kept, filled = passes(common, cells), []
            for n in (n for n in across if cells[n].strip()):
                if is_kept and passes(own[n], cells):
                    filled.append(cells[n])
                else:
                    student = table.cell("student", cells)
                    self._left.update((student, e) for e in split_exams(cells[n], is_list=is_list))
            if not is_kept:
                return None
            listed = (self._exams_in(cell, is_list) for cell in filled + cells[len(header) :])
            marked = (n for n in table.columns.get("marks", ()) if cells[n] and is_marked(cells[n]))
            return [exam for each in listed for exam in each] + [
                self._exams.add(identifier(table.header.label(place))) for place in marked
            ]

        return exams_of

    def _is_marked(self, cell: str) -> bool:
        mark = cell.strip().lower()
        if not mark or mark in NO_TICKS:
            return False
        if mark not in TICKS:
            self._odd_marks.add(cell.strip())
        return True


def _status_columns(table: Table, number: str) -> StatusColumns:
    cells = table.header.cells
    return [
        (role, cells[place], place)
        for role in ("role", "status")
        for place in table.columns.get(role, ())
        if "exams" not in table.columns or stem_and_number(cells[place])[1] == number
    ]


def _joined_name(*parts: str) -> str:
    """Such as a subject and a number. It is empty if any part is."""
    return " ".join(map(identifier, parts)) if all(map(str.strip, parts)) else ""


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
