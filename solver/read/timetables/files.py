"""Choosing a timetable's reader by its file's ending."""

import os
from collections.abc import Callable
from pathlib import Path

from solver.errors import Findings, InputError, either_of
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.sheets.source import TABLE_ENDINGS, Source, read_source
from solver.read.timetables.json_file import read_json
from solver.read.timetables.placements import Placements
from solver.read.timetables.solutions import read_sln, read_sol
from solver.read.timetables.table import read_table

READERS: dict[str, Callable[[Problem, Source, Placements, Findings], None]] = {
    ".csv": read_table,
    ".xlsx": read_table,
    ".json": read_json,
    ".sol": read_sol,
    ".sln": read_sln,
}


def read_timetable(problem: Problem, path: str | os.PathLike[str]) -> Timetable:
    """Read a `.csv`, `.xlsx`, `.json`, `.sol` or `.sln` timetable, or raise `InputError`."""
    return timetable_in(problem, read_source(Path(path)))


def timetable_in(problem: Problem, source: Source) -> Timetable:
    collect(problem, source, placements := Placements(problem))
    return placements.timetable(source.name)


def collect(problem: Problem, source: Source, placements: Placements) -> None:
    read = read_table if source.ending in TABLE_ENDINGS else READERS.get(source.ending)
    if read is None:
        raise InputError(
            f"{source.name}: this is not a timetable format that can be read. "
            f"Give a {either_of(READERS)} file."
        )
    read(problem, source, placements, findings := Findings())
    findings.raise_faults()
