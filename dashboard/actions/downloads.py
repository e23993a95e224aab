"""Timetables and problems as files to download."""

import io
import json
import time
import zipfile
from collections.abc import Callable, Hashable
from functools import lru_cache
from itertools import groupby

from flask import Response, send_file

from dashboard.actions.timetable_view import TimetableView, file_stem, view_for, view_of
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import as_export
from solver import InputError, list_clashes, report
from solver.errors import some_of
from solver.export.csv_text import Tables, csv_bytes
from solver.export.listing import PROBLEM_HEADER, problem_rows
from solver.export.registry import TIMETABLE_FORMATS, Format, door_list_format, timetable_format
from solver.export.timetable_ics import write_ics
from solver.export.workbook import XLSX_TYPE, workbook_bytes
from solver.read.options import as_assignments
from store.db.tables import Batch, Run, Season, Version
from store.errors import ConflictError
from store.records import batches, runs
from store.records.instances import problem_of
from store.seasons import history

PROBLEMS_WITH_KNOWN_FORMATS = 256
SUMMARY_HEADER = (
    *("problem", "rank", "run", "state", "engine", "seed", "weights", "seconds"),
    *("violations", "cost", "common violations", "common cost", "file"),
)


def export_of(
    source: Run | Version | Season, write: Callable[[TimetableView], Response]
) -> Response:
    """A file that lists students, which is written once for each state of its timetable."""
    return as_export(lambda: write(view_for(source)), identity_of(source))


def identity_of(source: Run | Version | Season) -> Hashable:
    """It changes whenever a file made from the source would, and takes no problem to work out."""
    if isinstance(source, Season):
        return source.stamp, source.revision, source.draft_id, source.main.revision
    lasting = source.id, source.created_at, source.instance.name
    if isinstance(source, Version):
        return lasting
    return lasting, source.state.is_open, source.ended_at, hash(runs.timetable_of(source))


def timetable_response(source: Run | Version | Season, ending: str) -> Response:
    def write(view: TimetableView) -> Response:
        form = timetable_format(f"timetable.{ending}", view.problem)
        return attachment(_written(form, view), view.file_name(ending), form.media_type)

    is_quick = timetable_format(f"timetable.{ending}").is_quick
    return write(view_for(source)) if is_quick else export_of(source, write)


def stamp_of(view: TimetableView, action: str = "printed") -> str:
    """What tells a printout from that of another timetable. A run's changes until it ends."""
    record, local = view.record, view.local_time
    dated, remark = record.created_at, ""
    if view.season:
        dated = history.find_entry(db(), view.season, view.season.revision).created_at
    if isinstance(record, Run):
        dated, remark = record.ended_at or dated, ", unfinished" if record.state.is_open else ""
    made, now = (f"{local(moment):%-d %b %Y %H:%M}" for moment in (dated, time.time()))
    return f"{view.label.capitalize()} of {made}{remark} · {action} {now}"


def warning_of(view: TimetableView) -> str:
    """For each sheet of a printout that would contradict the students' own pages."""
    if shown := view.published_instead:
        return f"Not published: this draft differs from version {shown.id}, which students see."
    return ""


def _written(form: Format, view: TimetableView) -> bytes:
    if form.write_stamped:
        lines = filter(None, (stamp_of(view, "written"), warning_of(view)))
        return form.write_stamped(view.problem, view.timetable, "\n".join(lines))
    if form.write is write_ics:
        season = (view.season or view.record.instance.season).main
        series = season.calendar_series or f"season {season.id} {season.created_at}"
        return write_ics(view.problem, view.timetable, series, season.revision)
    return form.write(view.problem, view.timetable)


def workbook_response(tables: Tables, name: str) -> Response:
    return attachment(workbook_bytes(tables), f"{file_stem(name)}.xlsx", XLSX_TYPE)


def report_response(view: TimetableView) -> Response:
    rows = problem_rows(view.problem, report(view.problem, view.timetable))
    return attachment(csv_bytes(PROBLEM_HEADER, rows), f"report-{view.file_name('csv')}")


def clashes_response(view: TimetableView) -> Response:
    rows = [
        (student, clash.period, *clash.exams)
        for clash in list_clashes(view.problem, view.timetable)
        for student in clash.students
    ]
    data = csv_bytes(("student", "period", "first exam", "second exam"), rows)
    return attachment(data, f"clashes-{view.file_name('csv')}")


def doors_response(view: TimetableView, ending: str) -> Response:
    form = door_list_format(f"doors.{ending}", view.problem)
    return attachment(_written(form, view), f"doors-{view.file_name(ending)}", form.media_type)


def possible_formats(record: Run | Version) -> list[tuple[str, str]]:
    """The ending and the label of each format that its timetable can be written in."""
    instance = record.instance
    # A restore may give an id to another problem, and weights can change in place.
    return _possible_formats(
        instance.id, instance.created_at, json.dumps(instance.summary["weights"])
    )


@lru_cache(PROBLEMS_WITH_KNOWN_FORMATS)
def _possible_formats(instance_id: int, *_: object) -> list[tuple[str, str]]:
    problem = problem_of(db(), instance_id)
    possible = (
        (ending, form) for ending, form in TIMETABLE_FORMATS.items() if not form.hindrance(problem)
    )
    return [(ending[1:], form.label) for ending, form in possible]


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
    output, summary = io.BytesIO(), []
    timetable_format(f"timetable.{ending}")
    ranked = batches.ranked_runs(db(), me(), batch, with_timetables=True)
    if not any(run.timetable for run in ranked):
        raise ConflictError(f"No run of batch {batch.id} has searched. Wait until one has started.")
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for _, its_runs in groupby(ranked, lambda run: run.instance_id):
            for rank, run in enumerate(its_runs, start=1):
                name = None
                if run.timetable:
                    view = view_of(run)
                    form = timetable_format(name := view.file_name(ending), view.problem)
                    archive.writestr(name, _written(form, view))
                summary.append(_summary_row(run, rank if name else None, name))
        archive.writestr("summary.csv", csv_bytes(SUMMARY_HEADER, summary))
    return attachment(output.getvalue(), f"batch-{batch.id}.zip", "application/zip")


def _summary_row(run: Run, rank: int | None, file: str | None) -> tuple[object, ...]:
    return (
        *(run.instance.name, rank, run.id, run.state, run.engine, run.seed),
        *(as_assignments(run.weights), round(run.seconds, 1), run.violations, run.cost),
        *(run.common_violations, run.common_cost, file),
    )


def attachment(data: bytes, name: str, media_type: str = "text/csv") -> Response:
    response = send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=name)
    response.headers["Cache-Control"] = "no-store"
    return response
