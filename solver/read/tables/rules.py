"""The rules table."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import get_args

from solver.errors import Findings, InputError, quoted
from solver.limits import (
    MOST_EXAMS_PER_STUDENT,
    MOST_LINKED_EXAMS,
    MOST_PERIODS,
    MOST_RULES,
    MOST_STUDENTS,
    MOST_WEIGHT,
)
from solver.model.problem import Problem
from solver.model.rules import LINKING_KINDS, ROOM_KINDS, Kind, Rule, Unit, Wording
from solver.read.cells.names import Names
from solver.read.cells.values import whole_number
from solver.read.cells.when import read_when, split_list
from solver.read.sheets.header import header_key
from solver.read.tables.table import Layout, Table

LAYOUT = Layout(
    "rules",
    {"rule": ()},
    {
        "exams": ("exam",),
        "students": ("student",),
        "value": ("when",),
        "weight": (),
        "note": ("notes", "comment", "comments", "reason", "remark", "remarks"),
    },
)
COLUMNS = ("rule", *LAYOUT.optional)
KINDS: dict[str, Kind] = {header_key(kind): kind for kind in get_args(Kind)}
SIZE = re.compile(r"(>=?|≥) ?([\d,]+)(?: students)?")
LIMIT = re.compile(r"(\d+) ?(?:exams? )?(?:in|per|a|/|within) ?(?:any |a |one )?(\d*) ?([a-z]+)")
UNITS: dict[str, tuple[Unit, int]] = {
    **dict.fromkeys(("h", "hr", "hour"), ("hours", 1)),
    **dict.fromkeys(("d", "day"), ("days", 1)),
    "week": ("days", 7),
    "period": ("periods", 1),
}
IDLE_RULE = "so it is idle."
EVERY = ("all", "*", "everyone")

Rows = Iterable[tuple[str, Mapping[str, str]]]


def rule_rows(tables: Iterable[Table], findings: Findings) -> Rows:
    for table in tables:
        # An empty cell means "all" or "hard", so a misspelt header would change every rule.
        findings.faults += [
            f"{table.place(table.header.line)}: the column {quoted(table.header.cells[place])} "
            f"is unknown. Use {', '.join(COLUMNS)}."
            for place in table.unused
        ]
        yield from table.rows(findings)


def read_rules(rows: Rows, problem: Problem, findings: Findings) -> tuple[Rule, ...]:
    """Without periods, the times in the rules are not read."""
    reader, rules = _RuleReader(problem), list[Rule]()
    for place, row in rows:
        if len(rules) == MOST_RULES:
            raise InputError(f"{place}: there are over {MOST_RULES:,} rules. Join some into lists.")
        with findings.at(place):
            rules.append(rule := reader.read(row))
            if rule.kind == "not" and problem.periods and not rule.periods:
                findings.warnings.append(f"{place}: the rule matches no period, {IDLE_RULE}")
            elif len(problem.exams_under(rule)) < 1 + (rule.kind in LINKING_KINDS):
                findings.warnings.append(f"{place}: the rule matches too few exams, {IDLE_RULE}")
            elif rule.rooms and all(problem.rooms[room].groups for room in rule.rooms):
                findings.warnings.append(
                    f"{place}: outside its rooms' group the rule binds nobody, {IDLE_RULE}"
                )
    return tuple(rules)


class _RuleReader:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._periods = problem, problem.periods
        self._exams = Names("exam", (exam.name for exam in problem.exams))
        self._students = Names("student or group", (student.name for student in problem.students))
        self._groups = _positions_by([student.group] for student in problem.students)
        self._departments = _positions_by([exam.department] for exam in problem.exams)
        self._rooms = Names("room", (room.name for room in problem.rooms))
        self._room_kinds = _positions_by([room.building] for room in problem.rooms)
        self._room_kinds |= _positions_by(room.types for room in problem.rooms)

    def read(self, row: Mapping[str, str]) -> Rule:
        if (kind := KINDS.get(header_key(row["rule"]))) is None:
            raise InputError(
                f"the rule {quoted(row['rule'])} is not supported. "
                f"Use {', '.join(KINDS.values())}, or delete the row."
            )
        names, values = split_list(row["exams"]), split_list(row["value"])
        sizes = [match for each in names + values if (match := SIZE.fullmatch(each))]
        names, values = ([n for n in each if not SIZE.fullmatch(n)] for each in (names, values))
        is_hard = row["weight"].lower() in ("", "hard")
        rule = Rule(
            kind,
            exams=_listed(names, self._exams, self._exams_called),
            students=_listed(split_list(row["students"]), self._students, self._students_called),
            weight=None if is_hard else whole_number(row["weight"], "the weight", 0, MOST_WEIGHT),
            larger_than=max(map(_size, sizes), default=None),
            typed=Wording(row["exams"], row["students"], row["value"], row["note"]),
        )
        value = ";".join(values)
        if kind in LINKING_KINDS:
            return self._linking(rule, value)
        if kind in ROOM_KINDS:
            return self._housing(rule, values)
        if kind == "at most":
            return self._limiting(rule, value)
        if kind == "spans":
            most = len(self._periods) or MOST_PERIODS
            return replace(rule, count=whole_number(value, "the number of periods", 1, most))
        return self._timed(rule, value)

    def _timed(self, rule: Rule, value: str) -> Rule:
        if not value and rule.kind != "early":
            raise InputError("the value is missing. Say when, such as 1..5, Fri or 2027-01-11.")
        if not value:
            first_half = range((len(self._periods) + 1) // 2)
            return replace(rule, periods=tuple(first_half)) if rule.weight is None else rule
        periods = read_when(value, self._periods) if self._periods else ()
        if self._periods and not periods and rule.kind != "not":
            raise InputError(f"no period matches {quoted(value)}. Name a time that has one.")
        return replace(rule, periods=periods)

    def _linking(self, rule: Rule, value: str) -> Rule:
        if value:
            raise InputError(f'"{rule.kind}" takes no value. List its exams, with ; between them.')
        is_ordered = rule.kind in ("order", "next")
        is_selected = rule.students or rule.larger_than is not None
        if len(rule.exams) < 2 and (is_ordered or rule.exams or not is_selected):
            raise InputError(f'"{rule.kind}" needs two exams or more. List them, with ; between.')
        if len(self._problem.exams_under(rule)) > MOST_LINKED_EXAMS:
            raise InputError(f"the rule links over {MOST_LINKED_EXAMS} exams. List fewer.")
        return rule

    def _housing(self, rule: Rule, values: list[str]) -> Rule:
        if not self._problem.rooms:
            raise InputError(f'"{rule.kind}" needs rooms. Add a rooms table, or delete the row.')
        if rule.kind == "room" and not values:
            raise InputError("the value is missing. Name rooms, a type of room or a building.")
        rooms = _listed(values, self._rooms, self._rooms_called)
        return replace(rule, rooms=tuple(sorted(rooms)))

    def _limiting(self, rule: Rule, value: str) -> Rule:
        match = LIMIT.fullmatch(value.lower())
        if not match or match[3].removesuffix("s") not in UNITS:
            raise InputError(
                f"the limit is {quoted(value)}. "
                'Write it as "2 in 24h", "1 per day", "3 in 5 days" or "2 in 3 periods".'
            )
        unit, scale = UNITS[match[3].removesuffix("s")]
        first = self._periods[0] if self._periods else None
        if first and {"hours": first.start, "days": first.day}.get(unit, 0) is None:
            raise InputError(f"the periods have no {unit}. Give dates, or count in periods.")
        count = whole_number(match[1], "the number of exams", 1, MOST_EXAMS_PER_STUDENT)
        window = whole_number(match[2] or 1, f"the number of {unit}", 1, 10_000)
        return replace(rule, count=count, window=window * scale, unit=unit)

    def _exams_called(self, name: str) -> list[int]:
        department = None if name in self._exams else self._departments.get(name.casefold())
        return department or [self._exams.find_unpadded(name, "the enrolments")]

    def _rooms_called(self, name: str) -> list[int]:
        """A room may be called what its type is, and then both count."""
        alike = self._room_kinds.get(name.casefold(), [])
        if alike and name not in self._rooms:
            return alike
        return [*alike, self._rooms.find_unpadded(name, "the rooms, their types or buildings")]

    def _students_called(self, name: str) -> list[int]:
        group = self._groups.get(name.casefold())
        return group or [self._students.find(name, "the enrolments or the students table")]


def _listed(items: list[str], names: Names, called: Callable[[str], list[int]]) -> tuple[int, ...]:
    """In the order given. Commas separate too, in an item that is no name itself."""
    if len(items) == 1 and items[0].lower() in EVERY and items[0] not in names:
        return ()
    found: list[int] = []
    for item in items:
        try:
            found += called(item)
        except InputError:
            if len(parts := split_list(item, ",")) < 2:
                raise
            found += (position for part in parts for position in called(part))
    return tuple(dict.fromkeys(found))


def _size(match: re.Match[str]) -> int:
    return whole_number(match[2], "the size", 0, MOST_STUDENTS) - (match[1] != ">")


def _positions_by(labels: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    positions = defaultdict(list)
    for position, its in enumerate(labels):
        for label in its:
            positions[label.casefold()].append(position)
    return positions
