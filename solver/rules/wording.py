"""Rules in words."""

from collections.abc import Sequence
from itertools import groupby

from solver.errors import some_of
from solver.model.problem import Problem
from solver.model.rules import Rule, Wording


def wording_of(problem: Problem, rule: Rule) -> Wording:
    """As it was typed, or else as it could be."""
    if rule.typed:
        return rule.typed
    exams = [problem.exams[exam].name for exam in rule.exams]
    if rule.larger_than is not None:
        exams.append(f">{rule.larger_than}")
    students = (problem.students[student].name for student in rule.students)
    values = {"spans": str(rule.count), "at most": f"{rule.count} in {rule.window} {rule.unit}"}
    rooms = ";".join(problem.rooms[room].name for room in rule.rooms)
    value = values.get(rule.kind) or rooms or as_ranges(rule.periods)
    return Wording(";".join(exams), ";".join(students), value, "")


def describe_rule(problem: Problem, index: int) -> str:
    """Such as "rule 3 (only Fri: MAT101)"."""
    rule = problem.rules[index]
    exams, students, value, _ = wording_of(problem, rule)
    head = f"{rule.kind} {value}".strip()
    scope = " for ".join(_shortened(names) for names in (exams, students) if names)
    return f"rule {index + 1} ({head}: {scope})" if scope else f"rule {index + 1} ({head})"


def _shortened(names: str) -> str:
    return some_of(name.strip() for name in names.split(";"))


def as_ranges(periods: Sequence[int]) -> str:
    runs = groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0])
    numbers = ([period + 1 for _, period in run] for _, run in runs)
    return ";".join(f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in numbers)
