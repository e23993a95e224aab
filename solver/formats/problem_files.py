"""Putting a problem together from its files and options."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from solver.errors import Findings, InputError, quoted, some_of
from solver.formats.options import ProblemOptions
from solver.formats.source import TORONTO_PARTNERS, Source, gather_sources, unpack_zips
from solver.formats.table import Table
from solver.formats.tables.enrolments import read_enrolments
from solver.formats.tables.exams import read_exams
from solver.formats.tables.periods import read_periods
from solver.formats.tables.recognition import recognise_tables
from solver.formats.tables.rooms import read_rooms
from solver.formats.tables.rules import read_rules
from solver.formats.tables.students import read_students
from solver.formats.toronto import read_toronto
from solver.limits import MOST_EXAMS, MOST_EXAMS_PER_STUDENT, MOST_STUDENTS
from solver.model.problem import Problem


def read_problem(
    *paths: str | os.PathLike[str],
    periods: int | str | None = None,
    week: Sequence[int] | str | None = None,
    seats: int | str | None = None,
    spread: str | None = None,
    weights: Mapping[str, int] | str | None = None,
    need_periods: bool = True,
    ample_periods: bool = False,
) -> Problem:
    """Read a problem from files, folders or zips. Raises `InputError` for bad input.

    With `ample_periods`, a problem that does not say how many it has gets as many as can be.
    """
    options = ProblemOptions.parse(periods, week, seats, spread, weights)
    options = replace(options, ample_periods=ample_periods)
    problem = assemble_problem(gather_sources(map(Path, paths)), options, need_periods=need_periods)
    return replace(problem, name=Path(paths[0]).resolve().stem) if len(paths) == 1 else problem


def assemble_problem(
    sources: Sequence[Source], options: ProblemOptions, *, need_periods: bool = True
) -> Problem:
    findings = Findings()
    files = unpack_zips(sources)
    tables = recognise_tables((s for s in files if s.ending not in TORONTO_PARTNERS), findings)
    problem, main_file = _read_who_takes_what(files, tables, findings)
    _check_sizes(problem, main_file, findings)
    problem = _add_details(problem, tables, findings)
    listed = read_periods(tables["periods"], findings) if "periods" in tables else ()
    # Rules name exams and periods, so faults in those would come back as false faults in rules.
    findings.raise_faults()

    periods = options.make_periods(listed)
    if need_periods and not periods:
        raise InputError(
            f"{main_file} does not say how many periods there are. Give the number of periods "
            "(--periods N), or add a periods table with date, start and duration."
        )
    problem = replace(problem, periods=periods, weights=options.make_weights(periods))
    rules = read_rules(tables["rules"], problem, findings) if "rules" in tables else ()
    findings.raise_faults()
    name = sources[0].stem if len(sources) == 1 else Path(main_file).stem
    return replace(problem, rules=rules, name=name, warnings=tuple(findings.warnings))


def _read_who_takes_what(
    files: Sequence[Source], tables: Mapping[str, Table], findings: Findings
) -> tuple[Problem, str]:
    stus = [source for source in files if source.ending == ".stu"]
    crss = [source for source in files if source.ending == ".crs"]
    table = tables.get("enrolments")
    holders = [stu.name for stu in stus] + ([table.name] if table else [])
    if len(holders) > 1 or len(crss) > 1:
        rivals = holders if len(holders) > 1 else [crs.name for crs in crss]
        raise InputError(f"{some_of(rivals)} belong to different problems. Give one at a time.")
    if stus:
        return read_toronto(stus[0], crss[0] if crss else None, findings), stus[0].name
    if crss:
        raise InputError(f"{crss[0].name} came without its .stu file. Add {crss[0].stem}.stu.")
    if table is None:
        given = some_of(source.name for source in files)
        raise InputError(
            f"{f'{given}: no' if given else 'No'} enrolments were found. "
            'Give a CSV file with the header "student,exam", or Toronto .stu and .crs files.'
        )
    return read_enrolments(table, findings), table.name


def _add_details(problem: Problem, tables: Mapping[str, Table], findings: Findings) -> Problem:
    if table := tables.get("exams"):
        problem = replace(problem, exams=read_exams(table, problem.exams, findings))
    if table := tables.get("students"):
        problem = replace(problem, students=read_students(table, problem.students, findings))
    if table := tables.get("rooms"):
        problem = replace(problem, rooms=read_rooms(table, findings))
    return problem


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
