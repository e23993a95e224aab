"""Reading newer files, with an earlier problem to give what they do not."""

from collections.abc import Sequence
from dataclasses import replace

from solver.export.csv_text import Tables, csv_bytes
from solver.model.problem import Problem
from solver.read.assembly import Assembly
from solver.read.choices import HEADER, TABLE, Choice
from solver.read.options import ProblemOptions
from solver.read.recognition.known_names import KnownEnrolments
from solver.read.recognition.reading import read_sheet
from solver.read.sheets.sheet import sheets_of
from solver.read.sheets.source import Source
from solver.read.tables.cross_listings import listings_in_force
from solver.read.tables.kind import TableKind
from solver.read.tables.withdrawals import lists_withdrawals
from solver.revision import inheritance
from solver.revision.calendar_change import renewed_periods


class RevisingAssembly(Assembly):
    """With `add`, the earlier problem also gives its rows of the tables that the files have."""

    enrolments_are = "optional"

    def __init__(
        self, sources: Sequence[Source], options: ProblemOptions, earlier: Problem, *, add: bool
    ) -> None:
        super().__init__(sources, options)
        self._earlier, self._adds = earlier, add
        self._replaced: set[str] = set()
        self.known = KnownEnrolments(
            lambda: ((s.name, earlier.exams[n].name) for s in earlier.students for n in s.exams)
        )

    def read_kind(self, kind: TableKind, problem: Problem) -> Problem:
        earlier = self._earlier
        if kind.name == "enrolments":
            return self._read_enrolments(kind, problem)
        if problem.is_itc2007:  # such a file is a whole problem
            return super().read_kind(kind, problem)
        if kind.name in self._replaced:
            problem = super().read_kind(kind, problem)
            return self._with_renewed_periods(problem) if kind.name == "periods" else problem
        # These name periods, so they can be reworded only now that the periods are known.
        if kind.name == "rooms" and problem.periods:
            self._inherit(inheritance.inherited_rooms(earlier, problem))
        elif kind.name == "rules" and problem.periods:
            self._inherit(inheritance.inherited_rules(earlier, problem, self.findings))
        elif kind.name == "bookings":
            problem = replace(problem, bookings=earlier.bookings)
        elif kind.name == "together":
            problem = replace(problem, cross_listings=listings_in_force(earlier))
        return super().read_kind(kind, problem)

    def _read_enrolments(self, kind: TableKind, problem: Problem) -> Problem:
        self._replaced = self._replaced_kinds()
        if not self.benchmark_files and kind.name not in self._replaced:
            self._inherit({kind.name: (kind.header, kind.rows(self._earlier))})
        problem = super().read_kind(kind, problem)
        if not problem.is_itc2007:
            self._inherit(inheritance.inherited_details(self._earlier, problem, self._replaced))
        return problem

    def _with_renewed_periods(self, problem: Problem) -> Problem:
        if not problem.periods:
            return problem
        given = {role for table in self.inputs.tables["periods"] for role in table.columns}
        periods = renewed_periods(self._earlier.periods, problem.periods, given, add=self._adds)
        return replace(problem, periods=periods)

    def _replaced_kinds(self) -> set[str]:
        kinds = {kind for kind, its in self.inputs.tables.items() if its and kind != "settings"}
        enrolments, options = self.inputs.tables["enrolments"], self.inputs.options
        if all(lists_withdrawals(table, enrolments) for table in enrolments):
            kinds.discard("enrolments")
        if options.periods or options.first_day or options.last_day or options.times:
            kinds.add("periods")
        return kinds & {"periods"} if self._adds else kinds

    def _inherit(self, tables: Tables) -> None:
        for kind, table in tables.items():
            (sheet,) = sheets_of(Source(f"the earlier {kind}", csv_bytes(*table)), self.findings)
            reading = read_sheet(sheet, [Choice("", TABLE, kind), Choice("", HEADER, "1")])
            self.inputs.tables[kind].insert(0, replace(reading.as_table(), is_inherited=True))
