"""Putting a problem together from its files and options."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.export.csv_text import Tables, csv_bytes
from solver.export.template import GUIDE_TITLE
from solver.export.timetable_xlsx import SHEET_TITLES
from solver.limits import MOST_EXAMS, MOST_EXAMS_PER_STUDENT, MOST_STUDENTS
from solver.model.problem import Problem
from solver.read.benchmarks import itc2007
from solver.read.benchmarks.toronto import read_toronto
from solver.read.choices import TABLE, Choice
from solver.read.options import ProblemOptions
from solver.read.sheets.sheet import Sheet, sheets_of
from solver.read.sheets.source import TORONTO_PARTNERS, Source, gather_sources, unpack_zips
from solver.read.sheets.workbook import check_unpacked_size
from solver.read.tables.cross_listings import listings_in_force, read_cross_listings, together_rules
from solver.read.tables.enrolments import dropped_enrolments, read_enrolments
from solver.read.tables.exams import read_exams
from solver.read.tables.periods import read_periods
from solver.read.tables.recognition import Reading, recognise
from solver.read.tables.rooms import read_rooms
from solver.read.tables.rules import read_rules, rule_rows
from solver.read.tables.settings import read_settings
from solver.read.tables.students import read_students
from solver.read.tables.table import Table
from solver.revision import inheritance
from solver.revision.calendar_change import renewed_periods

SHARED_SITTINGS = "will sit once and count once"
BENCHMARK_ENDINGS = (*TORONTO_PARTNERS, itc2007.ENDING)


def read_problem(
    *paths: str | os.PathLike[str],
    need_periods: bool = True,
    ample_periods: bool = False,
    **options: Any,
) -> Problem:
    """Read a problem from files, folders or zips. Raises `InputError` for bad input.

    With `ample_periods`, a problem that does not say how many it has gets as many as can be.
    """
    parsed = replace(ProblemOptions.parse(**options), ample_periods=ample_periods)
    problem = assemble_problem(gather_sources(map(Path, paths)), parsed, need_periods=need_periods)
    return replace(problem, name=Path(paths[0]).resolve().stem) if len(paths) == 1 else problem


def assemble_problem(
    sources: Sequence[Source], options: ProblemOptions, *, need_periods: bool = True
) -> Problem:
    return Assembly(sources, options).problem(need_periods=need_periods)


class Assembly:
    """One reading of a problem's files. What it has found stays, even if `problem` fails.

    An `earlier` problem gives what the files do not, and with `add` what they give too.
    """

    def __init__(
        self,
        sources: Sequence[Source],
        options: ProblemOptions,
        earlier: Problem | None = None,
        *,
        add: bool = False,
    ) -> None:
        self._sources, self._options, self._earlier, self._adds = sources, options, earlier, add
        self.findings = Findings()
        self.readings: list[Reading] = []
        self._tables: defaultdict[str, list[Table]] = defaultdict(list)

    def problem(self, *, need_periods: bool) -> Problem:
        findings = self.findings
        with findings.at(""):
            problem = self._read(need_periods)
        findings.raise_faults()
        return replace(problem, warnings=(*findings.warnings, *shared_sitting_notes(problem)))

    def _read(self, need_periods: bool) -> Problem:
        findings, tables, files = self.findings, self._tables, unpack_zips(self._sources)
        self._recognise(files)
        if findings.faults and not tables["enrolments"]:
            findings.raise_faults()
        earlier, has_own = self._earlier, any(file.ending in BENCHMARK_ENDINGS for file in files)
        replaced = self._replaced_kinds()
        if earlier and not has_own and "enrolments" not in replaced:
            dropped = dropped_enrolments(tables["enrolments"], self._options.leave_out)
            self._inherit(inheritance.inherited_enrolments(earlier, dropped))
        problem, main_file = self._read_who_takes_what(files)
        _check_sizes(problem, main_file, findings)
        if earlier := None if problem.is_itc2007 else earlier:
            self._inherit(inheritance.inherited_details(earlier, problem, replaced))
        if tables["exams"]:
            problem = replace(problem, exams=read_exams(tables["exams"], problem.exams, findings))
        if its := tables["students"]:
            everyone, count = read_students(its, problem.students, findings), len(problem.students)
            problem = replace(problem, students=everyone[:count], unenrolled=everyone[count:])
        problem = self._with_periods(problem)
        if earlier and problem.periods and "periods" in replaced:
            given = {role for table in tables["periods"] for role in table.columns}
            periods = renewed_periods(earlier.periods, problem.periods, given, add=self._adds)
            problem = replace(problem, periods=periods)
        if earlier and problem.periods and "rooms" not in replaced:
            self._inherit(inheritance.inherited_rooms(earlier, problem))
        if tables["rooms"]:
            problem = replace(problem, rooms=read_rooms(tables["rooms"], problem, findings))
            findings.raise_faults()  # or the rules would lack those rooms
        if need_periods and not (problem.periods or findings.faults):
            findings.faults.append(
                f"{main_file} does not say how many periods there are. Give the number of periods "
                "(--periods N), the dates, or a periods table with date, start and duration."
            )
        elif tables["rules"] and not problem.periods:
            findings.warnings.append("The rules' times were not checked, for want of periods.")
        if earlier and problem.periods and "rules" not in replaced:
            self._inherit(inheritance.inherited_rules(earlier, problem, findings))
        rules = problem.rules + read_rules(rule_rows(tables["rules"], findings), problem, findings)
        listings = read_cross_listings(tables["together"], problem, findings)
        if earlier and "together" not in replaced:
            listings = (*listings_in_force(earlier), *listings)
        rules += together_rules(listings, problem)
        name = self._sources[0].stem if len(self._sources) == 1 else Path(main_file).stem
        return replace(problem, rules=rules, name=name, cross_listings=listings)

    def _recognise(self, files: Sequence[Source]) -> None:
        check_unpacked_size(files)
        findings, sheets = self.findings, list[Sheet]()
        others = [file for file in files if file.ending not in BENCHMARK_ENDINGS]
        for file in others:
            with findings.at(""):
                found = sheets_of(file, findings, self._options.encoding)
                if tuple(sheet.title for sheet in found[:2]) != SHEET_TITLES[:2]:
                    sheets += (sheet for sheet in found if sheet.title != GUIDE_TITLE)
                else:
                    findings.warnings.append(f"{file.name} was skipped: it is a timetable.")
        self.readings = recognise(
            sheets,
            self._options.choices,
            findings,
            enrolments="elsewhere"
            if others != files
            else "optional"
            if self._earlier
            else "needed",
        )
        for table in filter(None, (reading.table for reading in self.readings)):
            # A template's sheets that were left empty are no tables.
            if table.header.sample or not table.header.sheet.may_be_stray:
                self._tables[table.layout.name].append(table)
            if table.unused and table.layout.name != "rules":
                unused = some_of((quoted(table.header.cells[n]) for n in table.unused), most=10)
                findings.warnings.append(f"{table.name}: columns not used or stored: {unused}.")
        for kind, its in self._tables.items():
            if len(its) > 1:
                findings.warnings.append(f"{some_of(t.name for t in its)} were joined as {kind}.")

    def _replaced_kinds(self) -> set[str]:
        kinds = {kind for kind, its in self._tables.items() if its and kind != "settings"}
        options = self._options
        if options.periods or options.first_day or options.last_day or options.times:
            kinds.add("periods")
        return kinds & {"periods"} if self._adds else kinds

    def _inherit(self, tables: Tables) -> None:
        for kind, table in tables.items():
            sheets = sheets_of(Source(f"the earlier {kind}", csv_bytes(*table)), self.findings)
            choice = Choice("", TABLE, kind)
            (reading,) = recognise(sheets, [choice], self.findings, enrolments="elsewhere")
            if reading.table:
                self._tables[kind].insert(0, replace(reading.table, is_inherited=True))

    def _read_who_takes_what(self, files: Sequence[Source]) -> tuple[Problem, str]:
        stus = [source for source in files if source.ending == ".stu"]
        crss = [source for source in files if source.ending == ".crs"]
        tables = self._tables["enrolments"]
        itcs = [source for source in files if source.ending == itc2007.ENDING]
        holders = [each.name for each in (*stus, *itcs)] + [table.name for table in tables[:1]]
        if len(holders) > 1 or len(crss) > 1:
            rivals = holders if len(holders) > 1 else [crs.name for crs in crss]
            raise InputError(f"{some_of(rivals)} belong to different problems. Give one at a time.")
        if itcs:
            if own := self._tables["periods"] + self._tables["rooms"]:
                raise InputError(
                    f"{itcs[0].name} has its own periods and rooms. Leave out {own[0].name}."
                )
            return itc2007.read_itc2007(itcs[0], self.findings), itcs[0].name
        if stus:
            return read_toronto(stus[0], crss[0] if crss else None, self.findings), stus[0].name
        if crss:
            raise InputError(f"{crss[0].name} came without its .stu file. Add {crss[0].stem}.stu.")
        if not tables:
            given = some_of(source.name for source in files)
            raise InputError(
                f"{f'{given}: no' if given else 'No'} enrolments were found. Give a table with the "
                'header "student,exam", or choose its columns (--column student=HEADER).'
            )
        problem = read_enrolments(tables, self.findings, self._options.leave_out)
        return problem, tables[0].header.sheet.source.name

    def _with_periods(self, problem: Problem) -> Problem:
        """With none if they have faults, which would come back as false faults in the rules."""
        findings, earlier_faults = self.findings, len(self.findings.faults)
        options = self._options.over(read_settings(self._tables["settings"], findings))
        with findings.at(""):
            listed = read_periods(self._tables["periods"], findings, options.date_order)
            if len(findings.faults) == earlier_faults:
                periods, zone = (
                    options.make_periods(listed or problem.periods),
                    options.time_zone or "",
                )
                weights = options.make_weights(
                    periods, problem.weights if problem.is_itc2007 else None
                )
                return replace(problem, periods=periods, weights=weights, time_zone=zone)
        return problem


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
        f"{SHARED_SITTINGS}: {doubled[0].name}, for one, takes {some_of(codes)}."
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
