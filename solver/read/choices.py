"""What the user says about how to read the sheets, where headers do not tell or mislead."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.errors import InputError, quoted
from solver.read.sheets.header import header_key

# Beside the columns of the tables, these can be chosen.
TABLE, HEADER, UNUSED = "table", "header", "unused"
COLUMN_CHOICE = re.compile(r"(?:(.*):)?\s*([a-z_ ]+?)\s*=\s*(.+)", re.IGNORECASE)
POSITION = re.compile(r"#?(\d{1,5})", re.ASCII)


@dataclass(frozen=True)
class Choice:
    sheet: str  # empty for any
    role: str
    value: str

    def __str__(self) -> str:
        assignment = f"{self.role}={self.value}"
        return f"{self.sheet}:{assignment}" if self.sheet else assignment

    @property
    def parts(self) -> list[str]:
        return [part.strip() for part in re.split(r"\+|\.\.", self.value)]

    @property
    def is_by_position(self) -> bool:
        return all(POSITION.fullmatch(part) or not part for part in self.parts)

    def places(self, header: Sequence[str]) -> tuple[int, ...]:
        """Of a header, a number from 1, a range `a..b` or `a..`, or several joined by `+`."""
        if (whole := _place(self.value, header)) is not None:
            return (whole,)
        places: list[int] = []
        for item in self.value.split("+"):
            first, dots, last = (part.strip() for part in item.partition(".."))
            start = _place(first, header)
            end = _place(last, header) if last else len(header) - 1 if dots else start
            if start is None or end is None:
                return ()
            places += range(start, end + 1)
        return tuple(places)


def read_choices(columns: Iterable[str] | str, tables: Iterable[str] | str) -> tuple[Choice, ...]:
    """From `[SHEET:]ROLE=COLUMN` and `[SHEET=]KIND`, as lists or a line each."""
    choices = []
    for text in _lines(columns):
        if not (match := COLUMN_CHOICE.fullmatch(text)):
            raise InputError(
                f"The column {quoted(text)} is not understood. "
                "Write it as student=HEADER, or FILE:student=HEADER."
            )
        choices.append(
            Choice((match[1] or "").strip(), match[2].lower().replace("_", " "), match[3])
        )
    for text in _lines(tables):
        sheet, _, kind = text.rpartition("=")
        choices.append(Choice(sheet.strip(), TABLE, kind.strip().lower()))
    return tuple(choices)


def _lines(texts: Iterable[str] | str) -> list[str]:
    text = texts if isinstance(texts, str) else "\n".join(texts)
    return [line.strip() for line in text.split("\n") if line.strip()]


def _place(name: str, header: Sequence[str]) -> int | None:
    keys, position = list(map(header_key, header)), POSITION.fullmatch(name)
    if not (position and name.startswith("#")) and (key := header_key(name)) and key in keys:
        return keys.index(key)
    return int(position[1]) - 1 if position and 1 <= int(position[1]) <= len(header) else None
