"""Reading uploads and starting seasons from them, for the pages and the API alike."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from werkzeug.datastructures import FileStorage

from dashboard.actions.loaded import with_time_zone
from dashboard.web.context import db, me
from solver import InputError
from solver.questions import FIELDS
from solver.read.assembly import Assembly
from solver.read.options import OPTION_NAMES, ProblemOptions
from solver.read.preview import Preview, preview_problem
from solver.read.sheets.source import Source
from store.db.tables import Instance
from store.names import LONGEST_NAME, tidy_name
from store.seasons.lifecycle import start_from_problem


def store_upload(files: Iterable[FileStorage], fields: Mapping[str, Any]) -> Instance:
    assembly = Assembly(sources_of(files), options_of(fields))
    problem = with_time_zone(assembly.problem(need_periods=True))
    instance = start_from_problem(db(), me(), problem, fields.get("name", "").strip())
    instance.season.answers = dict(assembly.answers)
    db().commit()
    return instance


def preview_upload(files: Iterable[FileStorage], fields: Mapping[str, Any]) -> Preview:
    """Stores nothing. A fault in the options is shown beside the sheets, like any other."""
    sources = sources_of(files)
    try:
        return preview_problem(sources, options_of(fields))
    except InputError as error:
        choices = {name: fields.get(name) for name in FIELDS.values()}
        preview = preview_problem(sources, options_of(choices))
        return replace(preview, faults=error.faults, inspection=None, questions=())


def sources_of(files: Iterable[FileStorage]) -> list[Source]:
    sources = [Source(_base_name(file.filename), file.read()) for file in files if file.filename]
    if not sources:
        raise InputError('No file was sent. Add the problem\'s files, in the field "files".')
    return sources


def options_of(fields: Mapping[str, Any]) -> ProblemOptions:
    return ProblemOptions.parse(**{name: fields.get(name) for name in OPTION_NAMES})


def _base_name(filename: str) -> str:
    name = filename.replace("\\", "/").rpartition("/")[2]
    return tidy_name(name[-LONGEST_NAME:])
