"""A timetable as JSON, for programs."""

import json
from datetime import date, time

from solver.errors import Findings, InputError
from solver.export.listing import exam_rows, student_rows
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.sheets.source import Source
from solver.read.sheets.text import decode
from solver.read.timetables.placements import Placements
from solver.read.timetables.table import HEADER, place_rows
from solver.scoring.report import report
from solver.scoring.score import score


def write_json(problem: Problem, timetable: Timetable) -> bytes:
    body = {
        "format": "examplan timetable",
        "version": 1,
        "problem": problem.name,
        "time_zone": problem.time_zone or None,
        **score(problem, timetable).as_json(),
        "exams": [row._asdict() for row in exam_rows(problem, timetable)],
        "students": [row._asdict() for row in student_rows(problem, timetable)],
        **report(problem, timetable).as_json(),
    }
    return json.dumps(body, default=_as_text, ensure_ascii=False).encode()


def read_json(problem: Problem, source: Source, placements: Placements, findings: Findings) -> None:
    text = decode(source, findings)
    try:
        times = ("date", "start", "end") * placements.is_earlier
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
        (f"{source.name}, exam {number}", {name: _cell(row.get(name)) for name in HEADER})
        for number, row in enumerate(rows, start=1)
    )
    place_rows(problem, placed, placements, findings)


def _cell(value: object) -> str:
    return "" if value is None else str(value)


def _as_text(value: date | time) -> str:
    return f"{value:%H:%M}" if isinstance(value, time) else value.isoformat()
