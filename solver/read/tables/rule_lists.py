"""Finding the exams, students, staff and rooms that a rule's lists name."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

from solver.errors import InputError, quoted
from solver.model.problem import Exam, Student
from solver.model.rooms import Room
from solver.read.cells.names import Names
from solver.read.cells.selections import (
    WILDCARD,
    Selection,
    fits_pattern,
    is_everything,
    selection_of,
)
from solver.read.cells.when import split_list


class NameList(ABC):
    """All that a column may name. A label, such as a department, stands for several of them."""

    noun: str
    has_sizes = False

    def __init__(self, names: Names, labels: dict[str, list[int]]) -> None:
        self.names, self._labels = names, labels

    @abstractmethod
    def _called(self, name: str) -> list[int]:
        """Raises `InputError` for a name that is unknown."""

    def selection(self, cell: str) -> Selection:
        return selection_of(cell, self.is_name, has_sizes=self.has_sizes)

    def is_name(self, item: str) -> bool:
        """Or a label, or several with commas between."""
        parts = split_list(item, ",")
        return self.knows(item) or (len(parts) > 1 and all(map(self.knows, parts)))

    def knows(self, name: str) -> bool:
        return name.casefold() in self._labels or self.names.match(name) is not None

    def is_pattern(self, item: str) -> bool:
        return WILDCARD in item and not self.is_name(item)

    def is_all(self, items: Sequence[str]) -> bool:
        return is_everything(items) and items[0] not in self.names

    def positions(self, selection: Selection) -> tuple[int, ...]:
        """Empty if the list is empty, or only says "all"."""
        if self.is_all(selection.included) and not selection.excluded:
            return ()
        return self.spelt_out(selection)

    def spelt_out(self, selection: Selection) -> tuple[int, ...]:
        """In the order given, and alphabetical within "all" or a pattern."""
        included = selection.included
        chosen = self._matching(WILDCARD) if self.is_all(included) else self._found(included)
        left_out = set(self._found(selection.excluded))
        positions = tuple(n for n in dict.fromkeys(chosen) if n not in left_out)
        if included and not positions:
            raise InputError(f"{quoted(selection.cell)} leaves no {self.noun}. Leave out fewer.")
        return positions

    def unknown(self, selection: Selection) -> list[str]:
        unknown = []
        for item in selection.excluded if self.is_all(selection.included) else selection.names:
            try:
                self._found([item])
            except InputError:
                unknown.append(item)
        return unknown

    def _found(self, items: Iterable[str]) -> list[int]:
        """Commas separate too, in an item that is no name itself."""
        found: list[int] = []
        for item in items:
            try:
                found += self._meant(item)
            except InputError:
                if len(parts := split_list(item, ",")) < 2:
                    raise
                found += (position for part in parts for position in self._meant(part))
        return found

    def _meant(self, item: str) -> list[int]:
        return self._matching(item) if self.is_pattern(item) else self._called(item)

    def _matching(self, pattern: str) -> list[int]:
        folded = pattern.casefold()
        if found := [n for name, n in self._alphabetical if fits_pattern(name, folded)]:
            return found
        raise InputError(
            f"no {self.noun} has a name like {quoted(pattern)}. Correct it, or take it out."
        )

    @cached_property
    def _alphabetical(self) -> list[tuple[str, int]]:
        return sorted((name.casefold(), n) for n, name in enumerate(self.names.spellings))


class ExamList(NameList):
    noun = "exam"
    has_sizes = True

    def __init__(self, exams: Sequence[Exam], among: str = "the enrolments") -> None:
        names = Names(self.noun, (exam.name for exam in exams))
        super().__init__(names, _positions_by([exam.department] for exam in exams))
        self._among = among

    def _called(self, name: str) -> list[int]:
        department = None if name in self.names else self._labels.get(name.casefold())
        return department or [self.names.find_unpadded(name, self._among)]

    def is_open_ended(self, selection: Selection) -> bool:
        """Whether it has "all", a pattern or an exception."""
        included = selection.included
        has_pattern = any(map(self.is_pattern, included))
        return has_pattern or self.is_all(included) or bool(selection.excluded)

    def named(self, selection: Selection) -> set[int]:
        """Those that it lists by their own names."""
        items = [] if self.is_all(selection.included) else selection.included
        names = (
            n for item in items for n in ([item] if self.knows(item) else split_list(item, ","))
        )
        own = (n for n in names if n in self.names or n.casefold() not in self._labels)
        named: set[int] = set()
        for name in own:
            with suppress(InputError):
                named.update(self._called(name))
        return named


class StudentList(NameList):
    noun = "student"

    def __init__(self, students: Sequence[Student]) -> None:
        names = Names("student or group", (student.name for student in students))
        super().__init__(names, _positions_by([student.group] for student in students))

    def _called(self, name: str) -> list[int]:
        group = self._labels.get(name.casefold())
        return group or [self.names.find(name, "the enrolments or the students table")]


class StaffList(NameList):
    noun = "member of staff"

    def __init__(self, exams: Sequence[Exam], among: str = "the staff of the exams table") -> None:
        super().__init__(Names(self.noun, (n for exam in exams for n in exam.staff)), {})
        self._among = among

    def _called(self, name: str) -> list[int]:
        return [self.names.find(name, self._among)]

    def people(self, cell: str) -> tuple[str, ...]:
        """Here "all" is not the same as none, since some exams may have no staff."""
        return tuple(self.names.spellings[n] for n in self.spelt_out(self.selection(cell)))


class RoomList(NameList):
    noun = "room"
    has_sizes = True  # of the exams, which a rule's value may give too

    def __init__(self, rooms: Sequence[Room]) -> None:
        labels = _positions_by([room.building] for room in rooms)
        labels |= _positions_by(room.types for room in rooms)
        super().__init__(Names(self.noun, (room.name for room in rooms)), labels)

    def _called(self, name: str) -> list[int]:
        """A room may be called what its type is, and then both count."""
        alike = self._labels.get(name.casefold(), [])
        if alike and name not in self.names:
            return alike
        return [*alike, self.names.find_unpadded(name, "the rooms, their types or buildings")]


def _positions_by(labels: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    positions = defaultdict(list)
    for position, its in enumerate(labels):
        for label in its:
            positions[label.casefold()].append(position)
    return positions
