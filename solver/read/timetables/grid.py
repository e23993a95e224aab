"""A timetable as a grid: days down and sessions across, or the other way round."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from solver.errors import Findings, InputError, quoted
from solver.model.problem import Problem
from solver.read.cells.values import MIDNIGHT, tidy, weekday_called
from solver.read.cells.vocabulary import topics_of
from solver.read.sheets.sheet import Record, Sheet
from solver.read.timetables.columns import LAYOUT
from solver.read.timetables.exam_cells import Entry, ExamCells, is_placeholder
from solver.read.timetables.labels import Labels
from solver.read.timetables.row_times import PlacedRow


@dataclass
class Heading:
    """A row that heads the columns. A label also covers the empty cells to its right."""

    line: int
    cells: list[str]
    labels: dict[int, str]
    owners: dict[int, int] = field(init=False)

    def __post_init__(self) -> None:
        self.owners, owner = {}, None
        for column, cell in enumerate(self.cells):
            owner = column if column in self.labels else None if cell else owner
            if owner is not None:
                self.owners[column] = owner


def grid_rows(problem: Problem, sheets: Sequence[Sheet], findings: Findings) -> list[PlacedRow]:
    """A row for each exam of each sheet that is a grid."""
    labels, exams = Labels(problem.periods), ExamCells(problem)
    rows: list[PlacedRow] = []
    for sheet in sheets:
        tries = ((grid, across) for grid in sheet.grids for across in (False, True))
        for grid, has_days_across in tries:
            reader = GridReader(sheet, labels, exams, has_days_across)
            with suppress(InputError):  # with this separator, it is no table
                if reader.has_heading(grid.top()) and reader.read(grid.after(0)):
                    rows += reader.rows()
                    findings.faults += reader.faults()
                    break
    return rows


class GridReader:
    def __init__(self, sheet: Sheet, labels: Labels, exams: ExamCells, days_across: bool) -> None:
        self._sheet, self._labels, self._exams = sheet, labels, exams
        self._has_days_across = days_across
        self._heading: Heading | None = None
        self._side = ""  # the day or session of the rows, which may be given once for several
        self._side_columns: set[int] = set()
        self._blocks: dict[int, list[Entry]] = {}  # under each label, since the side changed
        self._found: list[tuple[str, str, str, Entry]] = []
        self._strays: list[tuple[str, str]] = []

    def has_heading(self, top: Iterable[Record]) -> bool:
        return any(self._across(list(map(tidy, cells))) for _, cells in top)

    def read(self, records: Iterable[Record]) -> bool:
        """Whether it is a grid of this problem's exams."""
        for line, written in records:
            cells, count = list(map(tidy, written)), len(self._found)
            if labels := self._across(cells):
                self._start_heading(Heading(line, cells, labels))
            elif self._heading:
                self._note_side(self._heading, cells)
                self._read_row(self._heading, line, written)
                if len(self._found) > count and self._is_row_of_a_list(self._heading, cells):
                    return False
        return any(self._exams.is_exam(entry.exam) for *_, entry in self._found)

    def rows(self) -> list[PlacedRow]:
        blank = dict.fromkeys(LAYOUT.spellings, "")
        return [
            (place, blank | {"exam": e.exam, "date": day, "start": at, "room": ";".join(e.rooms)})
            for place, day, at, e in self._found
        ]

    def faults(self) -> list[str]:
        """A note beside the grid may mention an exam that is in it."""
        placed = {entry.exam for *_, entry in self._found}
        return [fault for exam, fault in self._strays if exam not in placed]

    def _across(self, cells: Sequence[str]) -> dict[int, str]:
        days = {n: cell for n, cell in enumerate(cells) if self._labels.is_day(cell)}
        sessions = {n: cell for n, cell in enumerate(cells) if self._labels.session(cell)}
        numbers = [cell for cell in sessions.values() if cell.isdigit() and len(cell) < 3]
        # Bare numbers head sessions only if they count from 1.
        if len(numbers) < 2 or numbers != [str(n + 1) for n in range(len(numbers))]:
            sessions = {n: cell for n, cell in sessions.items() if cell not in numbers}
        sessions = {n: cell for n, cell in sessions.items() if n not in days}
        labels, others = (days, sessions) if self._has_days_across else (sessions, days)
        is_heading = labels and not (others or 0 in labels or any(map(self._holds_exam, cells)))
        return labels if is_heading else {}

    def _holds_exam(self, cell: str) -> bool:
        if self._labels.is_date(cell) or (self._labels.session(cell) and not cell.isalnum()):
            return False  # its numbers may be exams' names too
        return any(self._exams.is_exam(entry.exam) for entry in self._exams.entries(cell))

    def _start_heading(self, heading: Heading) -> None:
        above = self._heading
        if (
            above
            and above.line == heading.line - 1
            and above.labels.keys() == heading.labels.keys()
        ):
            pick = self._day_of if self._has_days_across else self._session_of
            heading.labels = {n: pick([above.labels[n], x]) for n, x in heading.labels.items()}
            heading.cells[: min(heading.labels)] = above.cells[: min(heading.labels)]
        self._heading, self._side, self._blocks = heading, "", {}

    def _note_side(self, heading: Heading, cells: Sequence[str]) -> None:
        left = cells[: min(heading.labels)]
        is_label = self._labels.session if self._has_days_across else self._labels.is_day
        labels = {n: cell for n, cell in enumerate(left) if is_label(cell)}
        others = (n for n, cell in enumerate(left) if cell and n not in labels)
        side = (self._session_of if self._has_days_across else self._day_of)([*labels.values()])
        if not any(cells) or (
            not self._side_columns.isdisjoint(others) and not self._is_sure(side)
        ):
            side = ""
        elif not side or self._side.startswith(f"{side} "):
            return
        self._side_columns |= labels.keys()
        self._side, self._blocks = side, {}

    def _is_sure(self, side: str) -> bool:
        session = self._labels.session(side)
        return self._labels.is_date(side) or bool(session and session.start)

    def _day_of(self, texts: Sequence[str]) -> str:
        """With its weekday, so that they are checked against each other."""
        day = next((MIDNIGHT.sub("", text) for text in texts if self._labels.is_date(text)), "")
        weekday = next((text for text in texts if weekday_called(text) is not None), "")
        names_one = any(weekday_called(word.strip("(),")) is not None for word in day.split())
        return day if names_one else f"{weekday} {day}".strip()

    def _session_of(self, texts: Sequence[str]) -> str:
        def merit(text: str) -> tuple[int, bool]:
            session = self._labels.session(text)
            return session.exactness if session else 0, not text.isdigit()

        return max(texts, key=merit, default="")

    def _read_row(self, heading: Heading, line: int, written: Sequence[str]) -> None:
        titles = [*heading.cells, *[""] * len(written)]
        room_columns = [n for n in range(min(heading.labels)) if "room" in topics_of(titles[n])]
        rooms = [room for n in room_columns if (room := tidy("".join(written[n : n + 1])))]
        for column, text in enumerate(written):
            if column in room_columns or (is_placeholder(text) and not self._exams.is_exam(text)):
                continue
            owner = heading.owners.get(column)
            name = titles[column if owner is None else owner]
            place = f"{self._sheet.place(line)}, column {quoted(name) if name else column + 1}"
            if owner is None or not self._side:
                self._note_strays(place, text, is_in_grid=owner is not None)
                continue
            block = self._blocks.setdefault(owner, [])
            entries = self._exams.entries(text, block)
            if not (entries or block):
                entries = [Entry(tidy(text))]
            block += entries
            label, side = heading.labels[owner], self._side
            day, session = (label, side) if self._has_days_across else (side, label)
            for entry in entries:
                entry.rooms = entry.rooms or list(rooms)
                self._found.append((place, day, session, entry))

    def _note_strays(self, place: str, text: str, *, is_in_grid: bool) -> None:
        if self._labels.is_day(tidy(text)) or self._labels.session(tidy(text)):
            return
        lacks_day = is_in_grid != self._has_days_across
        cure = "a date such as 2027-01-11" if lacks_day else 'a start, or a word such as "Morning"'
        for entry in self._exams.entries(text):
            if self._exams.is_exam(entry.exam) or self._exams.is_code(entry.exam):
                fault = (
                    f"{place}: exam {quoted(entry.exam)} has no {'day' if lacks_day else 'session'}"
                    f". Head its {'row' if is_in_grid else 'column'} with {cure}."
                )
                self._strays.append((entry.exam, fault))

    def _is_row_of_a_list(self, heading: Heading, cells: Sequence[str]) -> bool:
        """What was taken for a heading is then a title, such as the time of printing."""
        apart = [cell for n, cell in enumerate(cells) if n not in heading.labels]
        sessions = filter(None, map(self._labels.session, apart))
        return any(each.exactness for each in sessions) and any(map(self._labels.is_date, apart))
