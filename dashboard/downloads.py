"""Timetables and problems as files to download."""

import io
import re
import zipfile
from dataclasses import replace
from itertools import groupby

from flask import Response, send_file

from dashboard.context import db, me
from solver import InputError, Problem, list_clashes, report
from solver.errors import some_of
from solver.formats.listing import PROBLEM_HEADER, problem_rows
from solver.formats.options import as_assignments, with_weights
from solver.formats.spreadsheet_text import Tables, csv_bytes
from solver.formats.timetable_files import XLSX_TYPE, timetable_format
from solver.formats.workbook_writing import workbook_bytes
from store import batches, instances, runs
from store.errors import ConflictError
from store.tables import Batch, Run

SUMMARY_HEADER = (
    *("problem", "rank", "run", "state", "engine", "seed", "weights", "seconds"),
    *("violations", "cost", "common violations", "common cost", "file"),
)


def problem_of(run: Run) -> Problem:
    return _as_run(instances.problem_of(db(), run.instance_id), run)


def _as_run(problem: Problem, run: Run) -> Problem:
    return replace(with_weights(problem, run.weights or {}), name=run.instance.name)


def timetable_response(run: Run, ending: str) -> Response:
    problem = problem_of(run)
    form = timetable_format(f"timetable.{ending}", problem)
    data = form.write(problem, runs.timetable_of(run))
    return _attachment(data, _file_name(run, ending), form.media_type)


def workbook_response(tables: Tables, name: str) -> Response:
    return _attachment(workbook_bytes(tables), f"{_file_stem(name)}.xlsx", XLSX_TYPE)


def report_response(run: Run) -> Response:
    problem = problem_of(run)
    data = csv_bytes(PROBLEM_HEADER, problem_rows(problem, report(problem, runs.timetable_of(run))))
    return _attachment(data, "report-" + _file_name(run, "csv"), "text/csv")


def clashes_response(run: Run) -> Response:
    rows = [
        (student, clash.period, *clash.exams)
        for clash in list_clashes(problem_of(run), runs.timetable_of(run))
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
            timetable_format(f"timetable.{ending}", problem)
            for rank, run in enumerate(its_runs, start=1):
                name = _file_name(run, ending) if run.timetable else None
                if name:
                    archive.writestr(
                        name, form.write(_as_run(problem, run), runs.timetable_of(run))
                    )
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
    return f"{_file_stem(run.instance.name)}-run-{run.id}.{ending.lower()}"


def _file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-")[:60] or "exams"


def _attachment(data: bytes, name: str, media_type: str) -> Response:
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=name)
