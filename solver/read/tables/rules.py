"""The rules table."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from solver.errors import Findings, InputError, quoted
from solver.limits import (
    MOST_RULES,
    MOST_STUDENTS,
    MOST_WEIGHT,
)
from solver.model.problem import Problem
from solver.model.rules import Rule, Wording
from solver.read.cells.names import Names
from solver.read.cells.values import whole_number
from solver.read.cells.when import read_when, split_list
from solver.read.sheets.header import Header, header_key
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.table import Columns, Layout, Table, keys_of
from solver.rules.registry import RULE_KINDS, kind_of
from solver.rules.rooms import RoomRule
from solver.rules.wording import wording_of


class RulesLayout(Layout):
    """Every column of remarks is part of the note."""

    def locate(self, cells: Sequence[str], header: Header) -> Columns:
        found = super().locate(cells, header)
        spellings = self.spellings["note"]
        notes = tuple(n for n, cell in enumerate(cells) if not keys_of(cell).isdisjoint(spellings))
        return found | {"note": notes} if notes else found

    def doubts(self, columns: Columns, header: Header) -> list[tuple[str, Sequence[int]]]:
        return [doubt for doubt in super().doubts(columns, header) if doubt[0] != "note"]


LAYOUT = RulesLayout(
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
KINDS_BY_KEY = {header_key(name): kind for name, kind in RULE_KINDS.items()}
SIZE = re.compile(r"(>=?|≥) ?([\d,]+)(?: students)?")
EVERY = ("all", "*", "everyone")

PlacedRows = Iterable[tuple[str, Mapping[str, str]]]


def read_rules(problem: Problem, inputs: Inputs) -> Problem:
    """They follow any that the problem has already."""
    tables, findings = inputs.tables["rules"], inputs.findings
    if tables and not problem.periods:
        findings.warnings.append("The rules' times were not checked, for want of periods.")
    rules, warnings = parse_rules(_placed_rows(tables, findings), problem, findings)
    return replace(problem, rules=problem.rules + rules, rule_warnings=warnings)


def parse_rules(
    rows: PlacedRows, problem: Problem, findings: Findings
) -> tuple[tuple[Rule, ...], tuple[str, ...]]:
    """The rules, and a warning for each that is idle. Without periods, times are not read."""
    reader, rules, warnings = RuleReader(problem), list[Rule](), []
    for place, row in rows:
        if len(rules) == MOST_RULES:
            raise InputError(f"{place}: there are over {MOST_RULES:,} rules. Join some into lists.")
        with findings.at(place):
            rules.append(rule := reader.read(row))
            if reason := kind_of(rule).idle_reason(problem, rule):
                warnings.append(f"{place}: {reason}, so it is idle.")
    findings.warnings += warnings
    return tuple(rules), tuple(warnings)


def rule_cells(problem: Problem) -> list[dict[str, str]]:
    rows = []
    for rule in problem.rules:
        exams, students, value, note = wording_of(problem, rule)
        weight = "" if rule.weight is None else str(rule.weight)
        cells = rule.kind, exams, students, value, weight, note
        rows.append(dict(zip(COLUMNS, cells, strict=True)))
    return rows


def _placed_rows(tables: Iterable[Table], findings: Findings) -> PlacedRows:
    for table in tables:
        # An empty cell means "all" or "hard", so a misspelt header would change every rule.
        findings.faults += [
            f"{table.place(table.header.line)}: the column {quoted(table.header.cells[place])} "
            f"is unknown. Use {', '.join(COLUMNS)}."
            for place in table.unused
        ]
        yield from table.rows(findings)


class RuleReader:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._exams = Names("exam", (exam.name for exam in problem.exams))
        self._departments = _positions_by([exam.department] for exam in problem.exams)
        self._rooms = Names("room", (room.name for room in problem.rooms))
        self._room_kinds = _positions_by([room.building] for room in problem.rooms)
        self._room_kinds |= _positions_by(room.types for room in problem.rooms)

    # These are slow to make, and most rules name no students.
    @cached_property
    def _students(self) -> Names:
        return Names("student or group", (student.name for student in self._problem.students))

    @cached_property
    def _groups(self) -> dict[str, list[int]]:
        return _positions_by([student.group] for student in self._problem.students)

    def read(self, row: Mapping[str, str]) -> Rule:
        if (kind := KINDS_BY_KEY.get(header_key(row["rule"]))) is None:
            raise InputError(
                f"the rule {quoted(row['rule'])} is not supported. "
                f"Use {', '.join(RULE_KINDS)}, or delete the row."
            )
        names, values = split_list(row["exams"]), split_list(row["value"])
        sizes = [match for each in names + values if (match := SIZE.fullmatch(each))]
        names, values = ([n for n in each if not SIZE.fullmatch(n)] for each in (names, values))
        people = split_list(row["students"])
        is_hard = row["weight"].lower() in ("", "hard")
        rule = Rule(
            kind.name,
            exams=_listed(names, self._exams, self._exams_called),
            students=_listed(people, self._students, self._students_called) if people else (),
            weight=None if is_hard else whole_number(row["weight"], "the weight", 0, MOST_WEIGHT),
            larger_than=max(map(_size, sizes), default=None),
            typed=Wording(row["exams"], row["students"], row["value"], row["note"]),
        )
        return kind.parse(
            self._problem, rule, _ValueCell(values, self._problem, self._rooms_listed)
        )

    def unknown_names(self, row: Mapping[str, str]) -> dict[str, list[str]]:
        """By column, the items of its lists that name nothing in the problem."""
        readers: dict[str, Callable[[str], object]] = {
            "exams": lambda item: _listed([item], self._exams, self._exams_called),
            "students": lambda item: _listed([item], self._students, self._students_called),
        }
        kind = KINDS_BY_KEY.get(header_key(row["rule"]))
        if isinstance(kind, RoomRule):
            readers["value"] = lambda item: self._rooms_listed([item])
        elif kind and kind.names_periods:
            readers["value"] = lambda item: read_when(item, self._problem.periods)
        unknown = defaultdict(list)
        for column, read in readers.items():
            for item in split_list(row[column]):
                try:
                    if not SIZE.fullmatch(item):
                        read(item)
                except InputError:
                    unknown[column].append(item)
        return unknown

    def _rooms_listed(self, names: list[str]) -> tuple[int, ...]:
        return tuple(sorted(_listed(names, self._rooms, self._rooms_called)))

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


class _ValueCell:
    def __init__(
        self,
        items: list[str],
        problem: Problem,
        rooms_listed: Callable[[list[str]], tuple[int, ...]],
    ) -> None:
        self._items, self._periods, self._rooms_listed = items, problem.periods, rooms_listed
        self.text = ";".join(items)

    def periods(self) -> tuple[int, ...]:
        return read_when(self.text, self._periods) if self._periods else ()

    def rooms(self) -> tuple[int, ...]:
        return self._rooms_listed(self._items)

    def number(self, digits: str, what: str, least: int, most: int) -> int:
        return whole_number(digits, what, least, most)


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


TABLE = TableKind(
    LAYOUT,
    read_rules,
    header=COLUMNS,
    rows=lambda problem: [tuple(row.values()) for row in rule_cells(problem)],
    guide=(
        ("Lists are split on ; and an empty one means all. A weight makes a wish.", ""),
        ("The exams may also be a department, or all those over a size.", ">300"),
        *(
            (f"{name}: {kind.meaning}", " or ".join(kind.examples))
            for name, kind in RULE_KINDS.items()
        ),
    ),
    other_names=("policies",),
)
