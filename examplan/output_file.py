"""Writing results without losing them, or anything of the user's."""

import io
import os
import tempfile
import zipfile
from codecs import BOM_UTF8
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path

import click

from solver import Changes, InputError, Problem, Timetable
from solver.editing.changes import notices_csv
from solver.export.csv_text import Tables, csv_files
from solver.export.registry import door_list_format, timetable_format
from solver.export.workbook import workbook_bytes
from solver.read.sheets.own_titles import is_own_timetable
from solver.read.sheets.source import PROBLEM_ENDINGS, read_source
from solver.read.sheets.workbook import is_workbook, read_workbook


def choose(asked: Path | None, problem: Problem, inputs: Iterable[Path]) -> Path:
    """The timetable's path, checked now and not after a night's search."""
    path = asked or unused_path(f"{problem.name}-timetable", ".csv")
    timetable_format(path, problem)
    check_writable(path, inputs)
    return path


def check_doors(path: Path | None, problem: Problem, others: Sequence[Path]) -> None:
    if path:
        door_list_format(path, problem)
        _check_extra(path, others)


def check_notices(path: Path | None, others: Sequence[Path]) -> None:
    if path:
        if path.suffix.lower() != ".csv":
            raise InputError(f"{path}: notices are written as CSV. End the name in .csv.")
        _check_extra(path, others)


def _check_extra(path: Path, others: Sequence[Path]) -> None:
    if path.resolve() in (other.resolve() for other in others):
        raise InputError(f"{path} is named twice. Give each file a name of its own.")
    check_writable(path, others)


def save_notices(changes: Changes, path: Path | None) -> list[str]:
    return [f"Wrote {_write(notices_csv(changes), path)}."] if path else []


def save_doors(problem: Problem, timetable: Timetable, path: Path | None) -> list[str]:
    """Returns what to tell the user."""
    if path is None:
        return []
    return [f"Wrote {_write(door_list_format(path, problem).write(problem, timetable), path)}."]


def check_writable(path: Path, inputs: Iterable[Path]) -> None:
    if path.is_file() and any(_is_read_from(given, path) for given in inputs):
        raise InputError(f"{path} is one of the problem's files. Choose another name with -o.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or change -o.")
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written. Choose another place with -o.")


def _is_read_from(given: Path, file: Path) -> bool:
    """A problem's folder may also hold earlier results, which may be replaced."""
    if not given.is_dir():
        return given.exists() and given.samefile(file)
    is_inside = any(member.is_file() and member.samefile(file) for member in given.iterdir())
    if not is_inside or file.suffix.lower() not in PROBLEM_ENDINGS:
        return False
    source = read_source(file)
    if is_workbook(source):
        return not is_own_timetable([title for title, _ in read_workbook(source)])
    return not source.data.removeprefix(BOM_UTF8).startswith(b"exam,period,")


def unused_path(stem: str, ending: str) -> Path:
    paths = (Path(f"{stem}-{n}{ending}" if n > 1 else stem + ending) for n in count(1))
    return next(path for path in paths if not path.exists())


def save(problem: Problem, timetable: Timetable, path: Path) -> Path:
    return _write(timetable_format(path, problem).write(problem, timetable), path)


def _write(data: bytes, path: Path) -> Path:
    """Write to `path`, or to the temporary folder if that fails. Returns where it went."""
    try:
        path.write_bytes(data)
    except OSError as error:
        click.echo(f"{path} cannot be written ({error.strerror}).", err=True)
        path = Path(tempfile.mkdtemp(prefix="examplan-")) / path.name
        path.write_bytes(data)
    return path


def zipped(files: Mapping[str, bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return output.getvalue()


def write_tables(path: Path, tables: Tables) -> None:
    if path.suffix.lower() in ("", ".zip"):
        return write_bundle(path, csv_files(tables))
    if path.suffix.lower() != ".xlsx" or path.exists():
        fault = "is in use" if path.exists() else "is no workbook's name"
        raise InputError(f"{path} {fault}. Name a new .xlsx file, folder or .zip with -o.")
    try:
        path.write_bytes(workbook_bytes(tables))
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Change -o.") from None


def write_bundle(path: Path, files: Mapping[str, bytes]) -> None:
    if path.is_file() or any(path.glob("*")):
        raise InputError(f"{path} is in use. Name a new folder or .zip file with -o.")
    try:
        if path.suffix.lower() == ".zip":
            path.write_bytes(zipped(files))
            return
        path.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            (path / name).write_bytes(data)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Change -o.") from None
