"""Choosing a timetable's format by its file's ending."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from solver.errors import InputError
from solver.formats.source import Source, read_source
from solver.formats.timetable_csv import read_csv, write_csv
from solver.formats.timetable_sol import read_sol, write_sol
from solver.model.problem import Problem
from solver.model.timetable import Timetable


@dataclass(frozen=True)
class TimetableFormat:
    media_type: str
    read: Callable[[Problem, Source], Timetable]
    write: Callable[[Problem, Timetable], bytes]


FORMATS = {
    ".csv": TimetableFormat("text/csv", read_csv, write_csv),
    ".sol": TimetableFormat("text/plain", read_sol, write_sol),
}


def timetable_format(name: str | os.PathLike[str]) -> TimetableFormat:
    path = Path(name)
    if path.suffix.lower() not in FORMATS:
        raise InputError(
            f"{path.name}: this is not a timetable format. End the name in {' or '.join(FORMATS)}."
        )
    return FORMATS[path.suffix.lower()]


def read_timetable(problem: Problem, path: str | os.PathLike[str]) -> Timetable:
    """Read a `.csv` or `.sol` timetable. Raises `InputError` for bad input."""
    return timetable_format(path).read(problem, read_source(Path(path)))


def write_timetable(problem: Problem, timetable: Timetable, path: str | os.PathLike[str]) -> None:
    """Write a timetable in the format that the path's ending names."""
    Path(path).write_bytes(timetable_format(path).write(problem, timetable))
