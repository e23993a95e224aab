"""Choosing a timetable's format by its file's ending."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from solver.errors import Findings, InputError
from solver.export.timetable_ics import ics_hindrance, write_ics
from solver.export.timetable_json import read_json, write_json
from solver.export.timetable_sln import read_sln, sln_hindrance, write_sln
from solver.export.timetable_sol import read_sol, write_sol
from solver.export.timetable_xlsx import write_xlsx
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.sheets.source import TABLE_ENDINGS, Source, read_source
from solver.read.timetables.placements import Placements
from solver.read.timetables.table import read_table, write_csv

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class TimetableFormat:
    media_type: str
    read: Callable[[Problem, Source, Placements, Findings], None] | None
    write: Callable[[Problem, Timetable], bytes]
    hindrance: Callable[[Problem], str] = lambda _: ""  # why a problem cannot be written so


def _write_pdf(problem: Problem, timetable: Timetable) -> bytes:
    # Its library takes half a second to load.
    from solver.export.timetable_pdf import write_pdf

    return write_pdf(problem, timetable)


FORMATS = {
    ".csv": TimetableFormat("text/csv", read_table, write_csv),
    ".xlsx": TimetableFormat(XLSX_TYPE, read_table, write_xlsx),
    ".pdf": TimetableFormat("application/pdf", None, _write_pdf),
    ".ics": TimetableFormat("text/calendar", None, write_ics, ics_hindrance),
    ".json": TimetableFormat("application/json", read_json, write_json),
    ".sol": TimetableFormat("text/plain", read_sol, write_sol),
    ".sln": TimetableFormat("text/plain", read_sln, write_sln, sln_hindrance),
}


def timetable_format(
    name: str | os.PathLike[str], problem: Problem | None = None
) -> TimetableFormat:
    """Checked against the problem, if that is given."""
    path = Path(name)
    if (form := FORMATS.get(path.suffix.lower())) is None:
        raise InputError(
            f"{path.name}: this is not a timetable format. End the name in {', '.join(FORMATS)}."
        )
    if problem and (hindrance := form.hindrance(problem)):
        raise InputError(f"{path.name}: {hindrance}")
    return form


def read_timetable(problem: Problem, path: str | os.PathLike[str]) -> Timetable:
    """Read a `.csv`, `.xlsx`, `.json`, `.sol` or `.sln` timetable, or raise `InputError`."""
    return timetable_in(problem, read_source(Path(path)))


def timetable_in(problem: Problem, source: Source) -> Timetable:
    collect(problem, source, placements := Placements(problem))
    return placements.timetable(source.name)


def collect(problem: Problem, source: Source, placements: Placements) -> None:
    is_table = source.ending in TABLE_ENDINGS
    if (read := read_table if is_table else timetable_format(source.name).read) is None:
        raise InputError(f"{source.name}: this format is only written. Give the CSV or xlsx.")
    read(problem, source, placements, findings := Findings())
    findings.raise_faults()


def write_timetable(problem: Problem, timetable: Timetable, path: str | os.PathLike[str]) -> None:
    """Write a timetable in the format that the path's ending names."""
    Path(path).write_bytes(timetable_format(path, problem).write(problem, timetable))
