"""Putting a problem together from its sheets, one kind of table after another."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.limits import MOST_EXAMS, MOST_EXAMS_PER_STUDENT, MOST_STUDENTS
from solver.model.problem import Problem
from solver.read.benchmarks import itc2007
from solver.read.benchmarks.toronto import read_toronto
from solver.read.options import ProblemOptions
from solver.read.sheets.own_titles import GUIDE_TITLE, is_own_timetable
from solver.read.sheets.sheet import Sheet, sheets_of
from solver.read.sheets.source import TORONTO_PARTNERS, Source, unpack_zips
from solver.read.sheets.workbook import check_unpacked_size
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.recognition import EnrolmentsAre, Reading, recognise
from solver.read.tables.registry import READING_ORDER

BENCHMARK_ENDINGS = (*TORONTO_PARTNERS, itc2007.ENDING)


class Assembly:
    """One reading of a problem's files. What it has found stays, even if `problem` fails."""

    enrolments_are: EnrolmentsAre = "needed"

    def __init__(self, sources: Sequence[Source], options: ProblemOptions) -> None:
        self._sources, self.inputs = sources, Inputs(options)
        self.findings = self.inputs.findings
        self.readings: list[Reading] = []
        self.benchmark_files: list[Source] = []
        self._main_file = ""  # the one with the enrolments

    def problem(self, *, need_periods: bool) -> Problem:
        findings = self.findings
        with findings.at(""):
            problem = self._read(need_periods)
        findings.raise_faults()
        notes = shared_sitting_notes(problem)
        return replace(
            problem,
            warnings=(*findings.warnings, *notes),
            rule_warnings=(*problem.rule_warnings, *notes),
        )

    def read_kind(self, kind: TableKind, problem: Problem) -> Problem:
        """The problem with the tables of one kind. A revision steps in here."""
        if kind.name != "enrolments":
            return kind.read(problem, self.inputs)
        problem = self._read_benchmark_file() or kind.read(problem, self.inputs)
        _check_sizes(problem, self._main_file, self.findings)
        return problem

    def _read(self, need_periods: bool) -> Problem:
        findings, problem = self.findings, Problem((), ())
        self._recognise(unpack_zips(self._sources))
        if findings.faults and not self.inputs.tables["enrolments"]:
            findings.raise_faults()
        for kind in READING_ORDER.values():
            # Asked as late as can be, since any fault before may be the real cause.
            if kind.name == "rules" and need_periods and not (problem.periods or findings.faults):
                findings.faults.append(
                    f"{self._main_file} does not say how many periods there are. Give the number "
                    "of periods (--periods N), the dates, or a periods table with date, start and "
                    "duration."
                )
            problem = self.read_kind(kind, problem)
        is_one_file = len(self._sources) == 1
        return replace(
            problem, name=self._sources[0].stem if is_one_file else Path(self._main_file).stem
        )

    def _recognise(self, files: Sequence[Source]) -> None:
        check_unpacked_size(files)
        self.benchmark_files = [file for file in files if file.ending in BENCHMARK_ENDINGS]
        findings, tables = self.findings, self.inputs.tables
        sheets = self._sheets([file for file in files if file.ending not in BENCHMARK_ENDINGS])
        enrolments = "elsewhere" if self.benchmark_files else self.enrolments_are
        self.readings = recognise(
            sheets, self.inputs.options.choices, findings, enrolments=enrolments
        )
        for table in filter(None, (reading.table for reading in self.readings)):
            # A template's sheets that were left empty are no tables.
            if table.header.sample or not table.header.sheet.may_be_stray:
                tables[table.layout.name].append(table)
            if table.unused and table.layout.name != "rules":
                unused = some_of((quoted(table.header.cells[n]) for n in table.unused), most=10)
                findings.warnings.append(f"{table.name}: columns not used or stored: {unused}.")
        for kind, its in tables.items():
            if len(its) > 1:
                findings.warnings.append(f"{some_of(t.name for t in its)} were joined as {kind}.")

    def _sheets(self, files: Sequence[Source]) -> list[Sheet]:
        findings, sheets = self.findings, list[Sheet]()
        for file in files:
            with findings.at(""):
                found = sheets_of(file, findings, self.inputs.options.encoding)
                if is_own_timetable([sheet.title for sheet in found]):
                    findings.warnings.append(f"{file.name} was skipped: it is a timetable.")
                else:
                    sheets += (sheet for sheet in found if sheet.title != GUIDE_TITLE)
        return sheets

    def _read_benchmark_file(self) -> Problem | None:
        """None if the enrolments are in tables. They must be in exactly one place."""
        stus, crss, itcs = (
            [file for file in self.benchmark_files if file.ending == ending]
            for ending in (".stu", ".crs", itc2007.ENDING)
        )
        tables = self.inputs.tables["enrolments"]
        holders = [each.name for each in (*stus, *itcs)] + [table.name for table in tables[:1]]
        if len(holders) > 1 or len(crss) > 1:
            rivals = holders if len(holders) > 1 else [crs.name for crs in crss]
            raise InputError(f"{some_of(rivals)} belong to different problems. Give one at a time.")
        if itcs:
            if own := self.inputs.tables["periods"] + self.inputs.tables["rooms"]:
                raise InputError(
                    f"{itcs[0].name} has its own periods and rooms. Leave out {own[0].name}."
                )
            self._main_file = itcs[0].name
            return itc2007.read_itc2007(itcs[0], self.findings)
        if stus:
            self._main_file = stus[0].name
            return read_toronto(stus[0], crss[0] if crss else None, self.findings)
        if crss:
            raise InputError(f"{crss[0].name} came without its .stu file. Add {crss[0].stem}.stu.")
        if not tables:
            given = some_of(source.name for source in unpack_zips(self._sources))
            raise InputError(
                f"{f'{given}: no' if given else 'No'} enrolments were found. Give a table with the "
                'header "student,exam", or choose its columns (--column student=HEADER).'
            )
        self._main_file = tables[0].header.sheet.source.name
        return None


def shared_sitting_notes(problem: Problem) -> list[str]:
    leaders, exams = problem.leaders, problem.exams
    if len(set(leaders)) == len(leaders):
        return []
    doubled = [s for s in problem.students if len({leaders[e] for e in s.exams}) < len(s.exams)]
    if not doubled:
        return []
    its_leaders = [leaders[exam] for exam in doubled[0].exams]
    codes = (exams[e].name for e in doubled[0].exams if its_leaders.count(leaders[e]) > 1)
    return [
        f"{counted(len(doubled), 'student')} on several codes that sit together "
        f"will sit once and count once: {doubled[0].name}, for one, takes {some_of(codes)}."
    ]


def _check_sizes(problem: Problem, file: str, findings: Findings) -> None:
    if not problem.students:
        findings.raise_faults()
        raise InputError(f"{file}: there are no enrolments. Add who takes which exam.")
    if len(problem.exams) > MOST_EXAMS or len(problem.students) > MOST_STUDENTS:
        raise InputError(
            f"{file}: {len(problem.exams):,} exams and {len(problem.students):,} students are "
            f"over the limits of {MOST_EXAMS:,} and {MOST_STUDENTS:,}. Check the columns' headers."
        )
    busiest = max(problem.students, key=lambda student: len(student.exams))
    if len(busiest.exams) > MOST_EXAMS_PER_STUDENT:
        raise InputError(
            f"{file}: student {quoted(busiest.name)} has {len(busiest.exams):,} exams, over the "
            f"limit of {MOST_EXAMS_PER_STUDENT}. Check that students and exams are not swapped."
        )
