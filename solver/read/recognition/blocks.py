"""Tables that stand side by side, as on a printed page."""

from solver.errors import quoted
from solver.read.cells.vocabulary import topics_of
from solver.read.choices import SKIP, TABLE
from solver.read.recognition.layouts import TIMETABLE
from solver.read.recognition.reading import Reading
from solver.read.sheets.header import stem_and_number
from solver.read.tables.table import cell_name


def side_by_side_fault(reading: Reading) -> str | None:
    """No choice of columns could read them all."""
    header = reading.header
    if reading.chosen or reading.said(TABLE) == SKIP or reading.layout is TIMETABLE:
        return None
    places = [place for place, cell in enumerate(header.cells) if cell]
    stems = [stem_and_number(header.cells[place])[0] for place in places]
    width = len(set(stems))
    if not (
        all(stems) and 1 < width < len(stems) and stems == stems[:width] * (len(stems) // width)
    ):
        return None
    topics = frozenset().union(*(topics_of(header.cells[place]) for place in places))
    is_table = reading.doubts or (topics & {"student", "room"} and not reading.sheet.may_be_stray)
    first, second = places[0], places[width]
    if not is_table or header.values(second) in ([], header.values(first)):
        return None
    return (
        f"{reading.sheet.place(header.line)}: a second table begins beside the first, at "
        f"{cell_name(header.line, second)} ({quoted(header.cells[second])}). "
        "Move its rows below those of the first, or to a sheet of their own."
    )
