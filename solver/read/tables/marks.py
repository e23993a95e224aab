"""The marks of a matrix, in which a cell says whether a student takes an exam."""

from functools import cached_property

from solver.errors import Findings, quoted, some_of
from solver.questions import Question
from solver.read.cells.patterns import NO_TICKS, TICKS, is_mark
from solver.read.cells.values import identifier
from solver.read.tables.table import Table, cell_name

DOUBT = "stray marks"


class Marks:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._names = {n: identifier(table.header.label(n)) for n in table.columns.get("marks", ())}

    def headers_of(self, cells: list[str]) -> list[str]:
        """Of the columns that the row has marked."""
        unmarked = self._unmarked
        return [name for n, name in self._names.items() if cells[n].strip().lower() not in unmarked]

    @property
    def odd_but_counted(self) -> list[str]:
        return sorted(mark for mark in self._odd if mark.lower() not in self._unmarked)

    def question(self) -> Question | None:
        if DOUBT in self._table.assumed or not self._stray:
            return None
        cells = (f"{cell_name(*self._odd[mark][0])} ({quoted(mark)})" for mark in self._stray)
        ways = {"enrolled": "Yes, it is an enrolment.", "empty": "No, take the cell as empty."}
        if not any(map(str.isalnum, self._stray[0])):
            ways = dict(reversed(ways.items()))
        text = f"the mark in {some_of(cells)} is unlike the others. Does it count?"
        return self._table.ask(self._odd[self._stray[0]][0][0], text, DOUBT, ways)

    @cached_property
    def _unmarked(self) -> set[str]:
        ignored = self._stray if self._table.assumed.get(DOUBT) == "empty" else ()
        return {"", *NO_TICKS, *map(str.lower, ignored)}

    @cached_property
    def _stray(self) -> list[str]:
        """A mark that is used twice is taken to be meant."""
        return [mark for mark, cells in self._odd.items() if len(cells) == 1]

    @cached_property
    def _odd(self) -> dict[str, list[tuple[int, int]]]:
        """The line and place of the first two cells with each mark that is not a usual one."""
        found: dict[str, list[tuple[int, int]]] = {}
        if not self._names:
            return found
        usual = {"", *TICKS, *NO_TICKS}
        for line, cells in self._table.records(Findings(), open_ended=True):
            for place in (place for place in self._names if cells[place] not in usual):
                if (mark := cells[place].strip()) and not is_mark(mark):
                    found[mark] = [*found.get(mark, ()), (line, place)][:2]
        return found
