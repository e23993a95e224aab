"""Putting a problem together from its sheets, one kind of table after another."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.limits import MOST_EXAMS, MOST_EXAMS_PER_STUDENT, MOST_STUDENTS
from solver.model.problem import Problem
from solver.read.benchmarks import itc2007
from solver.read.benchmarks.toronto import read_toronto
from solver.read.choices import Choice
from solver.read.options import OFFICE, ProblemOptions
from solver.read.preset import with_preset_wishes
from solver.read.recognition.known_names import KnownEnrolments
from solver.read.recognition.needs import EnrolmentsAre, Needs
from solver.read.recognition.reading import Reading
from solver.read.recognition.recognise import recognise
from solver.read.recognition.scoping import Remembered, answers_to_remember
from solver.read.sheets.own_titles import GUIDE_TITLE, is_own_timetable
from solver.read.sheets.sheet import Sheet, sheets_of
from solver.read.sheets.source import TORONTO_PARTNERS, Source, unpack_zips
from solver.read.sheets.workbook import check_unpacked_size
from solver.read.tables.closed_rows import closed_row_notes
from solver.read.tables.doubtful_values import questions_about_values
from solver.read.tables.group_rooms import roomless_group_notes
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.registry import READING_ORDER, TABLE_KINDS
from solver.read.tables.withdrawals import lists_withdrawals
from solver.read.trials import with_tried_answers

BENCHMARK_ENDINGS = (*TORONTO_PARTNERS, itc2007.ENDING)


class Assembly:
    """One reading of a problem's files. What it has found stays, even if `problem` fails."""

    enrolments_are: EnrolmentsAre = "needed"

    def __init__(self, sources: Sequence[Source], options: ProblemOptions) -> None:
        self._sources, self.known = sources, KnownEnrolments()
        self._sheets: list[Sheet] | None = None  # kept for the trials of answers
        self._file_faults: list[str] = []
        self._begin(options)

    def _begin(self, options: ProblemOptions) -> None:
        self.inputs = Inputs(options)
        self.findings = self.inputs.findings
        self.readings: list[Reading] = []
        self.benchmark_files: list[Source] = []
        self._main_file = ""  # the one with the enrolments

    @property
    def answers(self) -> Remembered:
        """What to remember for the next files of the same shapes."""
        options = self.inputs.options
        return {**options.remembered, **answers_to_remember(self.readings, options.choices)}

    def problem(self, *, need_periods: bool) -> Problem:
        findings = self.findings
        with findings.at(""):
            problem = self._read(need_periods)
        if findings.questions and not self._file_faults:
            raise with_tried_answers(findings.questions, self._with_more_choices)
        findings.raise_faults()
        notes = notes_under_rules(problem)
        return replace(
            problem,
            warnings=(*findings.warnings, *notes),
            rule_warnings=(*problem.rule_warnings, *notes),
        )

    def _with_more_choices(self, choices: Sequence[Choice]) -> tuple[Problem | None, Findings]:
        trial, options, problem = copy(self), self.inputs.options, None
        trial._begin(replace(options, choices=(*options.choices, *choices)))
        with trial.findings.at(""):
            problem = trial._read(need_periods=False)
        return None if trial.findings.faults else problem, trial.findings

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
        if findings.questions or (findings.faults and not self.inputs.tables["enrolments"]):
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
        if self.inputs.options.preset == OFFICE and not (problem.is_itc2007 or findings.faults):
            problem = with_preset_wishes(problem)
        is_one_file = len(self._sources) == 1
        return replace(
            problem, name=self._sources[0].stem if is_one_file else Path(self._main_file).stem
        )

    def _recognise(self, files: Sequence[Source]) -> None:
        check_unpacked_size(files)
        self.benchmark_files = [file for file in files if file.ending in BENCHMARK_ENDINGS]
        findings, tables = self.findings, self.inputs.tables
        if self._sheets is None:
            self._sheets = self._open(
                file for file in files if file.ending not in BENCHMARK_ENDINGS
            )
            self._file_faults = list(findings.faults)
        options = self.inputs.options
        enrolments = "elsewhere" if self.benchmark_files else self.enrolments_are
        needs = Needs(enrolments, not options.give_periods, self.known)
        self.readings = recognise(
            self._sheets, options.choices, findings, needs, options.remembered
        )
        names_with = defaultdict[str, list[str]](list)  # by their unused columns
        for table in filter(None, (reading.table for reading in self.readings)):
            # A template's sheets that were left empty are no tables.
            if table.header.sample or not table.header.sheet.may_be_stray:
                tables[TABLE_KINDS[table.layout.name].read_among or table.layout.name].append(table)
            for question in questions_about_values(table):
                findings.ask(question)
            findings.warnings += closed_row_notes(table)
            if table.unused and table.header.sample and table.layout.name != "rules":
                unused = some_of((quoted(table.header.cells[n]) for n in table.unused), most=10)
                names_with[unused].append(table.name)
        findings.warnings += [
            f"{some_of(names, 3)}: columns not used or stored: {unused}."
            for unused, names in names_with.items()
        ]
        for kind, its in tables.items():
            joined = [t.name for t in its if kind != "enrolments" or not lists_withdrawals(t, its)]
            if len(joined) > 1:
                findings.warnings.append(f"{some_of(joined)} were joined as {kind}.")

    def _open(self, files: Iterable[Source]) -> list[Sheet]:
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


def notes_under_rules(problem: Problem) -> list[str]:
    """The warnings that other rules could end."""
    return [*_shared_sitting_notes(problem), *roomless_group_notes(problem)]


def _shared_sitting_notes(problem: Problem) -> list[str]:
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
