"""The rules table."""

from collections.abc import Iterable, Mapping, Sequence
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
from solver.read.cells.selections import SIZE, Selection
from solver.read.cells.values import whole_number
from solver.read.cells.when import read_when
from solver.read.sheets.header import Header, header_key
from solver.read.tables.kind import Inputs, TableKind
from solver.read.tables.rule_lists import ExamList, NameList, RoomList, StaffList, StudentList
from solver.read.tables.table import Columns, Layout, Table, keys_of
from solver.rules.kind import RuleKind
from solver.rules.pairs import PairRule
from solver.rules.registry import RULE_KINDS, kind_of
from solver.rules.rooms import NO_ROOM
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
        "staff": (),
    },
    borrowed=("staff",),
)
COLUMNS = ("rule", *LAYOUT.optional)
KINDS_BY_KEY = {header_key(name): kind for name, kind in RULE_KINDS.items()}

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
        exams, students, value, note, staff = wording_of(problem, rule)
        weight = "" if rule.weight is None else str(rule.weight)
        cells = rule.kind, exams, students, value, weight, note, staff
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
        self.exams, self.staff = ExamList(problem.exams), StaffList(problem.exams)
        self.rooms = RoomList(problem.rooms)

    # It is slow to make, and most rules name no students.
    @cached_property
    def students(self) -> StudentList:
        return StudentList(self._problem.students)

    def read(self, row: Mapping[str, str]) -> Rule:
        if (kind := KINDS_BY_KEY.get(header_key(row["rule"]))) is None:
            raise InputError(
                f"the rule {quoted(row['rule'])} is not supported. "
                f"Use {', '.join(RULE_KINDS)}, or delete the row."
            )
        exams, value = self.exams.selection(row["exams"]), self.rooms.selection(row["value"])
        is_hard = row["weight"].lower() in ("", "hard")
        rule = Rule(
            kind.name,
            exams=self.exams.positions(exams),
            students=self._students_in(row["students"]),
            staff=self.staff.people(row["staff"]),
            weight=None if is_hard else whole_number(row["weight"], "the weight", 0, MOST_WEIGHT),
            larger_than=max(map(_size, exams.sizes + value.sizes), default=None),
            typed=Wording(*(row[column] for column in Wording._fields)),
        )
        if kind.least_exams and not (rule.exams or rule.is_selective):
            # Such a kind refuses an empty cell as a slip, but "all" was meant.
            rule = replace(rule, exams=self.exams.spelt_out(exams))
        if isinstance(kind, PairRule) and kind.separates:
            rule = replace(rule, unnamed=self._unnamed(kind, rule, exams))
        return kind.parse(self._problem, rule, _ValueCell(value, self._problem, self.rooms))

    def _unnamed(self, kind: PairRule, rule: Rule, exams: Selection) -> tuple[int, ...]:
        if kind.parts_codes and not (rule.staff or self.exams.is_open_ended(exams)):
            return ()
        named = self.exams.named(exams)
        return tuple(exam for exam in rule.exams if exam not in named)

    def _students_in(self, cell: str) -> tuple[int, ...]:
        return self.students.positions(self.students.selection(cell)) if cell else ()

    def lists_in(self, row: Mapping[str, str]) -> dict[str, NameList]:
        """By column, for those of its cells that list names."""
        lists: dict[str, NameList] = {"exams": self.exams, "staff": self.staff}
        if row["students"]:
            lists["students"] = self.students
        if names_rooms(KINDS_BY_KEY.get(header_key(row["rule"])), row["value"], self.rooms):
            lists["value"] = self.rooms
        return lists

    def without_unknown(self, row: Mapping[str, str]) -> tuple[dict[str, str] | None, list[str]]:
        """The row without what the problem lacks, if that empties no list, and those items."""
        left, gone = dict[str, Selection | None](), []
        for column, names in self.lists_in(row).items():
            selection = names.selection(row[column])
            if unknown := names.unknown(selection):
                left[column] = selection.without(unknown)
                gone += unknown
        if (kind := KINDS_BY_KEY.get(header_key(row["rule"]))) and kind.names_periods:
            times = self.rooms.selection(row["value"])
            if unknown := [item for item in times.names if not self._is_time(item)]:
                left["value"] = times.without(unknown)
                gone += unknown
        cells = {column: its.cell for column, its in left.items() if its}
        return {**row, **cells} if len(cells) == len(left) else None, gone

    def _is_time(self, item: str) -> bool:
        try:
            read_when(item, self._problem.periods)
        except InputError:
            return False
        return True


def names_rooms(kind: RuleKind | None, value: str, rooms: RoomList) -> bool:
    if not (kind and kind.value_field and kind.value_field.picker == "rooms"):
        return False
    named = rooms.selection(value).names
    return [name.lower() for name in named] != [NO_ROOM] or rooms.knows(NO_ROOM)


class _ValueCell:
    def __init__(self, value: Selection, problem: Problem, rooms: RoomList) -> None:
        self._value, self._periods, self._rooms = value, problem.periods, rooms
        self.text = value._replace(sizes=[]).cell

    def periods(self) -> tuple[int, ...]:
        return read_when(self.text, self._periods) if self._periods else ()

    def rooms(self) -> tuple[int, ...]:
        return tuple(sorted(self._rooms.positions(self._value)))

    def number(self, digits: str, what: str, least: int, most: int) -> int:
        return whole_number(digits, what, least, most)


def _size(item: str) -> int:
    match = SIZE.fullmatch(item)
    assert match
    return whole_number(match[2], "the size", 0, MOST_STUDENTS) - (match[1] != ">")


TABLE = TableKind(
    LAYOUT,
    read_rules,
    header=COLUMNS,
    rows=lambda problem: [tuple(row.values()) for row in rule_cells(problem)],
    guide=(
        ("Lists are split on ; and an empty one means all. A weight makes a wish.", ""),
        ("The exams may also be a department, or all those over a size.", ">300"),
        ("In a list, * stands for any characters.", "COMP*"),
        ("A list may leave some out.", "all except MAT101;PHY101"),
        ("With staff, the rule is about those people's exams.", "Dr Okafor"),
        *(
            (f"{name}: {kind.meaning}", " or ".join(kind.examples))
            for name, kind in RULE_KINDS.items()
        ),
    ),
    other_names=("policies",),
    rare_columns=("staff",),
)
