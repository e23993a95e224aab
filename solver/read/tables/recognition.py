"""Telling which table a sheet holds, and in which columns: by choice, by name or by headers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from solver.errors import Findings, InputError, either_of, quoted, some_of
from solver.read.cells.values import whole_number
from solver.read.choices import HEADER, TABLE, UNUSED, Choice
from solver.read.sheets.header import Header, find_header, header_key
from solver.read.sheets.sheet import TOP_LINES, Sheet
from solver.read.tables import (
    exams,
    headers,
    students,
)
from solver.read.tables.enrolment_columns import DOUBTFUL, SHAPES
from solver.read.tables.enrolment_columns import LAYOUT as ENROLMENTS
from solver.read.tables.registry import RECOGNITION_ORDER, TABLE_KINDS
from solver.read.tables.table import Columns, Layout, Table, keys_of

EnrolmentsAre = Literal["needed", "optional", "elsewhere"]

SKIP = "skip"
# The layout of a sheet that is known to be of each kind.
NAMED_LAYOUTS = {n: kind.layout_if_named or kind.layout for n, kind in RECOGNITION_ORDER.items()}
BY_NAME = NAMED_LAYOUTS | {
    other: NAMED_LAYOUTS[name] for name, kind in TABLE_KINDS.items() for other in kind.other_names
}
TABLE_CHOICES = (*NAMED_LAYOUTS, SKIP)
# An old timetable may lie among the files. It is told apart once rules and enrolments are.
TIMETABLE = Layout("timetable", {"exam": headers.EXAM, "period": ()}, {})
LAYOUTS = [kind.layout for kind in RECOGNITION_ORDER.values()]
LAYOUTS.insert(LAYOUTS.index(ENROLMENTS) + 1, TIMETABLE)
# A sheet with such headers may hold enrolments after all.
VAGUE_LAYOUTS = (exams.LAYOUT, students.LAYOUT)
ROLES = {role for layout in NAMED_LAYOUTS.values() for role in layout.spellings} | {
    TABLE,
    HEADER,
    UNUSED,
}
KNOWN_KEYS = {
    key
    for layout in (*NAMED_LAYOUTS.values(), TIMETABLE, DOUBTFUL)
    for keys in layout.spellings.values()
    for key in keys
}
# Without a header, the students' column is known by having this many times the exams' values.
STUDENTS_TO_AN_EXAM, LEAST_ROWS_TO_TELL = 2, 20


@dataclass(frozen=True)
class Reading:
    """How a sheet is read. It is no `table` if it is skipped, or while columns are in doubt."""

    header: Header
    layout: Layout | None
    columns: Columns
    table: Table | None = None


def recognise(
    sheets: Sequence[Sheet],
    choices: Sequence[Choice],
    findings: Findings,
    *,
    enrolments: EnrolmentsAre,
) -> list[Reading]:
    _check_choices(sheets, choices)
    recogniser = _Recogniser(choices, is_alone=len(sheets) == 1)
    guesses = [recogniser.guess(sheet) for sheet in sheets]
    # They must be somewhere: a file named after its students or exams often holds them.
    if not (enrolments == "elsewhere" or any(guess.layout is ENROLMENTS for guess in guesses)):
        suspects = [n for n, guess in enumerate(guesses) if recogniser.may_hold_enrolments(guess)]
        others = {n: recogniser.as_enrolments(guesses[n].header) for n in suspects}
        for place in sorted(others, key=lambda n: _promise(others[n]))[-1:]:
            if enrolments == "needed" or _promise(others[place])[0]:
                guesses[place] = others[place]
    readings = [recogniser.settle(guess, findings) for guess in guesses]
    findings.faults += [
        f"No table has the column of {quoted(choice)}. Give its header, or its number from 1."
        for choice in choices
        if choice not in recogniser.used and choice.role not in (TABLE, HEADER)
    ]
    return readings


def _check_choices(sheets: Sequence[Sheet], choices: Sequence[Choice]) -> None:
    for choice in choices:
        if choice.role not in ROLES:
            raise InputError(
                f"No table has a column {quoted(choice.role)}. Use {', '.join(sorted(ROLES))}."
            )
        if choice.role == TABLE and choice.value not in TABLE_CHOICES:
            raise InputError(
                f"There is no table {quoted(choice.value)}. Use {either_of(TABLE_CHOICES)}."
            )
        if choice.sheet and not any(sheet.is_called(choice.sheet) for sheet in sheets):
            names = some_of((quoted(sheet.title) for sheet in sheets), most=10)
            raise InputError(f"No file or sheet is called {quoted(choice.sheet)}. Use {names}.")


class _Recogniser:
    def __init__(self, choices: Sequence[Choice], is_alone: bool) -> None:
        self._choices, self._is_alone = choices, is_alone
        self._chosen_keys = {
            header_key(part)
            for choice in choices
            if choice.role not in (TABLE, HEADER) and not choice.is_by_position
            for part in (choice.value, *choice.parts)
        } - {""}
        self.used: set[Choice] = set()

    def guess(self, sheet: Sheet) -> Reading:
        """Its layout is the first that is complete, or else the one that it is said to have."""
        line, kind = self._said(sheet, HEADER), self._said(sheet, TABLE)
        number = whole_number(line, "The header's line", 0, TOP_LINES) if line else None
        header = find_header(sheet, self._is_known, number)
        if kind == SKIP:
            return Reading(header, None, {})
        named = NAMED_LAYOUTS.get(kind) or BY_NAME.get(header_key(sheet.title))
        for layout in [named] if named else LAYOUTS:
            if not layout.missing(columns := self._columns(header, layout)):
                return Reading(header, layout, columns)
        return Reading(header, named, self._columns(header, named) if named else {})

    def may_hold_enrolments(self, guess: Reading) -> bool:
        is_vague = guess.layout in (None, *VAGUE_LAYOUTS)
        return is_vague and not self._said(guess.header.sheet, TABLE)

    def as_enrolments(self, header: Header) -> Reading:
        return Reading(header, ENROLMENTS, self._columns(header, ENROLMENTS))

    def settle(self, guess: Reading, findings: Findings) -> Reading:
        header, layout, columns = guess.header, guess.layout, guess.columns
        sheet, is_chosen = header.sheet, bool(self._said(header.sheet, TABLE))
        if layout in (None, TIMETABLE) and (sheet.may_be_stray or is_chosen):
            reason = "as you chose" if is_chosen else "it is not a problem's table"
            findings.warnings.append(f"{sheet.name} was skipped: {reason}.")
            return Reading(header, None, {})
        if layout is TIMETABLE:
            findings.faults.append(
                f"{sheet.name}: this is a timetable, not a problem. Give the enrolments."
            )
            return Reading(header, None, {})
        if layout is None:
            layout, columns = ENROLMENTS, self._columns(header, ENROLMENTS)
        if layout is ENROLMENTS and not columns and not any(header.cells):
            columns = _columns_by_their_values(header, findings)
        chosen = self._chosen(header, layout)
        self.used |= chosen.keys()
        is_guessed = chosen and not self._said(sheet, HEADER) and any(header.cells)
        if is_guessed and not any(map(self._is_known, header.cells)):
            findings.warnings.append(
                f"{sheet.place(header.line)} was taken as the header. "
                "If it is a row like the others, say so (--column header=0)."
            )
        settled = {choice.role for choice in chosen}
        own_cells = _without(header, chosen)
        doubts = layout.doubts(columns, Header(sheet, header.grid, header.line, own_cells))
        faults = [_doubt(header, *doubt) for doubt in doubts if doubt[0] not in settled]
        if missing := layout.missing(columns):
            faults.append(_lack(header, missing))
        findings.faults += faults
        return Reading(header, layout, columns, None if faults else Table(header, layout, columns))

    def _said(self, sheet: Sheet, role: str) -> str:
        said = (c.value for c in self._choices if c.role == role and _is_about(c, sheet))
        return next(said, "")

    def _is_known(self, cell: str) -> bool:
        keys = keys_of(cell) if len(cell) < 200 else set()
        return not (keys.isdisjoint(KNOWN_KEYS) and keys.isdisjoint(self._chosen_keys))

    def _chosen(self, header: Header, layout: Layout) -> dict[Choice, tuple[int, ...]]:
        """A number with no file's name is meant for the enrolments, as any table has a column 1."""
        takes_numbers = self._is_alone or (layout is ENROLMENTS and not _is_other_table(header))
        return {
            choice: places
            for choice in self._choices
            if _is_about(choice, header.sheet)
            and (choice.role in layout.spellings or choice.role == UNUSED)
            and (choice.sheet or takes_numbers or not choice.is_by_position)
            and (places := choice.places(header.cells))
        }

    def _columns(self, header: Header, layout: Layout) -> Columns:
        chosen = self._chosen(header, layout)
        said = Columns()
        for choice, places in chosen.items():
            said[choice.role] = said.get(choice.role, ()) + places
        said.pop(UNUSED, None)
        found = layout.locate(_without(header, chosen), header)
        taken = {place for places in chosen.values() for place in places}
        replaced = SHAPES if layout is ENROLMENTS and said.keys() & SHAPES else ()
        found = {role: tuple(n for n in its if n not in taken) for role, its in found.items()}
        return {role: its for role, its in found.items() if its and role not in replaced} | said


def _promise(guess: Reading) -> tuple[bool, int]:
    return not ENROLMENTS.missing(guess.columns), len(guess.header.sample)


def _is_other_table(header: Header) -> bool:
    others = (each for each in LAYOUTS if each not in (ENROLMENTS, TIMETABLE, *VAGUE_LAYOUTS))
    return BY_NAME.get(header_key(header.sheet.title), ENROLMENTS) is not ENROLMENTS or any(
        not each.missing(each.locate(header.cells, header)) for each in others
    )


def _is_about(choice: Choice, sheet: Sheet) -> bool:
    return not choice.sheet or sheet.is_called(choice.sheet)


def _without(header: Header, chosen: dict[Choice, tuple[int, ...]]) -> tuple[str, ...]:
    taken = {place for places in chosen.values() for place in places}
    return tuple("" if place in taken else cell for place, cell in enumerate(header.cells))


def _columns_by_their_values(header: Header, findings: Findings) -> Columns:
    if len(header.cells) != 2 or len(header.sample) < LEAST_ROWS_TO_TELL:
        return {}
    rows = [cells for _, cells in header.grid.after(header.line) if len(cells) > 1]
    kinds = [len({cells[place] for cells in rows}) for place in (0, 1)]
    exam, student = sorted((0, 1), key=kinds.__getitem__)
    if kinds[student] < STUDENTS_TO_AN_EXAM * kinds[exam]:
        return {}
    findings.warnings.append(
        f"{header.sheet.name} has no header. Column {student + 1} has {kinds[student]:,} different "
        f"values and column {exam + 1} has {kinds[exam]:,}, so they were read as student and exam. "
        "If that is wrong, choose the columns (--column student=N --column exam=N)."
    )
    return {"student": (student,), "exam": (exam,)}


def _doubt(header: Header, role: str, places: Sequence[int]) -> str:
    rivals = " and ".join(quoted(header.label(place)) for place in places[:2])
    return (
        f"{header.sheet.place(header.line)}: both {rivals} could be the {role}. "
        f"Choose one ({_option(role, str(places[0] + 1))} or {places[1] + 1})."
    )


def _lack(header: Header, roles: Sequence[str]) -> str:
    place, options = header.sheet.place(max(1, header.line)), [_option(r, "N") for r in roles]
    if not header.cells:
        return f"{place}: the file is empty. Put the table in it, or leave it out."
    fault = f"no column is known as the {' or the '.join(roles)}"
    return (
        f"{place}: {fault if any(header.cells) else 'no header row was found'}. "
        f"Add the header {quoted(','.join(roles))}, or choose the columns ({' '.join(options)})."
    )


def _option(role: str, column: str) -> str:
    return f"--column {role.replace(' ', '_')}={column}"
