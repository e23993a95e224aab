"""Rules in words."""

from solver.errors import some_of
from solver.model.problem import Problem
from solver.model.rules import Rule, Wording
from solver.rules.registry import kind_of


def wording_of(problem: Problem, rule: Rule) -> Wording:
    """As it was typed, or else as it could be."""
    if rule.typed:
        return rule.typed
    exams = [problem.exams[exam].name for exam in rule.exams]
    if rule.larger_than is not None:
        exams.append(f">{rule.larger_than}")
    students = (problem.students[student].name for student in rule.students)
    value = kind_of(rule).value_text(problem, rule)
    return Wording(";".join(exams), ";".join(students), value, "", ";".join(rule.staff))


def describe_rule(problem: Problem, index: int) -> str:
    """Such as "rule 3 (only Fri: MAT101)"."""
    rule = problem.rules[index]
    exams, students, value, _, staff = wording_of(problem, rule)
    head = f"{rule.kind} {value}".strip()
    scope = " for ".join(_shortened(names) for names in (exams, staff, students) if names)
    return f"rule {index + 1} ({head}: {scope})" if scope else f"rule {index + 1} ({head})"


def _shortened(names: str) -> str:
    return some_of(name.strip() for name in names.split(";"))
