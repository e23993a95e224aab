"""Rooms, periods and exams that an unused column says are not to be used."""

import re
from collections.abc import Iterator

from solver.errors import Findings, quoted, some_of
from solver.read.cells.patterns import NO_TICKS, TICKS
from solver.read.sheets.header import header_key
from solver.read.tables.table import Table, cell_name

KINDS = ("rooms", "periods", "exams")
OPEN = re.compile(
    r"(is)?(available|availability|active|usable|open|enabled|bookable|use|inuse|include|verfugbar"
    r"|disponible|disponivel|disponibile|beschikbaar|aktiv|aktif)(forexams?)?(yn)?"
)
CLOSED = re.compile(
    r"(is)?(closed|unavailable|notavailable|inactive|blocked|disabled|cancell?ed|donotuse|notinuse"
    r"|outof(use|service|order)|(under)?(maintenance|repair|renovation)|gesperrt|entfallt|fermee?"
    r"|indisponible|cerrad[oa]|chius[oa]|gesloten|kapali)"
)


def closed_row_notes(table: Table) -> Iterator[str]:
    if table.layout.name not in KINDS or not (unused := table.unused):
        return
    header = table.header
    for place in unused:
        key = header_key(header.cells[place])
        marks = NO_TICKS if OPEN.fullmatch(key) else TICKS if CLOSED.fullmatch(key) else set()
        values = set(header.values(place))
        if closing := {v for v in values if v.lower() in marks or CLOSED.fullmatch(header_key(v))}:
            cells = (
                f"{cell_name(line, place)} ({quoted(cell)})"
                for line, row in table.records(Findings(), open_ended=True)
                if (cell := " ".join(row[place].split())) in closing
            )
            yield (
                f"{table.name}: {quoted(header.cells[place])} is not read, so these "
                f"{table.layout.name} count in spite of {some_of(cells)}. "
                "If they are not to be used, delete their rows."
            )
