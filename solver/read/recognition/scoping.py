"""Which of the user's choices are about which sheet."""

from collections.abc import Mapping, Sequence

from solver.errors import InputError, either_of, quoted, some_of
from solver.read.choices import ASSUMPTIONS, HEADER, SKIP, TABLE, UNUSED, Choice
from solver.read.recognition.enrolment_evidence import sample_of
from solver.read.recognition.layouts import ENROLMENTS, ROLES, TABLE_CHOICES, VAGUE_LAYOUTS
from solver.read.recognition.reading import Reading, read_sheet, shape_of
from solver.read.sheets.sheet import Sheet

# By the shape of a sheet, the role and value of each choice that it needed.
Remembered = Mapping[str, Sequence[Sequence[str]]]


def first_readings(
    sheets: Sequence[Sheet], choices: Sequence[Choice], remembered: Remembered
) -> list[Reading]:
    _check_choices(sheets, choices)
    # Any table has a column 1, so a number with no file's name cannot be about them all.
    numbered = [c for c in choices if not c.sheet and (c.role == HEADER or _is_numbered(c))]
    readings = [
        _read(sheet, [c for c in choices if c not in numbered and _is_about(c, sheet)], remembered)
        for sheet in sheets
    ]
    of_enrolments = [c for c in numbered if c.role in (HEADER, UNUSED, *ENROLMENTS.spellings)]
    if len(sheets) == 1:
        return [_with(readings[0], numbered)] if numbered else readings
    if of_enrolments:
        meant = _enrolment_sheets(readings, of_enrolments)
        readings = [_with(each, of_enrolments) if each in meant else each for each in readings]
    for choice in (choice for choice in numbered if choice not in of_enrolments):
        own = [each for each in readings if each.layout and choice.role in each.layout.own_roles]
        meant = own or [each for each in readings if not each.layout and not each.said(TABLE)]
        meant = meant or [n for n in readings if n.layout and choice.role in n.layout.borrowed]
        if len(meant) == 1:
            readings = [_with(each, [choice]) if each in meant else each for each in readings]
    return readings


def answers_to_remember(readings: Sequence[Reading], given: Sequence[Choice]) -> Remembered:
    """What the user said of each sheet, by the shape that it has before anything is said."""
    answers = {}
    # Skipping an old copy must not skip the next export, which has the same columns.
    in_use = {reading.header.cells for reading in readings if reading.layout}
    for reading in readings:
        if (
            reading.said(TABLE) == SKIP
            and any(reading.header.cells)
            and reading.header.cells in in_use
        ):
            continue
        used = (c for c in reading.choices if c in reading.chosen or not c.names_a_column)
        own = [[c.role, c.value] for c in used if c in given]
        if own and reading.header.sample:
            answers[shape_of(read_sheet(reading.sheet, ()).header)] = own
    return answers


def _read(sheet: Sheet, choices: Sequence[Choice], remembered: Remembered) -> Reading:
    if remembered and not any(c.names_a_column or c.role in (TABLE, HEADER) for c in choices):
        plain = read_sheet(sheet, choices)
        said = {choice.role for choice in choices}
        earlier = remembered.get(shape_of(plain.header), ())
        more = [Choice(sheet.name, role, value) for role, value in earlier if role not in said]
        return _with(plain, more) if more else plain
    return read_sheet(sheet, choices)


def _with(reading: Reading, choices: Sequence[Choice]) -> Reading:
    return read_sheet(reading.sheet, (*reading.choices, *choices))


def _enrolment_sheets(readings: Sequence[Reading], choices: Sequence[Choice]) -> list[Reading]:
    """Those that the choices make likeliest to be enrolments, among those that need them."""
    headed = [each for each in readings if each.layout is ENROLMENTS]
    unknown = [
        each for each in readings if not each.is_complete and each.layout in (None, ENROLMENTS)
    ]
    vague = [each for each in readings if each.layout in VAGUE_LAYOUTS and not each.said(TABLE)]
    if headed:
        unknown, vague = (
            [each for each in unknown if not each.sheet.may_be_stray or each in headed],
            [],
        )
    scores = {
        each: _score(_with(each, choices))
        for each in (*unknown, *vague)
        if each.said(TABLE) != SKIP
    }
    best = max(scores, key=scores.__getitem__, default=None)
    if not best or (headed and scores[best] < 0 and best not in headed):
        return headed
    alike = (each for each in scores if each.header.cells == best.header.cells)
    return [
        best,
        *(each for each in alike if any(each.header.cells) or scores[each] >= min(0, scores[best])),
    ]


def _score(reading: Reading) -> float:
    if reading.layout is not ENROLMENTS or not reading.is_complete:
        return -100 + len(reading.header.sample) / 1e4
    sample = sample_of([reading])
    if not (sample.pairs and sample.is_possible):
        return -50
    return sample.evidence_of_shape() + sample.evidence_of_looks()


def _is_numbered(choice: Choice) -> bool:
    return choice.names_a_column and choice.is_by_position


def _is_about(choice: Choice, sheet: Sheet) -> bool:
    return not choice.sheet or sheet.is_called(choice.sheet)


def _check_choices(sheets: Sequence[Sheet], choices: Sequence[Choice]) -> None:
    for choice in choices:
        if choice.role not in ROLES:
            roles = ", ".join(sorted(ROLES - ASSUMPTIONS.keys()))
            raise InputError(f"No table has a column {quoted(choice.role)}. Use {roles}.")
        if choice.role == TABLE and choice.value not in TABLE_CHOICES:
            raise InputError(
                f"There is no table {quoted(choice.value)}. Use {either_of(TABLE_CHOICES)}."
            )
        if choice.sheet and not any(sheet.is_called(choice.sheet) for sheet in sheets):
            names = some_of((quoted(sheet.title) for sheet in sheets), most=10)
            raise InputError(f"No file or sheet is called {quoted(choice.sheet)}. Use {names}.")
