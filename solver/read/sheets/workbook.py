"""The sheets of xlsx, xls and ods files."""

import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from solver.errors import InputError
from solver.limits import MOST_CELLS, MOST_WORKBOOK_BYTES
from solver.read.sheets.source import ZIP_FAULTS, Source

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
READER = Path(__file__).with_name("workbook_cells.py")
TOO_LARGE = re.compile(b"MemoryError|memory allocation|Cell limit exceeded")
READER_BYTES, READER_SECONDS = 4 * 2**30, 180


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


def read_workbook(source: Source) -> list[tuple[str, list[list[str]] | None]]:
    """Each sheet's name and rows. A hidden sheet or a chart has no rows."""
    check_unpacked_size([source])
    command = [sys.executable, "-P", str(READER), str(MOST_CELLS), str(READER_BYTES)]
    try:
        done = subprocess.run(
            command, input=source.data, capture_output=True, timeout=READER_SECONDS, check=True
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
    return [(name, rows) for name, rows in json.loads(done.stdout)]
