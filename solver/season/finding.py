"""Searching a season's table."""

from collections.abc import Iterable, Iterator

from solver.errors import InputError
from solver.season.data import SCHEMAS, Row, SeasonData


def find_rows(
    data: SeasonData, table: str, words: str = "", student: str = ""
) -> Iterator[dict[str, str]]:
    """Those that hold all the `words`, in any case, and are the `student`'s if one is named."""
    schema = SCHEMAS[table]
    rows: Iterable[Row] = data[table].values()
    if student:
        if schema.columns[0] != "student":
            raise InputError(f"The table {table} has no column for the student. Leave that out.")
        rows = (row for row in rows if row[0] == student)
    if sought := words.casefold().split():
        rows = (row for row in rows if _holds(row, sought))
    return map(schema.cells, rows)


def _holds(row: Row, words: list[str]) -> bool:
    text = " ".join(row).casefold()
    return all(map(text.__contains__, words))
