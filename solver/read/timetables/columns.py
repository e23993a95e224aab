"""Finding the columns of a timetable that is a list: by their headers, or by what they hold."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from solver.errors import InputError, quoted
from solver.model.problem import Problem
from solver.read.cells.values import WHOLE_NUMBER
from solver.read.cells.vocabulary import topics_of
from solver.read.sheets.header import Header
from solver.read.sheets.header_search import find_header
from solver.read.sheets.sheet import Sheet
from solver.read.tables import headers
from solver.read.tables.table import Columns, Table, keys_of
from solver.read.timetables.exam_cells import ExamCells
from solver.read.timetables.labels import Labels
from solver.read.timetables.sessions import Sessions

LAYOUT = headers.ExamLayout(
    "timetable",
    {"exam": (*headers.EXAM, "code")},
    {
        "period": ("period number", "slot", "timeslot"),
        "date": (*headers.DATE, "date and time", "when"),
        "start": (*headers.START, "session"),
        "end": headers.END,
        "room": (*headers.ROOM, "rooms", "location", "where", "place"),
        "students": ("candidates", "count"),
    },
)
KNOWN = {key for keys in LAYOUT.spellings.values() for key in keys}
VALUES_JUDGED = 200


def table_by_headers(sheet: Sheet) -> Table | None:
    header = find_header(sheet, _is_known)
    columns = LAYOUT.locate(header.cells, header)
    is_timed = "period" in columns or "date" in columns
    if is_timed and not (LAYOUT.missing(columns) or LAYOUT.doubts(columns, header)):
        return Table(header, LAYOUT, columns)
    return None


class ColumnFinder:
    def __init__(self, problem: Problem) -> None:
        self._exams, self._labels = ExamCells(problem), Labels(problem.periods)
        self._days = Sessions(problem.periods, ()).days

    def is_enough(self, table: Table) -> bool:
        """Whether its headers led to the exams and to all that their periods need."""
        values = {role: table.header.values(places[0]) for role, places in table.columns.items()}
        names = (table.cell("exam", row) for row in table.header.sample)
        if not any(map(self._exams.is_exam, names)):
            return False
        if values.get("period") and all(map(WHOLE_NUMBER.fullmatch, values["period"])):
            return True
        days = set(values.get("date", ()))
        if "start" in values:
            return any(map(self._labels.is_day, days))
        bare = (day for day in days if self._day_in(day) == day)
        return bool(days) and all(self._periods_on(day) <= 1 for day in bare)

    def table_by_contents(self, sheet: Sheet) -> Table | None:
        header = find_header(sheet, lambda cell: _is_known(cell) or bool(topics_of(cell)))
        above = (cells for line, cells in header.grid.top() if line <= header.line)
        if any(self._exams.is_exam(cell) for cells in above for cell in cells):
            header = find_header(sheet, _is_known, line=0)
        named = LAYOUT.locate(header.cells, header)
        dates, exam = self._date_columns(header), self._exam_column(header)
        if exam is None:
            return None
        others = [n for n in range(len(header.cells)) if n != exam and n not in dates]
        slots = [n for n in others if "period" in topics_of(header.cells[n])]
        rooms = [n for n in others if topics_of(header.cells[n]) - {"code", "title"} == {"room"}]
        starts = self._start_columns(header, others) if dates else []
        found = {
            "exam": [exam],
            "date": dates,
            "start": starts,
            "end": [n for n in others if "end" in topics_of(header.cells[n])],
            "period": [] if starts else slots,
            "room": named.get("room") or rooms,
            "students": named.get("students", ()),
        }
        columns: Columns = {role: (places[0],) for role, places in found.items() if places}
        return Table(header, LAYOUT, columns) if dates or slots else None

    def _exam_column(self, header: Header) -> int | None:
        """None if several columns hold different exams, as reading one would lose the rest."""
        held = {
            column: {name.casefold() for cell in values for name in self._exams.listed(cell)}
            for column in range(len(header.cells))
            if (values := set(header.values(column)))
            and not topics_of(header.cells[column]) & {"period", "size", "room", "duration"}
        }
        known = {n: set(filter(self._exams.is_exam, names)) for n, names in held.items()}
        full = [n for n in held if known[n] and 2 * len(known[n]) >= len(held[n])]
        full = [n for n in full if "exam" in topics_of(header.cells[n])] or full
        if not full:
            return None
        is_alone = all(header.values(n) == header.values(full[0]) for n in full)
        return full[0] if is_alone else None

    def _date_columns(self, header: Header) -> list[int]:
        columns = _holding(header, range(len(header.cells)), self._periods_on, share=0)
        columns = _holding(header, columns, lambda cell: self._labels.is_date(self._day_in(cell)))
        if len({tuple(map(self._day_in, header.values(n))) for n in columns}) > 1:
            first, second = (quoted(header.label(column)) for column in columns[:2])
            raise InputError(
                f"{header.sheet.name}: both {first} and {second} hold dates. "
                'Delete one, or head the columns "exam", "date" and "start".'
            )
        return columns

    def _start_columns(self, header: Header, columns: Sequence[int]) -> list[int]:
        """The most exact first. Bare numbers are left to the slots."""
        starts = {start for day in self._days.values() for start in day}

        def merit(column: int) -> tuple[int, bool, int]:
            sessions = list(filter(None, map(self._labels.session, _judged(header, column))))
            exactness = min(session.exactness for session in sessions)
            is_called_so = "time" in topics_of(header.cells[column])
            return exactness, is_called_so, sum(session.start in starts for session in sessions)

        def is_session(cell: str) -> bool:
            session = self._labels.session(cell)
            return bool(session and (session.exactness or "period" in topics_of(cell)))

        likely = (n for n in columns if not topics_of(header.cells[n]) & {"end", "duration"})
        return sorted(_holding(header, likely, is_session), key=merit, reverse=True)

    def _day_in(self, cell: str) -> str:
        return self._labels.split(cell)[0]

    def _periods_on(self, cell: str) -> int:
        with suppress(InputError):
            if self._labels.is_date(text := self._day_in(cell)) and (
                day := self._labels.date(text)
            ):
                return len(self._days.get(day, ()))
        return 0


def _is_known(cell: str) -> bool:
    return not KNOWN.isdisjoint(keys_of(cell))


def _judged(header: Header, column: int) -> list[str]:
    return list(dict.fromkeys(header.values(column)))[:VALUES_JUDGED]


def _holding(
    header: Header, columns: Iterable[int], test: Callable[[str], object], share: float = 0.5
) -> list[int]:
    """Those where more than that share of the different values pass the test."""
    judged = {column: _judged(header, column) for column in columns}
    return [
        n for n, cells in judged.items() if sum(map(bool, map(test, cells))) > share * len(cells)
    ]
