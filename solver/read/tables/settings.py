"""The settings table: options that travel with the problem's files."""

from collections.abc import Iterable

from solver.errors import Findings, InputError, quoted
from solver.read.options import SETTING_NAMES, ProblemOptions
from solver.read.tables.table import Layout, Table

LAYOUT = Layout("settings", {"setting": ()}, {"value": (), "note": ()})


def read_settings(tables: Iterable[Table], findings: Findings) -> ProblemOptions:
    options = ProblemOptions()
    for place, row in (row for table in tables for row in table.rows(findings)):
        with findings.at(place):
            name = "_".join(row["setting"].lower().replace("-", " ").split())
            if name not in SETTING_NAMES:
                known = ", ".join(each.replace("_", " ") for each in SETTING_NAMES)
                raise InputError(f"there is no setting {quoted(row['setting'])}. Use {known}.")
            options = ProblemOptions.parse(**{name: row["value"]}).over(options)
    return options
