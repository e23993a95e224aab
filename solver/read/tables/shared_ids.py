"""One id with several people's names, as where each class numbers its pupils from 1."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import islice

from solver.errors import Findings, counted, quoted
from solver.read.cells.values import identifier
from solver.read.cells.vocabulary import folded, topics_of
from solver.read.sheets.header import FILE_NAME, SAMPLE_ROWS, SHEET_NAME
from solver.read.tables.split_columns import name_columns
from solver.read.tables.table import Table

DOUBT = "shared ids"
SHARE_TO_ASK = 0.1  # of the ids; fewer are slips of the pen
LIKENESS = 0.8  # of two spellings of one name
CLASS_TOPICS = {"cohort", "section", "year", "building"}


@dataclass(frozen=True)
class _Row:
    table: Table
    line: int
    cells: list[str]
    id: str
    name: str

    def at(self, place: int) -> str:
        sheet = self.table.header.sheet
        names = {SHEET_NAME: sheet.title, FILE_NAME: sheet.source.stem}
        return names[place] if place < 0 else self.cells[place].strip()


def with_students_apart(tables: Sequence[Table], findings: Findings) -> Sequence[Table]:
    """As the user has said to tell them apart. It asks if nobody has said."""
    named = [table for table in tables if _has_names(table)]
    way = next((table.assumed[DOUBT] for table in tables if DOUBT in table.assumed), "")
    rows = [row for table in named for row in _first_rows(table)]
    if way == "same" or not (strangers := _strangers(rows)):
        return tables
    classes = next((its for its in _class_columns(named) if not _strangers(rows, its)), ())
    if way:
        return [_told_apart(each, way, classes) if each in named else each for each in tables]
    first, second = strangers[0]
    text = f"student {quoted(second.id)} has another name than in {first.table.place(first.line)}"
    text += f", as with {counted(len(strangers) - 1, 'more id')}." if strangers[1:] else "."
    if len(strangers) < SHARE_TO_ASK * len({row.id for row in rows}) and not (
        classes and strangers[1:]
    ):
        findings.warnings.append(
            f"{second.table.place(second.line)}: {text} If they are two people, correct the id."
        )
    else:
        question = f"{text} Are they different students?"
        findings.ask(second.table.ask(second.line, question, DOUBT, _ways(second.table, classes)))
    return tables


def _ways(table: Table, classes: tuple[int, ...]) -> dict[str, str]:
    columns = _told_apart(table, "apart", classes).columns["student"]
    ways = {
        "apart": f"Yes, a student is {table.header.words_for(columns)}.",
        "names": "Yes, and only their names tell them apart.",
        "same": "No, one id is one student.",
    }
    # Lists of one exam each that are numbered from 1 have the same people.
    is_class_list = min(table.columns.get("exam", (0,))) < 0
    return {"names": ways["names"]} | ways if is_class_list else ways


def _told_apart(table: Table, way: str, classes: tuple[int, ...]) -> Table:
    names = _name_columns(table)
    places = names if way == "names" else (*(classes or names), *table.columns["student"])
    return replace(table, columns=table.columns | {"student": places})


def _name_columns(table: Table) -> tuple[int, ...]:
    return tuple(place for place in name_columns(table.header.cells) if place in table.unused)


def _has_names(table: Table) -> bool:
    """A column headed `Name` may also have the exam's title, or its teacher."""
    student, names = table.columns.get("student", ()), _name_columns(table)
    if not names or len(student) != 1 or student[0] < 0:
        return False
    if min(exam := table.columns.get("exam", (-1,))) < 0:
        return True
    named = {tuple(row[n] for n in (*exam, *names)) for row in table.header.sample}
    pairs = {tuple(row[n] for n in (*exam, *student)) for row in table.header.sample}
    return 2 * len(named) > len(pairs) + len({its[: len(exam)] for its in named})


def _first_rows(table: Table) -> list[_Row]:
    (student,), names = table.columns["student"], _name_columns(table)
    rows = (
        _Row(table, line, cells, identifier(cells[student]), " ".join(cells[n] for n in names))
        for line, cells in islice(table.records(Findings(), open_ended=True), SAMPLE_ROWS)
    )
    return [row for row in rows if row.id and row.name.strip()]


def _class_columns(tables: Sequence[Table]) -> list[tuple[int, ...]]:
    """What might number its students by itself."""
    first, found = tables[0], [(SHEET_NAME,), (FILE_NAME,), (FILE_NAME, SHEET_NAME)]
    if any(table.header.cells != first.header.cells for table in tables):
        return [*found]
    places = tuple(n for n in first.unused if topics_of(first.header.cells[n]) & CLASS_TOPICS)
    return [*found, *zip(places, strict=True), places]


def _strangers(rows: Sequence[_Row], within: Sequence[int] = ()) -> list[tuple[_Row, _Row]]:
    """For each id that has them, two rows with different people's names."""
    by_id = defaultdict[tuple[str, ...], dict[str, _Row]](dict)
    for row in rows:
        by_id[(row.id, *map(row.at, within))].setdefault(row.name, row)
    pairs: list[tuple[_Row, _Row]] = []
    for first, *others in (its.values() for its in by_id.values()):
        pairs += islice(((first, row) for row in others if _differ(first.name, row.name)), 1)
    return pairs


def _differ(one: str, other: str) -> bool:
    """By more than order, initials, a middle name or a slip of the pen."""
    shorter, longer = sorted((re.findall(r"\w+", folded(each)) for each in (one, other)), key=len)
    return not all(any(_are_alike(word, each) for each in longer) for word in shorter)


def _are_alike(one: str, other: str) -> bool:
    if one.startswith(other) or other.startswith(one):
        return True
    return one.isalpha() and SequenceMatcher(None, one[:30], other[:30]).ratio() >= LIKENESS
