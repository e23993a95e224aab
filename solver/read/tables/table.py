"""A sheet whose kind and columns are known, as rows of named cells."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from string import ascii_uppercase

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.questions import Question
from solver.read.cells.measures import added_up, measure
from solver.read.cells.names import Names
from solver.read.cells.values import identifier, tidy
from solver.read.cells.when import split_list
from solver.read.choices import Choice, answer_of
from solver.read.sheets.dittos import DITTOS, without_dittos
from solver.read.sheets.header import Header, header_key
from solver.read.sheets.sheet import Record
from solver.read.tables.clutter import Clutter
from solver.read.tables.split_columns import hours_and_minutes

Columns = dict[str, tuple[int, ...]]

NOT_BY_NAME = ""
REMARK = re.compile(r"\s*[(\[].*[)\]]")
MEASURES, IDENTIFIERS = ("duration", "extra time"), ("student", "exam", "room")
LISTS = ("exams", "students", "staff")
CLOSURES = "unavailable"
NOTHING = {"", "-", "no", "none", "never", "n/a"}


@dataclass(frozen=True, eq=False)
class Layout:
    """A kind of table: for each column, the spellings of its header, the surest first.

    A column's own name comes before them, unless it is among them or they hold `NOT_BY_NAME`.
    """

    name: str
    required: Mapping[str, Sequence[str]]
    optional: Mapping[str, Sequence[str]]
    # In these, a workbook's error is taken as an empty cell.
    dispensable: Sequence[str] = ("title", "note")
    # A choice of one of these columns is about another table, unless the sheet is of this kind.
    borrowed: Sequence[str] = ()

    @cached_property
    def own_roles(self) -> set[str]:
        return self.spellings.keys() - self.borrowed

    @cached_property
    def spellings(self) -> dict[str, list[str]]:
        return {
            role: [
                header_key(each)
                for each in (others if {role, NOT_BY_NAME} & {*others} else (role, *others))
                if each != NOT_BY_NAME
            ]
            for role, others in {**self.required, **self.optional}.items()
        }

    def locate(self, cells: Sequence[str], header: Header) -> Columns:
        """`cells` are those of the header, but for any that the user has given a meaning."""
        keys, found = list(map(keys_of, cells)), Columns()
        for role, spellings in self.spellings.items():
            for spelling in spellings:
                if places := tuple(place for place, its in enumerate(keys) if spelling in its):
                    found[role] = places
                    break
        if "hours" in self.spellings.get("duration", ()) and (
            both := hours_and_minutes(cells, header)
        ):
            found["duration"] = both
        return found

    def missing(self, columns: Columns) -> list[str]:
        return [role for role in self.required if role not in columns]

    def doubts(self, columns: Columns, header: Header) -> list[tuple[str, Sequence[int]]]:
        """Each role that several columns could have, as their headers say the same."""
        return [
            (role, places)
            for role, places in columns.items()
            if len(places) > 1
            and min(places) >= 0
            and set.intersection(*(keys_of(header.cells[n]) for n in places))
            and places != hours_and_minutes(header.cells, header)
        ]


def cell_name(line: int, place: int) -> str:
    letters, number = "", place + 1
    while number:
        number, letter = divmod(number - 1, len(ascii_uppercase))
        letters = ascii_uppercase[letter] + letters
    return f"{letters}{line}"


def keys_of(cell: str) -> set[str]:
    """Also without a remark in brackets, or a query's prefix as in `A.EMPLID`."""
    plain = REMARK.sub("", cell)
    return {header_key(each) for each in (cell, plain, plain.rpartition(".")[2])}


@dataclass(frozen=True)
class Table:
    header: Header
    layout: Layout
    columns: Columns
    assumed: Mapping[str, str] = field(default_factory=dict)  # the user's answers
    is_inherited: bool = False  # from an earlier problem

    @property
    def name(self) -> str:
        return self.header.sheet.name

    @property
    def unused(self) -> list[int]:
        used = {place for places in self.columns.values() for place in places}
        return [place for place, cell in enumerate(self.header.cells) if cell and place not in used]

    def place(self, line: int) -> str:
        return self.header.sheet.place(line)

    def rows(self, findings: Findings) -> Iterator[tuple[str, dict[str, str]]]:
        """Each row's place and cells. An absent optional column reads as empty cells."""
        blanks = dict.fromkeys(self.layout.optional, "")
        for line, cells in self.records(findings):
            row = blanks | {role: self.cell(role, cells) for role in self.columns}
            if empty := [role for role in self.layout.required if not row[role]]:
                self.report_missing(line, empty[0], findings)
            else:
                yield self.place(line), row

    def cell(self, role: str, cells: Sequence[str]) -> str:
        """Several columns make one name, or one list."""
        parts = [cells[place] for place in self.columns[role]]
        if role in LISTS:
            items = (item for part in parts for item in re.split("[;\n]", part))
            return ";".join(filter(None, map(identifier, items)))
        text = " ".join(map(identifier if role in IDENTIFIERS else tidy, parts)).strip()
        if role == "duration" and len(parts) == 2:
            return added_up(*map(tidy, parts))
        if role in MEASURES:
            return measure(role, text, self.header.cells[self.columns[role][0]], self.assumed)
        return text

    def ask(self, line: int, text: str, doubt: str, ways: Mapping[str, str]) -> Question:
        """`ways` has the words for each value that can be assumed, the likeliest first."""
        answers = (answer_of(words, Choice(self.name, doubt, way)) for way, words in ways.items())
        return Question(f"{self.place(line)}: {text}", tuple(answers), self.layout.name)

    def report_missing(self, line: int, role: str, findings: Findings) -> None:
        findings.faults.append(
            f"{self.place(line)}: the {role} is missing. Fill it in, or delete the row."
        )

    def records(self, findings: Findings, *, open_ended: bool = False) -> Iterator[Record]:
        """The rows of data, as they are written, each at least as wide as the header."""
        header, width, emptied = self.header, len(self.header.cells), list[str]()
        clutter, above, dittos = Clutter(header, has_index=self._has_index), list[str](), 0
        try:
            for line, cells in header.records():
                if line in header.grid.errors:
                    cells = self._without_errors(line, cells, emptied, findings)
                if clutter.takes(line, cells):
                    continue
                if not DITTOS.isdisjoint(cells):
                    cells, dittos = without_dittos(cells, above), dittos + 1
                above = cells if len(cells) >= width else cells + [""] * (width - len(cells))
                if len(cells) > width and not open_ended and any(map(str.strip, cells[width:])):
                    findings.faults.append(
                        f"{self.place(line)}: the row has more cells than the header. "
                        f"Put quotes around a cell that holds {quoted(header.grid.separator)}."
                    )
                else:
                    yield line, above
        except InputError as error:
            findings.faults += error.faults
        findings.warnings += clutter.notes()
        if emptied:
            findings.warnings.append(f"{self.name}: {some_of(emptied)} counted as empty.")
        if dittos:
            findings.warnings.append(
                f"{self.name}: a ditto mark means the cell above, in {counted(dittos, 'row')}."
            )

    @property
    def _has_index(self) -> bool:
        """Until its columns are known, only the lack of a header shows it."""
        if not self.columns:
            return any(self.header.cells) and not self.header.cells[0]
        return all(0 not in places and min(places) >= 0 for places in self.columns.values())

    def _without_errors(
        self, line: int, cells: list[str], emptied: list[str], findings: Findings
    ) -> list[str]:
        """No cells at all, if one that matters has a workbook's error."""
        errors = self.header.grid.errors[line]
        roles = {place: role for role, places in self.columns.items() for place in places}
        named = {n: f"{cell_name(line, n)} ({text})" for n, text in errors.items() if n in roles}
        if needed := [name for n, name in named.items() if roles[n] not in self.layout.dispensable]:
            findings.faults.append(
                f"{self.place(line)}: there is no value in {some_of(needed)}. Correct the formula "
                "or type the value, and save the workbook from a spreadsheet program."
            )
            return []
        emptied += named.values()
        return ["" if place in errors else cell for place, cell in enumerate(cells)]


def joined_rows(
    tables: Sequence[Table], findings: Findings
) -> Iterator[tuple[str, dict[str, str]]]:
    """An inherited row gives way to a newer one of its name, and fills the columns that lacks."""
    if len(tables) < 2 or not tables[0].is_inherited:
        yield from (row for table in tables for row in table.rows(findings))
        return
    key, earlier = next(iter(tables[0].layout.required)), list(tables[0].rows(findings))
    names, newer, renewed = Names(key, (row[key] for _, row in earlier)), [], set()
    for table in tables[1:]:
        for place, row in table.rows(findings):
            if (old := names.match(row[key])) is not None:
                row |= _corrected(earlier[old][1], row, (c for c in table.columns if c != key))
                renewed.add(old)
            newer.append((place, row))
    yield from (row for position, row in enumerate(earlier) if position not in renewed)
    yield from newer


def _corrected(old: dict[str, str], new: dict[str, str], columns: Iterable[str]) -> dict[str, str]:
    """A further closure of a room adds to those that it has."""
    cells = old | {column: new[column] for column in columns}
    if old.get(CLOSURES) and new.get(CLOSURES) and new[CLOSURES].lower() not in NOTHING:
        cells[CLOSURES] = ";".join(dict.fromkeys(split_list(f"{old[CLOSURES]};{new[CLOSURES]}")))
    return cells
