"""A problem as the tables that read back to it."""

from solver.export.csv_text import Tables
from solver.model.problem import Problem
from solver.read.tables.registry import TABLE_KINDS


def problem_tables(problem: Problem) -> Tables:
    """Those that have rows."""
    tables = {}
    for name, kind in TABLE_KINDS.items():
        header, rows = kind.header, kind.rows(problem)
        if kind.has_rare_last_column and not any(row[-1] for row in rows):
            header, rows = header[:-1], [row[:-1] for row in rows]
        if rows:
            tables[name] = header, rows
    return tables
