"""Choosing a timetable's format by its file's ending."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from solver.errors import InputError
from solver.formats.source import Source, read_source
from solver.formats.timetable_csv import read_table, write_csv
from solver.formats.timetable_ics import write_ics
from solver.formats.timetable_json import read_json, write_json
from solver.formats.timetable_sol import read_sol, write_sol
from solver.formats.timetable_xlsx import write_xlsx
from solver.model.problem import Problem
from solver.model.timetable import Timetable

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class TimetableFormat:
    media_type: str
    read: Callable[[Problem, Source], Timetable] | None
    write: Callable[[Problem, Timetable], bytes]
    needs_dates: bool = False


def _write_pdf(problem: Problem, timetable: Timetable) -> bytes:
    # Its library takes half a second to load.
    from solver.formats.timetable_pdf import write_pdf

    return write_pdf(problem, timetable)


FORMATS = {
    ".csv": TimetableFormat("text/csv", read_table, write_csv),
    ".xlsx": TimetableFormat(XLSX_TYPE, read_table, write_xlsx),
    ".pdf": TimetableFormat("application/pdf", None, _write_pdf),
    ".ics": TimetableFormat("text/calendar", None, write_ics, needs_dates=True),
    ".json": TimetableFormat("application/json", read_json, write_json),
    ".sol": TimetableFormat("text/plain", read_sol, write_sol),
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
    if form.needs_dates and problem and problem.periods[0].start is None:
        raise InputError(
            f"{path.name}: a calendar needs dates, and the periods have none. "
            "Give the dates, or choose another format."
        )
    return form


def read_timetable(problem: Problem, path: str | os.PathLike[str]) -> Timetable:
    """Read a `.csv`, `.xlsx`, `.json` or `.sol` timetable. Raises `InputError` for bad input."""
    if (read := timetable_format(path).read) is None:
        raise InputError(f"{Path(path).name}: this format is only written. Give the CSV or xlsx.")
    return read(problem, read_source(Path(path)))


def write_timetable(problem: Problem, timetable: Timetable, path: str | os.PathLike[str]) -> None:
    """Write a timetable in the format that the path's ending names."""
    Path(path).write_bytes(timetable_format(path, problem).write(problem, timetable))
