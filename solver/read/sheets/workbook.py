"""The sheets of xlsx, xls and ods files."""

import io
import json
import os
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from solver.errors import InputError, counted, some_of
from solver.limits import MOST_CELLS, MOST_WORKBOOK_BYTES
from solver.read.sheets.source import ZIP_FAULTS, Source

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
READER = Path(__file__).with_name("workbook_cells")
TOO_LARGE = re.compile(b"MemoryError|memory allocation|Cell limit exceeded")
READER_BYTES, READER_SECONDS = 4 * 2**30, 180


@dataclass(frozen=True)
class ShownSheet:
    rows: list[list[str]]
    errors: Mapping[int, Mapping[int, str]]
    warnings: list[str]  # each goes on from the sheet's name


def is_workbook(source: Source) -> bool:
    """By its contents: student systems also call their text files `.xls`."""
    return source.data.startswith(SIGNATURES)


def check_unpacked_size(sources: Iterable[Source]) -> None:
    size = 0
    for source in filter(is_workbook, sources):
        with suppress(*ZIP_FAULTS), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            size += sum(entry.file_size for entry in archive.infolist())
        if size > MOST_WORKBOOK_BYTES:
            raise InputError(
                f"{source.name}: unpacks to over {MOST_WORKBOOK_BYTES // 10**6} MB. "
                "Delete the sheets and columns that are not needed, or save it as CSV."
            )


def read_workbook(source: Source) -> list[tuple[str, ShownSheet | None]]:
    """Each sheet's name and cells. A hidden sheet or a chart has none."""
    check_unpacked_size([source])
    command = [sys.executable, "-P", "-m", READER.name, str(MOST_CELLS), str(READER_BYTES)]
    paths = filter(None, (str(READER.parent), os.environ.get("PYTHONPATH")))
    try:
        done = subprocess.run(
            command,
            input=source.data,
            capture_output=True,
            timeout=READER_SECONDS,
            check=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        )
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
        if isinstance(error, subprocess.TimeoutExpired) or TOO_LARGE.search(error.stderr):
            raise InputError(
                f"{source.name}: its sheets reach over more than {MOST_CELLS:,} cells. "
                "Delete any stray cell far below or beside the tables, or save them as CSV."
            ) from None
        raise InputError(
            f"{source.name}: this is no workbook, or it is damaged or has a password. "
            "Save it again as xlsx or CSV, with no password."
        ) from None
    return [
        (name, cells and _shown_sheet(cells, is_checked))
        for name, cells, is_checked in json.loads(done.stdout)
    ]


def _shown_sheet(cells: dict[str, Any], is_checked: bool) -> ShownSheet:
    errors: dict[int, dict[int, str]] = {}
    for row, column, text in cells["errors"]:
        errors.setdefault(row, {})[column] = text
    warnings = [
        _hidden_warning(noun, state, hidden)
        for noun, state in (("row", "hidden or filtered out"), ("column", "hidden"))
        if (hidden := cells[f"hidden_{noun}s"])
    ]
    if struck := cells["struck"]:
        warnings.append(
            f"text is struck through in {counted(len(struck), 'row')} ({some_of(struck, 10)}), and "
            "was read all the same. If it should not count, delete it."
        )
    if not is_checked:
        warnings.append(
            "only its bare values could be read, so errors such as #N/A count as empty, and "
            "leading zeros, percent signs and hidden rows go unseen. Save it again as xlsx."
        )
    return ShownSheet(cells["rows"], errors, warnings)


def _hidden_warning(noun: str, state: str, hidden: list[str]) -> str:
    if len(hidden) == 1:
        return (
            f"1 {noun} is {state} ({noun} {hidden[0]}), and was read all the same. "
            "If it should not count, delete it."
        )
    return (
        f"{len(hidden):,} {noun}s are {state} (the first is {noun} {hidden[0]}), and were read "
        "all the same. If they should not count, delete them."
    )
