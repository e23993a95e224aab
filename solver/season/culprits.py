"""The exams behind each kind of fault in a draft. No student is named."""

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.clashes import list_clashes
from solver.scoring.report import broken_hard_rules

KINDS_OF_FINDING = {"seats": "unseated", "duration": "too_long"}


def clashing_pairs(problem: Problem, timetable: Timetable) -> list[str]:
    """Those with most students first."""
    return [" with ".join(clash.exams) for clash in list_clashes(problem, timetable)]


def exams_at_fault(problem: Problem, timetable: Timetable) -> dict[str, list[str]]:
    """By the keys of a verdict's counts, but for clashes."""
    found: dict[str, list[str]] = {}
    for finding in broken_hard_rules(problem, timetable):
        names = found.setdefault(KINDS_OF_FINDING.get(finding.key, "breaches"), [])
        names += (exam for case in finding.cases for exam in case.exams)
    return {kind: list(dict.fromkeys(names)) for kind, names in found.items()}
