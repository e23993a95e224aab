"""Storing an uploaded problem, for the page and the API alike."""

from collections.abc import Iterable, Mapping

from werkzeug.datastructures import FileStorage

from dashboard.context import db, me
from solver import InputError
from solver.formats.options import ProblemOptions
from solver.formats.problem_files import assemble_problem
from solver.formats.source import Source
from store import instances
from store.tables import Instance

OPTION_FIELDS = ("periods", "week", "seats", "spread", "weights")


def store_upload(files: Iterable[FileStorage], fields: Mapping[str, str]) -> Instance:
    sources = [Source(_base_name(file.filename), file.read()) for file in files if file.filename]
    if not sources:
        raise InputError('No file was sent. Add the problem\'s files, in the field "files".')
    options = ProblemOptions.parse(**{name: fields.get(name) for name in OPTION_FIELDS})
    problem = assemble_problem(sources, options)
    instance = instances.add_instance(db(), me(), problem, fields.get("name", "").strip())
    db().commit()
    return instance


def _base_name(filename: str) -> str:
    name = filename.replace("\\", "/").rpartition("/")[2]
    return instances.tidy_name(name[-instances.LONGEST_NAME :])
