"""Reading, storing and revising problems, for the pages and the API alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from werkzeug.datastructures import FileStorage

from dashboard.web.context import db, me, services
from solver import InputError, Problem
from solver.read.options import OPTION_NAMES, ProblemOptions
from solver.read.preview import Preview, preview_problem
from solver.read.problem_files import assemble_problem
from solver.read.sheets.source import Source
from solver.revision.revise import renewed, revised
from store.db.tables import Instance
from store.names import LONGEST_NAME, tidy_name
from store.people.access import find_instance
from store.records import instances


def store_upload(files: Iterable[FileStorage], fields: Mapping[str, Any]) -> Instance:
    problem = _with_time_zone(assemble_problem(sources_of(files), _options(fields)))
    instance = instances.add_instance(db(), me(), problem, fields.get("name", "").strip())
    db().commit()
    return instance


def preview_upload(files: Iterable[FileStorage], fields: Mapping[str, Any]) -> Preview:
    """Stores nothing. A fault in the options is shown beside the sheets, like any other."""
    sources = sources_of(files)
    try:
        return preview_problem(sources, _options(fields))
    except InputError as error:
        choices = {name: fields.get(name) for name in ("columns", "tables")}
        preview = preview_problem(sources, _options(choices))
        return replace(preview, faults=error.faults, inspection=None)


def revise(
    instance_id: int,
    rules: Sequence[Mapping[str, object]] | None,
    weights: Mapping[str, object] | str,
) -> Instance:
    instance = find_instance(db(), me(), instance_id, to_change=True)
    problem = revised(instances.problem_of(db(), instance_id), rules, weights)
    instance = instances.revise_instance(db(), instance, problem)
    db().commit()
    return instance


def store_revision(
    instance_id: int, files: Iterable[FileStorage], fields: Mapping[str, Any]
) -> Instance:
    """The caller commits."""
    instance = find_instance(db(), me(), instance_id, to_change=True)
    old, rows = instances.problem_of(db(), instance_id), fields.get("rows") or ""
    problem = _with_time_zone(renewed(old, sources_of(files), _options(fields), rows)[0])
    return instances.add_revision(db(), instance, problem)


def _with_time_zone(problem: Problem) -> Problem:
    if problem.periods[0].start and not problem.time_zone:
        return replace(problem, time_zone=services().config.hours.zone.key)
    return problem


def sources_of(files: Iterable[FileStorage]) -> list[Source]:
    sources = [Source(_base_name(file.filename), file.read()) for file in files if file.filename]
    if not sources:
        raise InputError('No file was sent. Add the problem\'s files, in the field "files".')
    return sources


def _options(fields: Mapping[str, Any]) -> ProblemOptions:
    return ProblemOptions.parse(**{name: fields.get(name) for name in OPTION_NAMES})


def _base_name(filename: str) -> str:
    name = filename.replace("\\", "/").rpartition("/")[2]
    return tidy_name(name[-LONGEST_NAME:])
