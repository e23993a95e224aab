"""The students who stand for cohorts: as many as each one's head count, or else one."""

from collections.abc import Iterable, Iterator, Sequence

from solver.errors import Findings, InputError, counted, some_of
from solver.limits import MOST_STUDENTS
from solver.read.cells.names import Names
from solver.read.cells.values import identifier, whole_number
from solver.read.tables.enrolment_columns import SHAPES
from solver.read.tables.enrolment_rows import EnrolmentRow, EnrolmentRows
from solver.read.tables.table import Table


class CohortMembers:
    def __init__(self, tables: Sequence[Table], findings: Findings) -> None:
        self._findings, self._cohorts = findings, Names("cohort")
        self._sizes: dict[int, int] = {}
        self._uncounted: dict[str, None] = {}
        self.cohort_of: dict[str, str] = {}  # by a member's name
        self.tables_of_sizes = [table for table in tables if not table.columns.keys() & {*SHAPES}]
        for table in (table for table in tables if {"cohort", "size"} <= table.columns.keys()):
            self._read_sizes(table)
        if (total := sum(self._sizes.values())) > MOST_STUDENTS:
            raise InputError(
                f"{tables[0].name}: the cohorts have {total:,} students, over the limit of "
                f"{MOST_STUDENTS:,}. Check which column has their sizes."
            )

    def unfolded(self, table: Table, rows: Iterable[EnrolmentRow]) -> Iterator[EnrolmentRow]:
        """A row with a smaller count than its cohort's is taken by its first members."""
        for line, cells, written, exams in rows:
            if not (name := identifier(written)):
                table.report_missing(line, "cohort", self._findings)
                continue
            name = self._cohorts.spellings[cohort := self._cohorts.add(name)]
            if cohort in self._sizes:
                own = self._size_in(table, line, cells, Findings())
                count = self._sizes[cohort] if own is None else own
                members = [f"{name} #{number}" for number in range(1, count + 1)]
            else:
                members, self._uncounted[name] = [name], None
            self.cohort_of |= dict.fromkeys(members, name)
            yield from ((line, cells, member, exams) for member in members)

    def notes(self) -> list[str]:
        if not self._uncounted:
            return []
        return [
            f"{counted(len(self._uncounted), 'cohort')} of unknown size counted as one student "
            f"each: {some_of(self._uncounted)}. Seats need their sizes, in a cohorts table."
        ]

    def _read_sizes(self, table: Table) -> None:
        name_in = EnrolmentRows(table, self._findings).reader_of("student")
        for line, cells in table.records(Findings(), open_ended=True):
            size = self._size_in(table, line, cells, self._findings)
            if size is not None and (name := identifier(name_in(line, cells))):
                cohort = self._cohorts.add(name)
                self._sizes[cohort] = max(size, self._sizes.get(cohort, 0))

    def _size_in(self, table: Table, line: int, cells: list[str], findings: Findings) -> int | None:
        if {"cohort", "size"} <= table.columns.keys() and (text := table.cell("size", cells)):
            with findings.at(table.place(line)):
                return whole_number(text, "the size", 0, MOST_STUDENTS)
        return None
