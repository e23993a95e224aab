"""A problem as the tables that read back to it."""

from solver.export.csv_text import Tables
from solver.model.problem import Problem
from solver.read.tables.registry import TABLE_KINDS


def problem_tables(problem: Problem) -> Tables:
    """Those that have rows."""
    rows = {name: kind.rows(problem) for name, kind in TABLE_KINDS.items()}
    return {name: (TABLE_KINDS[name].header, its) for name, its in rows.items() if its}
