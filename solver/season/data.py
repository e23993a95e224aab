"""A season's tables. Rows are text and refer to each other by name, so an edit stays local."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from solver.errors import InputError, either_of, quoted
from solver.read.tables.registry import TABLE_KINDS

Row = tuple[str, ...]
Key = tuple[str, ...]
Rows = dict[Key, Row]

YES = "yes"
# The row of the settings that marks a season which began as one of that competition's files.
ITC2007 = ("benchmark", "itc2007")


@dataclass(frozen=True)
class Schema:
    columns: tuple[str, ...]
    noun: str  # for one row
    key_length: int = 1  # so many of the first columns tell the rows apart

    def key_of(self, row: Row) -> Key:
        return row[: self.key_length]

    def cells(self, row: Row) -> dict[str, str]:
        return dict(zip(self.columns, row, strict=True))

    def row(self, cells: Mapping[str, str]) -> Row:
        return tuple(cells.get(column, "") for column in self.columns)

    def blank(self, key: Key) -> Row:
        return key + ("",) * (len(self.columns) - len(key))

    def changed(self, row: Row, cells: Mapping[str, str]) -> Row:
        return self.row(self.cells(row) | dict(cells))


def _header(table: str) -> tuple[str, ...]:
    return TABLE_KINDS[table].header


# Rows are stored by position, so a new column goes at the end. Older rows are then padded.
SCHEMAS = {
    "enrolments": Schema(_header("enrolments"), "enrolment", key_length=2),
    "exams": Schema((*_header("exams"), "no exam"), "exam"),
    "students": Schema(_header("students"), "student"),
    "periods": Schema(_header("periods"), "period", key_length=2),
    "rooms": Schema(_header("rooms"), "room"),
    "bookings": Schema(_header("bookings"), "booking", key_length=4),
    "rules": Schema(
        ("id", "rule", "exams", "students", "value", "weight", "note", "review", "staff"), "rule"
    ),
    "together": Schema(("codes",), "cross-listing"),
    "settings": Schema(_header("settings"), "setting"),
}


def schema_of(table: str) -> Schema:
    if table not in SCHEMAS:
        raise InputError(f"There is no table {quoted(table)}. Use {either_of(SCHEMAS)}.")
    return SCHEMAS[table]


class Edit(NamedTuple):
    """One row that is added, changed or removed. Its key never changes."""

    table: str
    before: Row | None
    after: Row | None

    @property
    def key(self) -> Key:
        return SCHEMAS[self.table].key_of(self.after or self.before or ())

    @property
    def columns(self) -> tuple[str, ...]:
        """Those that it touches."""
        columns = SCHEMAS[self.table].columns
        if self.before is None or self.after is None:
            return columns
        cells = zip(columns, self.before, self.after, strict=True)
        return tuple(column for column, old, new in cells if old != new)

    def reversed(self) -> "Edit":
        return Edit(self.table, self.after, self.before)


@dataclass(frozen=True, eq=False)
class SeasonData:
    """It is never changed: `with_edits` makes another, which shares the untouched tables.

    Every student and exam of an enrolment has a row of its own, spelt the same.
    """

    tables: Mapping[str, Rows]
    last_rule_id: int = 0  # an id is never used twice, so that any entry can be undone

    def __getitem__(self, table: str) -> Rows:
        return self.tables[table]

    def rows(self, table: str) -> Iterator[dict[str, str]]:
        return map(SCHEMAS[table].cells, self[table].values())

    def with_edits(self, edits: Iterable[Edit]) -> "SeasonData":
        copies, last_id = dict[str, Rows](), self.last_rule_id
        for edit in edits:
            if edit.table not in copies:
                copies[edit.table] = dict(self[edit.table])
            if edit.after is None:
                del copies[edit.table][edit.key]
            else:
                copies[edit.table][edit.key] = edit.after
            if edit.table == "rules":
                last_id = max(last_id, int(edit.key[0]))
        return SeasonData({**self.tables, **copies}, last_id)


def season_data(rows: Mapping[str, Iterable[Row]], last_rule_id: int = 0) -> SeasonData:
    tables = {
        name: {schema.key_of(row): row for row in rows.get(name, ())}
        for name, schema in SCHEMAS.items()
    }
    ids = (int(key) for (key,) in tables["rules"])
    return SeasonData(tables, max((last_rule_id, *ids)))


class Editor:
    """Collects edits to some data, and shows the rows as they would be after those so far."""

    def __init__(self, data: SeasonData) -> None:
        self.original, self._last_rule_id = data, data.last_rule_id
        self._pending: dict[tuple[str, Key], Row | None] = {}

    def get(self, table: str, key: Key) -> Row | None:
        return self._pending.get((table, key), self.original[table].get(key))

    def put(self, table: str, row: Row) -> None:
        self._pending[table, SCHEMAS[table].key_of(row)] = row

    def remove(self, table: str, key: Key) -> None:
        self._pending[table, key] = None

    def add_rule(self, row: Row) -> None:
        """Under a new id."""
        self._last_rule_id += 1
        self.put("rules", (str(self._last_rule_id), *row[1:]))

    def edits(self) -> list[Edit]:
        """In the order in which their rows were first touched."""
        edits = (
            Edit(table, self.original[table].get(key), after)
            for (table, key), after in self._pending.items()
        )
        return [edit for edit in edits if edit.before != edit.after]

    def data(self) -> SeasonData:
        return self.original.with_edits(self.edits())
