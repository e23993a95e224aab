"""A timetable as JSON."""

import json

from solver.errors import Findings, InputError
from solver.model.problem import Problem
from solver.read.sheets.source import Source
from solver.read.sheets.text import decode
from solver.read.timetables.columns import LAYOUT
from solver.read.timetables.placements import Placements
from solver.read.timetables.table import place_rows


def read_json(problem: Problem, source: Source, placements: Placements, findings: Findings) -> None:
    text = decode(source, findings)
    try:
        times = ("date", "start", "end") if placements.is_earlier else ()
        rows = [
            {"exam": row["exam"], "period": row["period"]}
            | {name: row.get(name) for name in ("room", "students", *times)}
            for row in json.loads(text)["exams"]
        ]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(
            f'{source.name}: this is no timetable. Give {{"exams": [{{"exam": …, "period": …}}]}}.'
        ) from None
    placed = (
        (f"{source.name}, exam {number}", {name: _cell(row.get(name)) for name in LAYOUT.spellings})
        for number, row in enumerate(rows, start=1)
    )
    place_rows(problem, placed, placements, findings)


def _cell(value: object) -> str:
    return "" if value is None else str(value)
