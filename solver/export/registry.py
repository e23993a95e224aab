"""Every format that a timetable is written in. Commands, links and the API go by these lists."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from solver.errors import InputError, either_of
from solver.export import door_lists
from solver.export.timetable_csv import write_csv
from solver.export.timetable_ics import MEDIA_TYPE, ics_hindrance, write_ics
from solver.export.timetable_json import write_json
from solver.export.timetable_sln import sln_hindrance, write_sln
from solver.export.timetable_sol import write_sol
from solver.export.timetable_xlsx import write_xlsx
from solver.export.workbook import XLSX_TYPE
from solver.model.checks import check_timetable
from solver.model.problem import Problem
from solver.model.timetable import Timetable

FileName = str | os.PathLike[str]


@dataclass(frozen=True)
class Format:
    label: str
    media_type: str
    write: Callable[[Problem, Timetable], bytes]
    hindrance: Callable[[Problem], str] = lambda _: ""  # why a problem cannot be written so
    # Of a format that is printed: the same, with a line on each page that says which timetable.
    write_stamped: Callable[[Problem, Timetable, str], bytes] | None = None
    is_quick: bool = False  # it lists no students, so a server writes it at once


# The PDF library takes half a second to load, so these two import it only when they are used.
def _write_pdf(problem: Problem, timetable: Timetable, stamp: str = "") -> bytes:
    from solver.export.timetable_pdf import write_pdf

    return write_pdf(problem, timetable, stamp)


def _write_doors_pdf(problem: Problem, timetable: Timetable, stamp: str = "") -> bytes:
    from solver.export.door_lists_pdf import write_pdf

    return write_pdf(problem, timetable, stamp)


TIMETABLE_FORMATS = {
    ".csv": Format("CSV", "text/csv", write_csv, is_quick=True),
    ".xlsx": Format("Excel workbook", XLSX_TYPE, write_xlsx, write_stamped=write_xlsx),
    ".pdf": Format("PDF to print", "application/pdf", _write_pdf, write_stamped=_write_pdf),
    ".ics": Format("iCalendar", MEDIA_TYPE, write_ics, ics_hindrance, is_quick=True),
    ".json": Format("JSON", "application/json", write_json),
    ".sol": Format("Toronto .sol", "text/plain", write_sol, is_quick=True),
    ".sln": Format("ITC2007 .sln", "text/plain", write_sln, sln_hindrance, is_quick=True),
}
DOOR_LIST_FORMATS = {
    ".pdf": Format(
        "All door lists (PDF)",
        "application/pdf",
        _write_doors_pdf,
        door_lists.hindrance,
        write_stamped=_write_doors_pdf,
    ),
    ".csv": Format("With extra time (CSV)", "text/csv", door_lists.write_csv, door_lists.hindrance),
}


def timetable_format(name: FileName, problem: Problem | None = None) -> Format:
    """By the name's ending, and checked against the problem if that is given."""
    return _chosen(TIMETABLE_FORMATS, "this is not a timetable format", name, problem)


def door_list_format(name: FileName, problem: Problem) -> Format:
    return _chosen(DOOR_LIST_FORMATS, "door lists are not written in this format", name, problem)


def write_timetable(problem: Problem, timetable: Timetable, path: str | os.PathLike[str]) -> None:
    """Write a timetable in the format that the path's ending names."""
    check_timetable(problem, timetable)
    Path(path).write_bytes(timetable_format(path, problem).write(problem, timetable))


def _chosen(
    formats: Mapping[str, Format], fault: str, name: FileName, problem: Problem | None
) -> Format:
    path = Path(name)
    if (chosen := formats.get(path.suffix.lower())) is None:
        raise InputError(f"{path.name}: {fault}. End the name in {either_of(formats)}.")
    if problem and (hindrance := chosen.hindrance(problem)):
        raise InputError(f"{path.name}: {hindrance}")
    return chosen
