"""The rules table."""

from collections import defaultdict
from typing import Literal

from solver.errors import Findings, InputError, quoted
from solver.formats.names import Names
from solver.formats.table import Layout, Table
from solver.formats.values import whole_number
from solver.formats.when import read_when, split_list
from solver.limits import MOST_WEIGHT
from solver.model.problem import Problem
from solver.model.rules import PeriodRule

LAYOUT = Layout(
    "rules",
    {"rule": ()},
    {"exams": ("exam",), "students": ("student",), "value": ("when",), "weight": ()},
)
KINDS: dict[str, Literal["only", "not"]] = {"only": "only", "not": "not"}


def read_rules(table: Table, problem: Problem, findings: Findings) -> tuple[PeriodRule, ...]:
    # An empty cell means "all" or "hard", so a misspelt header would silently change every rule.
    for place, header in enumerate(table.header):
        if header and place not in table.columns.values() and not _is_remark(header):
            raise InputError(
                f"{table.place(table.header_line)}: the column {quoted(header)} is unknown. "
                "Use rule, exams, students, value, weight and note."
            )
    reader = _RuleReader(problem)
    rules = []
    for line, row in table.rows(findings):
        with findings.at(table.place(line)):
            rules.append(rule := reader.read(row))
            if problem.periods and not (rule.periods and problem.exams_under(rule)):
                findings.warnings.append(
                    f"{table.place(line)}: the rule matches no "
                    f"{'exam' if rule.periods else 'period'}, so it has no effect."
                )
    if not problem.periods:
        findings.warnings.append(f"{table.name}: its times were not checked, for want of periods.")
    return tuple(rules)


def _is_remark(header: str) -> bool:
    return header.lower().removesuffix("s") in {"note", "comment", "reason", "remark"}


class _RuleReader:
    def __init__(self, problem: Problem) -> None:
        self.periods = problem.periods
        self.exams = Names("exam", (exam.name for exam in problem.exams))
        self.students = Names("student or group", (student.name for student in problem.students))
        self.groups: defaultdict[str, list[int]] = defaultdict(list)
        for position, student in enumerate(problem.students):
            self.groups[student.group.casefold()].append(position)

    def read(self, row: dict[str, str]) -> PeriodRule:
        kind = KINDS.get(row["rule"].lower())
        if kind is None:
            raise InputError(
                f"the rule {quoted(row['rule'])} is not supported. "
                'Use "only" or "not", or delete the row.'
            )
        exams = {
            self.exams.find_unpadded(name, "the enrolments") for name in split_list(row["exams"])
        }
        students = {each for name in split_list(row["students"]) for each in self._members(name)}
        weight = (
            whole_number(row["weight"], "the weight", 0, MOST_WEIGHT) if row["weight"] else None
        )
        if not split_list(row["value"]):
            raise InputError("the value is missing. Say when, such as 1..5, Fri or 2027-01-11.")
        periods = read_when(row["value"], self.periods) if self.periods else ()
        if self.periods and not periods and kind == "only":
            raise InputError(f"no period matches {quoted(row['value'])}. Name a time that has one.")
        return PeriodRule(kind, periods, tuple(sorted(exams)), tuple(sorted(students)), weight)

    def _members(self, name: str) -> list[int]:
        group = self.groups.get(name.casefold())
        return group or [self.students.find(name, "the enrolments or the students table")]
