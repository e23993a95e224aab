"""Writes each sheet's name and cells, and whether their appearance could be read."""

import gc
import json
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from io import BytesIO
from typing import Protocol
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .appearance import Appearance
from .cells import cells_of, size_of
from .xlsx import Xlsx


class Book(Protocol):
    def appearance(self, name: str) -> Appearance: ...


def open_book(data: bytes) -> Book:
    if not data.startswith(b"PK"):
        from .xls import Xls

        return Xls(data)
    archive = ZipFile(BytesIO(data))
    if "content.xml" in archive.namelist():
        from .ods import Ods

        return Ods(archive)
    return Xlsx(archive)


def appearance_of(book: Callable[[], Book], name: str) -> Appearance | None:
    """None for xlsb, and for a file with flaws that only calamine forgives."""
    try:
        return book().appearance(name)
    except MemoryError:
        raise
    except Exception:  # the parsers raise all kinds
        return None


def main(most_cells: int, most_memory: int) -> None:
    with suppress(ValueError, OSError):  # macOS refuses
        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    gc.disable()  # it would scan the rows again and again, and free none
    data = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(BytesIO(data))
    book = cache(partial(open_book, data))
    sheets = []
    for about in workbook.sheets_metadata:
        cells = found = None
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            with ThreadPoolExecutor(1) as beside:  # calamine lets other threads run
                search = beside.submit(appearance_of, book, about.name)
                sheet = workbook.get_sheet_by_name(about.name)
            found = search.result()
            height, width = size_of(sheet, appearance := found or Appearance())
            if (most_cells := most_cells - height * width) < 0:
                raise MemoryError
            cells = cells_of(sheet, appearance)
        sheets.append((about.name, cells, found is not None))
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
