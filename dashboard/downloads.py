"""Timetables as files to download."""

import io
import re
import zipfile
from itertools import groupby

from flask import Response, send_file

from dashboard.context import db, me
from dashboard.display import as_assignments
from solver import Clash, InputError, list_clashes
from solver.errors import some_of
from solver.formats.spreadsheet_text import csv_bytes
from solver.formats.timetable_files import timetable_format
from store import batches, instances, runs
from store.errors import ConflictError
from store.tables import Batch, Run

SUMMARY_HEADER = (
    *("problem", "rank", "run", "state", "engine", "seed", "weights", "seconds"),
    *("violations", "cost", "common violations", "common cost", "file"),
)


def timetable_response(run: Run, ending: str) -> Response:
    form = timetable_format(f"timetable.{ending}")
    timetable = runs.timetable_of(run)
    data = form.write(instances.problem_of(db(), run.instance_id), timetable)
    return _attachment(data, _file_name(run, ending), form.media_type)


def clashes_of(run: Run) -> list[Clash]:
    return list_clashes(instances.problem_of(db(), run.instance_id), runs.timetable_of(run))


def clashes_response(run: Run) -> Response:
    rows = [
        (student, clash.period, *clash.exams)
        for clash in clashes_of(run)
        for student in clash.students
    ]
    data = csv_bytes(("student", "period", "first exam", "second exam"), rows)
    return _attachment(data, "clashes-" + _file_name(run, "csv"), "text/csv")


def best_of(batch: Batch, instance_id: int | None) -> Run:
    ranked = batches.ranked_runs(db(), me(), batch)
    ids = list(dict.fromkeys(run.instance_id for run in ranked))
    if instance_id not in ids and (instance_id is not None or len(ids) > 1):
        raise InputError(
            f"Batch {batch.id} has problems {some_of(map(str, ids), 20)}. "
            'Name one as "instance", or download the zip.'
        )
    return next(run for run in ranked if instance_id in (None, run.instance_id))


def zip_response(batch: Batch, ending: str) -> Response:
    """Every timetable so far, and summary.csv."""
    form, output, summary = timetable_format(f"timetable.{ending}"), io.BytesIO(), []
    ranked = batches.ranked_runs(db(), me(), batch, with_timetables=True)
    if not any(run.timetable for run in ranked):
        raise ConflictError(f"No run of batch {batch.id} has searched. Wait until one has started.")
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for instance_id, its_runs in groupby(ranked, lambda run: run.instance_id):
            problem = instances.problem_of(db(), instance_id)
            for rank, run in enumerate(its_runs, start=1):
                name = _file_name(run, ending) if run.timetable else None
                if name:
                    archive.writestr(name, form.write(problem, runs.timetable_of(run)))
                summary.append(_summary_row(run, rank if name else None, name))
        archive.writestr("summary.csv", csv_bytes(SUMMARY_HEADER, summary))
    return _attachment(output.getvalue(), f"batch-{batch.id}.zip", "application/zip")


def _summary_row(run: Run, rank: int | None, file: str | None) -> tuple[object, ...]:
    return (
        *(run.instance.name, rank, run.id, run.state, run.engine, run.seed),
        *(as_assignments(run.weights), round(run.seconds, 1), run.violations, run.cost),
        *(run.common_violations, run.common_cost, file),
    )


def _file_name(run: Run, ending: str) -> str:
    name = re.sub(r"\W+", "-", run.instance.name).strip("-")[:60]
    return f"{name or 'timetable'}-run-{run.id}.{ending.lower()}"


def _attachment(data: bytes, name: str, media_type: str) -> Response:
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=name)
