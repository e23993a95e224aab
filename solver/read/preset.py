"""The preset that a new season starts from. `benchmarks/preset.py` measures what it gives."""

from contextlib import suppress
from dataclasses import replace

from solver.errors import InputError
from solver.model.problem import Problem
from solver.read.tables.rules import COLUMNS, RuleReader

NOTE = "From the office preset"
# The kind, the value and the weight of each wish.
WISHES = (
    ("at most", "2 in 2 days", 300),
    ("avoid", "back to back", 100),
    ("avoid", "evening then morning", 100),
    ("avoid", "two in a day", 20),
)


def with_preset_wishes(problem: Problem) -> Problem:
    """But for those that its periods cannot tell, and those that it has a rule for already."""
    if not problem.periods or problem.periods[0].day is None:
        return problem
    reader, added = RuleReader(problem), []
    stated = {replace(rule, weight=None) for rule in problem.rules}
    for kind, value, weight in WISHES:
        cells = {"rule": kind, "value": value, "weight": str(weight), "note": NOTE}
        with suppress(InputError):
            rule = reader.read(dict.fromkeys(COLUMNS, "") | cells)
            if replace(rule, weight=None) not in stated:
                added.append(rule)
    return replace(problem, rules=(*problem.rules, *added))
