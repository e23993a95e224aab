"""A timetable as JSON, for programs."""

import json
from datetime import date, time

from solver.export.listing import exam_rows, student_rows
from solver.model.problem import Problem
from solver.model.timetable import Timetable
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


def _as_text(value: date | time) -> str:
    return f"{value:%H:%M}" if isinstance(value, time) else value.isoformat()
