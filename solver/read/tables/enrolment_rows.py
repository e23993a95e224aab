"""A table of enrolments in any layout, as one student and their exams at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property

from solver.errors import Findings, counted, quoted, some_of
from solver.read.cells.lists import are_lists_of_ids, are_spaced_lists, split_exams, split_names
from solver.read.cells.patterns import code_in, has_digit
from solver.read.cells.values import identifier
from solver.read.sheets.header import FILE_NAME, HEADING, ROW, SHEET_NAME, stem_and_number
from solver.read.sheets.headings import headings_above
from solver.read.sheets.sheet import Record
from solver.read.tables.enrolment_columns import CLASS_LISTS
from solver.read.tables.marks import Marks
from solver.read.tables.statuses import WITHDRAWN, StatusFilter
from solver.read.tables.table import Table

# The line, its cells, the student or cohort as it is written, and their exams.
EnrolmentRow = tuple[int, list[str], str, tuple[str, ...]]
# The role, header and place of each column that can leave a row out.
StatusColumns = list[tuple[str, str, int]]
AS_STUDENTS = {"cohort": "student", "cohorts": "students"}


class EnrolmentRows:
    def __init__(self, table: Table, findings: Findings, leave_out: Sequence[str] = ()) -> None:
        self._table, self._header, self._findings = table, table.header, findings
        self._columns = {AS_STUDENTS.get(role, role): its for role, its in table.columns.items()}
        self._statuses = StatusFilter(leave_out)
        self._common_statuses = self._status_columns("")
        self._exams_in = cache(self._split)
        self._counts, self._lists = Counter[str](), list[str]()
        self.marks = Marks(table)
        self.left_out: set[tuple[str, str]] = set()  # each a student and an exam

    def __iter__(self) -> Iterator[EnrolmentRow]:
        columns = self._columns
        if CLASS_LISTS in columns:
            return self._column_for_each_exam()
        if "exam" not in columns:
            return self._row_for_each_student()
        if "student" not in columns or self._holds("student", are_lists_of_ids):
            return self._row_for_each_exam()
        return self._row_for_each_enrolment()

    def notes(self) -> Iterator[str]:
        yield from self._statuses.notes()
        for lacking, count in self._counts.items():
            yield f"{counted(count, 'row')} left out for having no {lacking}."
        if self._lists:
            yield f"cells such as {quoted(self._lists[0])} were read as lists of exams."
        if odd := self.marks.odd_but_counted:
            yield f"the marks {some_of(map(quoted, odd))} count as enrolled."

    def _row_for_each_enrolment(self) -> Iterator[EnrolmentRow]:
        student_in, exam_in = self.reader_of("student"), self.reader_of("exam")
        is_list, statuses = self._holds("exam", are_spaced_lists), self._common_statuses
        is_class_list, width = self._columns["exam"][0] < 0, sum(map(bool, self._header.cells))
        for line, cells in self._records(open_ended=False):
            student, key = student_in(line, cells), exam_in(line, cells)
            if is_class_list and not student.strip() and 2 * sum(map(bool, cells)) <= width:
                self._counts["student"] += 1  # such as a line to sign on
            elif statuses and not self._passes(statuses, cells):
                self.left_out.add((student, key))
            elif exams := self._exams_in(key, is_list):
                yield line, cells, student, exams
            else:
                self._table.report_missing(line, "exam", self._findings)

    def _row_for_each_student(self) -> Iterator[EnrolmentRow]:
        header, across = self._header.cells, self._columns.get("exams", ())
        is_list = sum(bool(header[place]) for place in across) < 2
        numbers = {place: stem_and_number(header[place])[1] for place in across}
        own = {place: self._status_columns(n) if n else [] for place, n in numbers.items()}
        student_in = self.reader_of("student")
        for line, cells in self._records(open_ended=bool(across)):
            student, filled = student_in(line, cells), []
            is_kept = self._passes(self._common_statuses, cells)
            for place in (place for place in across if cells[place].strip()):
                if is_kept and self._passes(own[place], cells):
                    filled.append(cells[place])
                else:
                    exams = self._exams_in(cells[place], is_list)
                    self.left_out.update((student, exam) for exam in exams)
            if is_kept:
                listed = (self._exams_in(cell, is_list) for cell in filled + cells[len(header) :])
                if exams := (*(e for its in listed for e in its), *self.marks.headers_of(cells)):
                    yield line, cells, student, exams
                else:
                    self._counts["exam"] += 1

    def _row_for_each_exam(self) -> Iterator[EnrolmentRow]:
        across = self._columns.get("students") or self._columns.get("student", ())
        values = [value for place in across for value in self._header.values(place)]
        by_spaces = "cohorts" not in self._table.columns and are_spaced_lists(values)
        exam_in = self.reader_of("exam")
        for line, cells in self._records(open_ended=bool(across)):
            filled = [cells[place] for place in across] + cells[len(self._header.cells) :]
            students = [name for cell in filled for name in split_names(cell, by_spaces=by_spaces)]
            students += self.marks.headers_of(cells)
            key = exam_in(line, cells)
            if not self._passes(self._common_statuses, cells):
                self.left_out.update((student, key) for student in students)
            elif not students:
                self._counts["student"] += 1
            elif exams := self._exams_in(key, False):
                yield from ((line, cells, student, exams) for student in students)
            else:
                self._table.report_missing(line, "exam", self._findings)

    def _column_for_each_exam(self) -> Iterator[EnrolmentRow]:
        exams = {
            n: self._exams_in(self._header.cells[n], False) for n in self._columns[CLASS_LISTS]
        }
        for line, cells in self._records(open_ended=False):
            for place in (place for place in exams if cells[place].strip()):
                if exams[place]:
                    yield line, cells, cells[place], exams[place]
                else:
                    self._findings.faults.append(
                        f"{self._table.place(line)}: column {place + 1} has a student and no exam. "
                        "Write the exam at its top."
                    )

    def _records(self, *, open_ended: bool) -> Iterator[Record]:
        records = self._table.records(self._findings, open_ended=open_ended)
        if any(HEADING in places for places in self._columns.values()):
            return (record for record in records if record[0] in self._headings)
        return records

    @cached_property
    def _headings(self) -> dict[int, str]:
        return headings_above(self._header.grid)

    def reader_of(self, role: str) -> Callable[[int, list[str]], str]:
        """Several columns, such as a subject and a number, make one name."""
        first, *more = places = self._columns[role]
        if first >= 0 and not more:
            return lambda _, cells: cells[first]
        joined = cache(_joined_name if role == "exam" else _joined_parts)
        if "student" in self._table.columns and role == "student" and self._ends_in_id(places):
            joined = cache(_joined_id)
        if min(places) >= 0:
            return lambda _, cells: joined(*map(cells.__getitem__, places))
        sheet = self._header.sheet
        names = {SHEET_NAME: code_in(sheet.title), FILE_NAME: code_in(sheet.source.stem)}

        def part(place: int, line: int, cells: list[str]) -> str:
            if place == ROW:
                return f"row {line}"
            if place == HEADING:
                return code_in(self._headings[line])
            return names[place] if place < 0 else cells[place]

        return lambda line, cells: joined(*(part(place, line, cells) for place in places))

    def _ends_in_id(self, places: Sequence[int]) -> bool:
        return any(map(has_digit, self._header.values(places[-1])))

    def _holds(self, role: str, test: Callable[[Sequence[str]], bool]) -> bool:
        place, *more = self._columns[role]
        return not (more or self._table.is_inherited) and test(self._header.values(place))

    def _split(self, cell: str, is_list: bool) -> tuple[str, ...]:
        names = split_exams(cell, is_list=is_list)
        if len(names) > 1 and not (is_list and "exams" in self._columns):
            self._lists.append(cell)
        return tuple(names)

    def _passes(self, status_columns: StatusColumns, cells: list[str]) -> bool:
        keeps = self._statuses.keeps
        return all(keeps(role, name, cells[place]) for role, name, place in status_columns)

    def _status_columns(self, number: str) -> StatusColumns:
        cells = self._header.cells
        return [
            (role, cells[place], place)
            for role in ("role", "status", WITHDRAWN)
            for place in self._columns.get(role, ())
            if "exams" not in self._columns or stem_and_number(cells[place])[1] == number
        ]


def _joined_name(*parts: str) -> str:
    """It is empty if any part is."""
    return _joined_parts(*parts) if all(map(str.strip, parts)) else ""


def _joined_id(*parts: str) -> str:
    """A class without a number in it is nobody."""
    return _joined_parts(*parts) if parts[-1].strip() else ""


def _joined_parts(*parts: str) -> str:
    return " ".join(map(identifier, parts)).strip()
