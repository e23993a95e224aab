"""How one sheet is read, going by the user's choices, its name and its known headers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from hashlib import sha256

from solver.read.cells.patterns import has_digit, pattern_of
from solver.read.cells.values import whole_number
from solver.read.choices import ASSUMPTIONS, HEADER, SKIP, TABLE, UNUSED, Choice
from solver.read.recognition.layouts import BY_NAME, KNOWN_KEYS, LAYOUTS, NAMED_LAYOUTS
from solver.read.sheets.header import Header, header_key
from solver.read.sheets.header_search import find_header
from solver.read.sheets.sheet import TOP_LINES, Sheet
from solver.read.tables.enrolment_columns import CLASS_LISTS, LISTING, SHAPES
from solver.read.tables.table import Columns, Layout, Table, keys_of

Chosen = dict[Choice, tuple[int, ...]]

# A column that is chosen for one of these roles ends what the headers say of the others.
REPLACES: dict[str, Sequence[str]] = {
    **dict.fromkeys(SHAPES, SHAPES),
    "students": ("student", "exams", "marks"),
    "cohorts": ("cohort", "size", "exams", "marks"),
    CLASS_LISTS: ("student", *SHAPES),
    "rows": ("seats",),
    "starts": ("start", "end"),
}
LONGEST_HEADER = 200


@dataclass(frozen=True, eq=False)
class Reading:
    """It is no `table` if it is skipped, or while its columns are in doubt."""

    header: Header
    layout: Layout | None
    columns: Columns
    choices: tuple[Choice, ...]  # all that are about its sheet
    chosen: Chosen = field(default_factory=dict)  # those that name its columns
    table: Table | None = None

    @property
    def sheet(self) -> Sheet:
        return self.header.sheet

    @property
    def is_complete(self) -> bool:
        return bool(self.layout and not self.layout.missing(self.columns))

    @property
    def is_named(self) -> bool:
        """Its kind is stated, by the user or by the sheet's name."""
        named = BY_NAME.get(header_key(self.sheet.title))
        return bool(self.said(TABLE)) or (named is not None and named is self.layout)

    @property
    def doubts(self) -> list[tuple[str, Sequence[int]]]:
        if not self.layout:
            return []
        settled = {choice.role for choice in self.chosen}
        own = Header(
            self.sheet, self.header.grid, self.header.line, _without(self.header, self.chosen)
        )
        return [each for each in self.layout.doubts(self.columns, own) if each[0] not in settled]

    def said(self, role: str) -> str:
        return _said(self.choices, role)

    def as_table(self) -> Table:
        assert self.layout
        assumed = {each.role: each.value for each in self.choices if each.role in ASSUMPTIONS}
        return Table(self.header, self.layout, self.columns, assumed)

    def with_choices(self, more: Iterable[Choice]) -> "Reading":
        """They take the place of earlier ones for the same roles."""
        newer = tuple(more)
        roles = {choice.role for choice in newer}
        kept = (choice for choice in self.choices if choice.role not in roles)
        return read_sheet(self.sheet, (*newer, *kept), None if HEADER in roles else self.header)


def read_sheet(sheet: Sheet, choices: Sequence[Choice], header: Header | None = None) -> Reading:
    """Its layout is the first that is complete, or else the one that it is said to have."""
    header, kind = header or _header_of(sheet, choices), _said(choices, TABLE)
    if kind == SKIP:
        return Reading(header, None, {}, tuple(choices))
    # A choice that is about this sheet alone rules out the tables that have no such column.
    own = {c.role for c in choices if c.names_a_column and (c.sheet or c.is_by_position)} - {UNUSED}
    layouts = [its for its in NAMED_LAYOUTS.values() if own <= its.own_roles]
    named = NAMED_LAYOUTS.get(kind) or BY_NAME.get(header_key(sheet.title))
    if not (kind or (named and own <= named.spellings.keys())):
        named = layouts[0] if len(layouts) == 1 else None
    for layout in [named] if named else layouts if own else LAYOUTS:
        if (reading := as_layout(header, layout, choices)).is_complete or named:
            return reading
    return Reading(header, None, {}, tuple(choices))


def as_layout(header: Header, layout: Layout, choices: Sequence[Choice]) -> Reading:
    chosen, said = chosen_columns(header, layout, choices), Columns()
    for choice, places in chosen.items():
        said[choice.role] = said.get(choice.role, ()) + places
    said.pop(UNUSED, None)
    taken = {place for places in chosen.values() for place in places}
    replaced = {role for each in said for role in REPLACES.get(each, ())}
    if "exam" in said and said.keys() & LISTING:
        replaced.add("student")
    found = {
        role: free
        for role, places in layout.locate(_without(header, chosen), header).items()
        if role not in replaced and (free := tuple(n for n in places if n not in taken))
    }
    return Reading(header, layout, found | said, tuple(choices), chosen)


def chosen_columns(header: Header, layout: Layout, choices: Iterable[Choice]) -> Chosen:
    return {
        choice: places
        for choice in choices
        if (choice.role in layout.spellings or choice.role == UNUSED)
        and (places := choice.places(header.cells))
    }


def is_known_header(cell: str) -> bool:
    return len(cell) < LONGEST_HEADER and not keys_of(cell).isdisjoint(KNOWN_KEYS)


def shape_of(header: Header) -> str:
    """The same for the next export from the same source. It holds none of the data."""
    if any(header.cells):
        parts = [pattern_of(cell) if has_digit(cell) else header_key(cell) for cell in header.cells]
    else:
        firsts = (next(iter(header.values(n)), "") for n in range(len(header.cells)))
        parts = [pattern_of(first)[:1] + str(has_digit(first)) for first in firsts]
    # A matrix or a wide table gains and loses columns at its end.
    while len(parts) > 2 and parts[-1] == parts[-2] == parts[-3]:
        parts.pop()
    return sha256("\n".join(parts).encode()).hexdigest()[:16]


def _header_of(sheet: Sheet, choices: Sequence[Choice]) -> Header:
    by_header = (c for c in choices if c.names_a_column and not c.is_by_position)
    chosen = {header_key(part) for c in by_header for part in (c.value, *c.parts)} - {""}

    def is_known(cell: str) -> bool:
        return is_known_header(cell) or (bool(chosen) and not keys_of(cell).isdisjoint(chosen))

    line = _said(choices, HEADER)
    number = whole_number(line, "The header's line", 0, TOP_LINES) if line else None
    return find_header(sheet, is_known, number)


def _said(choices: Iterable[Choice], role: str) -> str:
    return next((choice.value for choice in choices if choice.role == role), "")


def _without(header: Header, chosen: Chosen) -> tuple[str, ...]:
    taken = {place for places in chosen.values() for place in places}
    return tuple("" if place in taken else cell for place, cell in enumerate(header.cells))
