"""What each column of a sheet holds, judged on its first rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice

from solver.errors import Findings
from solver.read.cells.lists import SEPARATOR, are_spaced_lists, split_names
from solver.read.cells.patterns import has_digit, is_mark, pattern_of
from solver.read.cells.values import date_readings, identifier, weekday_called
from solver.read.cells.vocabulary import topics_of
from solver.read.recognition.layouts import ENROLMENTS
from solver.read.sheets.header import Header
from solver.read.tables.period_rows import day_and_time
from solver.read.tables.table import Table

MOST_ROWS, MOST_CELLS, MOST_VALUES = 5000, 200_000, 200
NEARLY_ALL = 0.9
CLOCK = r"\d{1,2}(?:[:h]\d\d(?::\d\d)?(?: ?[ap]\.?m\.?)?|\.\d\d ?[ap]m| ?[ap]m|(?:[.:]\d\d)? ?uhr)"
TIME = re.compile(
    rf"(?:[\d.:h]+ ?(?:[ap]m)? ?(?:[-–—]|to) ?)?{CLOCK}|[\d.]{{4,5}} ?- ?[\d.]{{4,5}}"
)
# Without a header to say so, only the usual times of exams are told from other numbers.
DOTTED_TIME = re.compile(r"(0?[7-9]|1\d|2[0-3])[.,][0-5]\d")
USUAL_DOTTED_TIME = re.compile(r"(0?[7-9]|1\d)\.(00|15|30|45)")
SEATS = re.compile(r"(\d{1,6})(?:[.,' ](?:000|(\d{3})))?\D{0,12}")
DATE_LIKE = re.compile(r"\d.*[-/. ].*[-/. ].*\d|[A-Za-z]{3}.* \d.* \d")
FRACTION = re.compile(r"-?\d*[.,]\d+%?|\d+%")


@dataclass(frozen=True, eq=False)
class Profile:
    place: int
    label: str  # its header, if any
    cells: Sequence[str]

    @cached_property
    def topics(self) -> frozenset[str]:
        return topics_of(self.label)

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(filter(None, self.cells))

    @cached_property
    def values(self) -> list[str]:
        """Some of the different ones, from all over the column."""
        return spread_over(list(self.counts))

    @cached_property
    def patterns(self) -> set[str]:
        return set(map(pattern_of, self.values))

    @property
    def distinct(self) -> int:
        return len(self.counts)

    @property
    def is_full(self) -> bool:
        return self.counts.total() >= NEARLY_ALL * len(self.cells) > 0

    @property
    def is_unique(self) -> bool:
        return self.is_full and self.distinct >= NEARLY_ALL * self.counts.total()

    @cached_property
    def numbers(self) -> list[int]:
        """Its cells, if nearly all are whole numbers. Reading seats names any that are not."""
        if "seats" in self.topics and not self.has_dates:
            found = [SEATS.fullmatch(cell) for cell in self.cells if cell[:1].isdecimal()]
            if 2 * len(seats := list(filter(None, found))) > self.counts.total():
                return [int("".join(match.groups(""))) for match in seats]
        numbers = [int(cell) for cell in self.cells if cell.isdecimal() and len(cell) < 19]
        return numbers if len(numbers) >= NEARLY_ALL * self.counts.total() else []

    @cached_property
    def is_row_number(self) -> bool:
        """It counts up from 0 or 1, in each sheet anew."""
        numbers = self.numbers
        steps = zip((-1, *numbers), numbers, strict=False)
        is_padded = any(len(value) > 1 and value[0] == "0" for value in self.values)
        counts_up = all(number <= 1 or number == last + 1 for last, number in steps)
        return counts_up and not is_padded and 2 * numbers.count(1) <= len(numbers) > 1

    @cached_property
    def has_dates(self) -> bool:
        return self.mostly(_is_date, most=20)

    @cached_property
    def has_weekdays(self) -> bool:
        return self.mostly(lambda value: weekday_called(day_and_time(value)[0]) is not None)

    @cached_property
    def has_times(self) -> bool:
        is_told = bool(self.topics & {"time", "end"}) and "duration" not in self.topics
        dotted = DOTTED_TIME if is_told else USUAL_DOTTED_TIME
        return self.mostly(lambda value: is_time(value) or dotted.fullmatch(value))

    @cached_property
    def can_name(self) -> bool:
        """Whether it could hold students, exams or rooms."""
        is_measure = self.has_dates or self.has_weekdays or self.has_times
        are_marks = self.mostly(lambda value: is_mark(value) and not value.isdigit())
        are_fractions = self.mostly(FRACTION.fullmatch) and "exam" not in self.topics
        return self.distinct > 0 and not (is_measure or are_marks or are_fractions)

    @cached_property
    def is_list(self) -> bool:
        """Its cells have several items, and the items come again in other company."""
        cells = list(self.counts)[:1000]
        if are_spaced_lists(cells):
            return True
        lists = [split_names(cell) for cell in cells]
        several = [items for items in lists if items[1:]]
        if not (several and any(map(SEPARATOR.search, cells))):
            return False
        times = Counter(item for items in lists for item in items)
        are_ids = all(has_digit(item) for items in several for item in items)
        return are_ids or (4 * len(several) >= len(lists) and times.total() > 1.3 * len(times))

    def mostly(self, test: Callable[[str], object], most: int = MOST_VALUES) -> bool:
        values = self.values[:most]
        return sum(bool(test(value)) for value in values) >= NEARLY_ALL * len(values) > 0

    def determines(self, other: "Profile") -> bool:
        """Each of its values goes with one of the other's."""
        pairs = {pair for pair in zip(self.cells, other.cells, strict=True) if all(pair)}
        return len(pairs) == len({value for value, _ in pairs})


def is_time(text: str) -> bool:
    return bool(TIME.fullmatch(text.lower()))


def _is_date(text: str) -> bool:
    day = day_and_time(text)[0]
    return bool(DATE_LIKE.search(day)) and any(date_readings(day))


def spread_over(values: Sequence[str]) -> list[str]:
    return list(values[:: max(1, len(values) // MOST_VALUES)])


def profiles_of(headers: Sequence[Header]) -> list[Profile]:
    """Of sheets that have the same columns, taken together."""
    labels, tidied = headers[0].cells, cache(identifier)
    most = max(20, min(MOST_ROWS, MOST_CELLS // max(1, len(labels))) // len(headers))
    tables = (Table(header, ENROLMENTS, {}) for header in headers)
    records = (islice(table.records(Findings(), open_ended=True), most) for table in tables)
    rows = [cells for its in records for _, cells in its]
    return [
        Profile(place, label, [tidied(cells[place].replace("\n", ";")) for cells in rows])
        for place, label in enumerate(labels)
    ]
