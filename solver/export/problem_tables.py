"""A problem as the tables that read back to it."""

from solver.export.csv_text import Tables
from solver.model.problem import Problem
from solver.read.tables.kind import Rows, TableKind, as_text
from solver.read.tables.registry import TABLE_KINDS


def problem_tables(problem: Problem) -> Tables:
    """Those that have rows."""
    tables = {}
    for name, kind in TABLE_KINDS.items():
        if rows := kind.rows(problem):
            tables[name] = _without_rare_columns(kind, rows)
    return tables


def _without_rare_columns(kind: TableKind, rows: Rows) -> tuple[tuple[str, ...], Rows]:
    kept = [
        place
        for place, column in enumerate(kind.header)
        if column not in kind.rare_columns or any(as_text(row[place]) for row in rows)
    ]
    if len(kept) == len(kind.header):
        return kind.header, rows
    return tuple(kind.header[n] for n in kept), [[row[n] for n in kept] for row in rows]
