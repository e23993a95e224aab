"""Timetables as files to download."""

import io
import re

from flask import Response, send_file

from dashboard.context import db
from solver.formats.timetable_files import timetable_format
from store import instances, runs
from store.tables import Run


def timetable_response(run: Run, ending: str) -> Response:
    form = timetable_format(f"timetable.{ending}")
    timetable = runs.timetable_of(run)
    data = form.write(instances.problem_of(db(), run.instance_id), timetable)
    return attachment(data, f"{file_stem(run)}.{ending.lower()}", form.media_type)


def file_stem(run: Run) -> str:
    name = re.sub(r"\W+", "-", run.instance.name).strip("-")[:60]
    return f"{name or 'timetable'}-run-{run.id}"


def attachment(data: bytes, name: str, media_type: str) -> Response:
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=name)
