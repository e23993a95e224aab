"""Writing CSV whose cells a spreadsheet shows as text and never runs as formulas."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import time

from solver.read.cells.formulas import guarded

# By name: the header and the rows.
Tables = Mapping[str, tuple[Sequence[str], Sequence[Sequence[object]]]]


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_written(cell) for cell in row] for row in rows)
    text = output.getvalue()
    # Excel needs the mark to read UTF-8; scripts are better off without it.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def csv_files(tables: Tables) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(*table) for name, table in tables.items()}


def _written(cell: object) -> object:
    if isinstance(cell, time):
        return f"{cell:%H:%M}"
    return guarded(cell) if isinstance(cell, str) else cell
