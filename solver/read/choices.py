"""What the user says about how to read the sheets, where they do not tell or mislead."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.errors import InputError, either_of, quoted
from solver.questions import Answer
from solver.read.cells.values import DATE_ORDERS
from solver.read.sheets.header import STAND_INS, header_key

# Beside the columns of the tables, these can be chosen.
TABLE, HEADER, UNUSED = "table", "header", "unused"
SKIP = "skip"  # in place of a kind of table
# What cells can leave in doubt, and the ways to settle each. Those with none take a value.
ASSUMPTIONS = {
    "dates": DATE_ORDERS,
    "hours": ("clock", "decimal"),
    "percentages": ("total", "extra"),
    "stray marks": ("empty", "enrolled"),
    "joined codes": ("split", "keep"),
    "one exam each": ("yes",),
    "shared ids": ("apart", "names", "same"),
    "withdrawals": ("remove", "ignore", "enrol"),
    "length": (),
    "times": (),
}
ASSIGNMENT = re.compile(r"(?:(.*):)?\s*([a-z_ -]+?)\s*=\s*(.+)", re.IGNORECASE)
POSITION = re.compile(r"#?(\d{1,5})", re.ASCII)


@dataclass(frozen=True)
class Choice:
    sheet: str  # empty for any
    role: str
    value: str

    def __str__(self) -> str:
        assignment = f"{self.role.replace(' ', '_')}={self.value}"
        return f"{self.sheet}:{assignment}" if self.sheet else assignment

    @property
    def option(self) -> tuple[str, str]:
        if self.role == TABLE:
            return "--table", f"{self.sheet}={self.value}"
        return "--assume" if self.role in ASSUMPTIONS else "--column", str(self)

    @property
    def names_a_column(self) -> bool:
        return self.role not in (TABLE, HEADER, *ASSUMPTIONS)

    @property
    def parts(self) -> list[str]:
        return [part.strip() for part in re.split(r"\+|\.\.", self.value)]

    @property
    def is_by_position(self) -> bool:
        return all(POSITION.fullmatch(part) or part in ("", *STAND_INS) for part in self.parts)

    def places(self, header: Sequence[str]) -> tuple[int, ...]:
        """Of a header, a number from 1, a range `a..b` or `a..`, or several joined by `+`."""
        if (whole := _place(self.value, header)) is not None:
            return (whole,)
        places: list[int] = []
        for item in self.value.split("+"):
            first, dots, last = (part.strip() for part in item.partition(".."))
            start = _place(first, header)
            end = _place(last, header) if last else len(header) - 1 if dots else start
            if start is None or end is None or (dots and min(start, end) < 0):
                return ()
            places += range(start, end + 1)
        return tuple(places)


def column_choice(sheet: str, role: str, places: Sequence[int], width: int = 0) -> Choice:
    """Several columns that end with the last of `width` stay open, for a wider export."""
    if len(places) > 1 and places[0] >= 0 and list(places) == list(range(places[0], width)):
        return Choice(sheet, role, f"#{places[0] + 1}..")
    names = {place: name for name, place in STAND_INS.items()}
    return Choice(sheet, role, "+".join(names.get(place, f"#{place + 1}") for place in places))


def answer_of(text: str, *choices: Choice) -> Answer:
    return Answer(text, tuple(word for choice in choices for word in choice.option))


def read_choices(
    columns: Iterable[str] | str, tables: Iterable[str] | str, assume: Iterable[str] | str
) -> tuple[Choice, ...]:
    """From `[SHEET:]ROLE=COLUMN`, `[SHEET=]KIND` and `[SHEET:]DOUBT=WAY`, as lists or lines."""
    choices = [_assignment(text, "column", "student=HEADER") for text in _lines(columns)]
    for text in _lines(tables):
        sheet, _, kind = text.rpartition("=")
        choices.append(Choice(sheet.strip(), TABLE, kind.strip().lower()))
    for text in _lines(assume):
        choices.append(choice := _assignment(text, "assumption", "hours=decimal"))
        if choice.role not in ASSUMPTIONS:
            raise InputError(
                f"{quoted(choice.role)} cannot be assumed. Use {either_of(ASSUMPTIONS)}."
            )
    for choice in choices:
        if (ways := ASSUMPTIONS.get(choice.role)) and choice.value not in ways:
            raise InputError(f"{quoted(choice)} cannot be assumed. Use {either_of(ways)}.")
    return tuple(choices)


def _assignment(text: str, noun: str, example: str) -> Choice:
    if not (match := ASSIGNMENT.fullmatch(text)):
        raise InputError(
            f"The {noun} {quoted(text)} is not understood. "
            f"Write it as {example}, or FILE:{example}."
        )
    return Choice((match[1] or "").strip(), re.sub("[_-]", " ", match[2].lower()), match[3])


def _lines(texts: Iterable[str] | str) -> list[str]:
    text = texts if isinstance(texts, str) else "\n".join(texts)
    return [line.strip() for line in text.split("\n") if line.strip()]


def _place(name: str, header: Sequence[str]) -> int | None:
    if name in STAND_INS:
        return STAND_INS[name]
    keys, position = list(map(header_key, header)), POSITION.fullmatch(name)
    if not (position and name.startswith("#")) and (key := header_key(name)) and key in keys:
        return keys.index(key)
    return int(position[1]) - 1 if position and 1 <= int(position[1]) <= len(header) else None
