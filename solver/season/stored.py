"""A season's data and its edits as versioned bytes, for the database."""

from collections.abc import Iterable, Sequence

from solver.season.data import SCHEMAS, Edit, Row, SeasonData, season_data
from solver.storage.envelope import seal, unseal

DATA_KIND, EDITS_KIND, VERSION = "examplan season", "examplan list of edits", 3


def dump_data(data: SeasonData) -> bytes:
    tables = {name: list(rows.values()) for name, rows in data.tables.items()}
    return seal(DATA_KIND, VERSION, {"tables": tables, "last_rule_id": data.last_rule_id})


def load_data(stored: bytes) -> SeasonData:
    body = unseal(DATA_KIND, VERSION, stored)
    rows = {name: [_row(name, cells) for cells in its] for name, its in body["tables"].items()}
    return season_data(rows, body["last_rule_id"])


def dump_edits(edits: Iterable[Edit]) -> bytes:
    return seal(EDITS_KIND, VERSION, {"edits": list(edits)})


def load_edits(stored: bytes) -> list[Edit]:
    return [
        Edit(table, before and _row(table, before), after and _row(table, after))
        for table, before, after in unseal(EDITS_KIND, VERSION, stored)["edits"]
    ]


def _row(table: str, cells: Sequence[str]) -> Row:
    return (*cells, *[""] * (len(SCHEMAS[table].columns) - len(cells)))
