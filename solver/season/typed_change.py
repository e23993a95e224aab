"""Turning the rows that someone adds, updates and removes into edits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from solver.errors import Findings, InputError, either_of, quoted, some_of
from solver.read.cells.values import sitting_minutes
from solver.read.cells.when import read_when, when_items
from solver.read.tables.room_sets import RoomSets
from solver.read.tables.rooms import OPENS_INTO
from solver.read.tables.rules import RuleReader
from solver.rules.registry import RULE_KINDS
from solver.season import consequences
from solver.season.cells import REQUIRED, read_cells
from solver.season.data import SCHEMAS, Edit, Editor, Key, Row, SeasonData, schema_of
from solver.season.near_misses import KnownNames
from solver.season.sentences import row_label, rule_words
from solver.season.to_problem import Built

Given = Mapping[str, object]

NAMED_TABLES = {"student": "students", "exam": "exams", "room": "rooms"}
RULE_TERMS = {"rule", "exams", "students", "staff", "value", "review"}


@dataclass(frozen=True)
class Change:
    """Rows of one table. An update gives the key and the changed cells, and a removal the key."""

    table: str
    add: Sequence[Given] = ()
    update: Sequence[Given] = ()
    remove: Sequence[Given] = ()


@dataclass
class Proposal:
    edits: list[Edit] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    # Rows that were there or not there against the author's belief, perhaps through a colleague.
    surprises: list[tuple[str, Key]] = field(default_factory=list)


def propose(
    data: SeasonData, changes: Sequence[Change], seen: Callable[[], SeasonData] | None = None
) -> Proposal:
    """With any `faults`, there are no edits. `seen` gives the older data that the author saw."""
    reader = _ChangeReader(data)
    for change in changes:
        reader.read(change)
    proposal, editor = reader.proposal, reader.editor
    proposal.faults = reader.findings.faults
    if not proposal.faults:
        consequences.remove_orphaned_enrolments(editor)
        consequences.keep_enrolled_rows(editor)
        consequences.part_rooms(editor)
        # Numbers that come with a change of the periods are meant for the new ones.
        if seen and all(change.table != "periods" for change in changes):
            consequences.renumber(editor, seen)
        consequences.follow_periods(editor)
        proposal.edits = editor.edits()
    return proposal


def check_meaning(changes: Sequence[Change], edits: Sequence[Edit], built: Built) -> None:
    """A rule or a closure that is typed now must make sense now, unlike one that was left idle."""
    typed, findings = {change.table for change in changes}, Findings()
    reader = cache(lambda: RuleReader(built.problem))
    for edit in edits:
        if edit.after is None or edit.table not in typed:
            continue
        cells = SCHEMAS[edit.table].cells(edit.after)
        if edit.table == "rules" and RULE_TERMS.intersection(edit.columns) and not cells["review"]:
            with findings.at(f"The rule “{rule_words(cells)}”"):
                reader().read(cells)
        elif edit.table == "rooms":
            _check_openings(edit, built, findings)
            known = (
                when_items(SCHEMAS["rooms"].cells(edit.before)["unavailable"])
                if edit.before
                else []
            )
            for item in when_items(cells["unavailable"]):
                with findings.at(f"Room {cells['room']}"):
                    if item not in known and not read_when(item, built.problem.periods):
                        raise InputError(
                            f"no period matches {quoted(item)}. Name a time that has one."
                        )
    findings.raise_faults()


def _check_openings(edit: Edit, built: Built, findings: Findings) -> None:
    if OPENS_INTO not in edit.columns:
        return
    old, new = map(consequences.openings_of, (edit.before, edit.after))
    for other in (name for name in new if name not in old):
        with findings.at(f"Room {edit.key[0]}"):
            RoomSets(built.problem.rooms).join(edit.key[0], other)


class _ChangeReader:
    def __init__(self, data: SeasonData) -> None:
        self.editor, self.proposal, self.findings = Editor(data), Proposal(), Findings()
        self._known = cache(lambda table: KnownNames(name for (name,) in data[table]))
        self._added: dict[tuple[str, str], str] = {}  # new names, by table and in lower case

    def read(self, change: Change) -> None:
        schema_of(change.table)
        # Removals come first, so that a row can be replaced.
        for verb, rows, apply in (
            ("remove", change.remove, self._remove),
            ("update", change.update, self._update),
            ("add", change.add, self._enrol if change.table == "enrolments" else self._add),
        ):
            for number, given in enumerate(rows, start=1):
                with self.findings.at(f"Row {number} to {verb}"):
                    apply(change.table, read_cells(change.table, given))

    def _add(self, table: str, cells: dict[str, str]) -> None:
        schema = SCHEMAS[table]
        blank = read_cells(table, {"penalty": ""}) if "penalty" in schema.columns else {}
        if table == "rules":
            self.editor.add_rule(self._checked(table, schema.row(cells)))
            return
        key = self._key(table, cells)
        row = self._checked(table, key + schema.row(blank | cells)[len(key) :])
        existing = self.editor.get(table, key)
        if existing and table == "students" and not any(existing[1:]):
            existing = None  # in files, only those with a group or extra time have a row
        if existing == row:
            self.proposal.warnings.append(f"The season has {row_label(table, row)} already.")
        elif existing:
            self.proposal.surprises.append((table, key))
            raise InputError(f"the season has {row_label(table, row)} already. Change that row.")
        elif table == "enrolments":
            self._check_new_names(row)
        self.editor.put(table, row)

    def _enrol(self, table: str, cells: dict[str, str]) -> None:
        for exam in self._exams_in(cells.get("exam", "")):
            self._add(table, cells | {"exam": exam})

    def _exams_in(self, name: str) -> list[str]:
        """Known codes that were typed with only spaces between them must not make a new exam."""
        known = self._known("exams")
        if known.same_as(name) or ("exam", name.casefold()) in self._added:
            return [name]
        codes, others = known.names_within(name)
        if not codes:
            return [name]
        if others:
            raise InputError(
                f"there is no exam {quoted(name)}, though there is {some_of(codes)}. Put ; between "
                "codes. If it is one new exam, add it to the exams first."
            )
        self.proposal.warnings.append(f"{quoted(name)} was read as {some_of(codes)}.")
        return codes

    def _update(self, table: str, cells: dict[str, str]) -> None:
        schema, key = SCHEMAS[table], self._key(table, cells)
        if table == "settings" and self.editor.get(table, key) is None:
            self._add(table, cells)  # one that has its usual value has no row
            return
        row = schema.changed(self._existing(table, key), cells)
        self.editor.put(table, self._checked(table, key + row[len(key) :]))

    def _remove(self, table: str, cells: dict[str, str]) -> None:
        if table == "rules" and not cells.get("id"):
            cells["id"] = self._rule_like(cells)
        key = self._key(table, cells)
        self._existing(table, key)
        self.editor.remove(table, key)

    def _rule_like(self, cells: dict[str, str]) -> str:
        rules = self.editor.original.rows("rules")
        found = [rule["id"] for rule in rules if cells.items() <= rule.items()]
        if len(found) != 1:
            raise InputError(f"{len(found)} rules are like it. Give the id of the one to remove.")
        return found[0]

    def _existing(self, table: str, key: Key) -> Row:
        if (row := self.editor.get(table, key)) is None:
            self.proposal.surprises.append((table, key))
            raise InputError(
                f"the season has no {SCHEMAS[table].noun} {quoted(' '.join(key))}. "
                "Check it, or add it."
            )
        return row

    def _checked(self, table: str, row: Row) -> Row:
        cells = SCHEMAS[table].cells(row)
        for column in REQUIRED.get(table, ()):
            if not cells[column]:
                raise InputError(f"the {column} is missing. Fill it in.")
        if table == "rules" and cells["rule"] not in RULE_KINDS:
            raise InputError(
                f"the rule {quoted(cells['rule'])} is not supported. Use {either_of(RULE_KINDS)}."
            )
        if table == "periods":
            sitting_minutes(cells["duration"])
        return row

    def _key(self, table: str, cells: dict[str, str]) -> Key:
        schema = SCHEMAS[table]
        for column in (columns := schema.columns[: schema.key_length]):
            if not cells.get(column):
                raise InputError(f"the {column} is missing. Fill it in.")
        return tuple(self._spelt(column, cells[column]) for column in columns)

    def _spelt(self, column: str, name: str) -> str:
        """As the season has it."""
        if column not in NAMED_TABLES:
            return name
        known = self._known(NAMED_TABLES[column]).same_as(name)
        if known is None:
            return self._added.setdefault((column, name.casefold()), name)
        if known.casefold() != name.casefold():
            self.proposal.warnings.append(f"The {column} {quoted(name)} was read as {known}.")
        return known

    def _check_new_names(self, enrolment: Row) -> None:
        for column, name in zip(("student", "exam"), enrolment, strict=True):
            table = NAMED_TABLES[column]
            if row := self.editor.get(table, (name,)):
                if SCHEMAS[table].cells(row).get("no exam"):
                    self.proposal.warnings.append(f"{name} is marked as having no exam.")
                continue
            if lookalike := self._known(table).lookalike_of(name):
                raise InputError(
                    f"there is no {column} {quoted(name)}. Did you mean {lookalike}? "
                    f"If it is a new one, add it to the {table} first."
                )
            similar = self._known(table).similar_to(name) if column == "exam" else None
            doubt = f" Did you mean {similar}?" if similar else ""
            self.proposal.warnings.append(f"{name} is a new {column}.{doubt}")
            self.editor.put(table, SCHEMAS[table].row({column: name}))
