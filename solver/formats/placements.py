"""Collecting a timetable from a file's lines, each of which places an exam or a share of one."""

from collections import defaultdict

from solver.errors import InputError, quoted, some_of
from solver.formats.names import Names
from solver.formats.values import whole_number
from solver.formats.when import split_list
from solver.limits import MOST_SEATS
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.seating.shares import stated_shares


class Placements:
    """With `withdrawn`, a list, the exams that the problem lacks go there and are no fault."""

    def __init__(self, problem: Problem, withdrawn: list[str] | None = None) -> None:
        self._problem, self._withdrawn = problem, withdrawn
        self._exams = Names("exam", (exam.name for exam in problem.exams))
        self._room_names = Names("room", (room.name for room in problem.rooms))
        self.periods: dict[int, int] = {}
        self.rooms: defaultdict[int, dict[int, int | None]] = defaultdict(dict)

    def period_numbered(self, text: str, first: int) -> int:
        last = first + len(self._problem.periods) - 1
        return whole_number(text, "the period", first, last) - first

    def add(self, exam: str, period: int, rooms: str = "", students: str = "") -> None:
        if self._withdrawn is not None and self._exams.match(exam) is None:
            self._withdrawn += [exam] * (exam not in self._withdrawn)
            return
        position = self._exams.find_unpadded(exam, "the problem")
        if self.periods.setdefault(position, period) != period:
            raise InputError(f"exam {quoted(exam)} is in two periods. Keep one of its lines.")
        if rooms and self._problem.rooms:
            self._add_rooms(position, rooms, students)

    def timetable(self, file: str) -> Timetable:
        exams = range(len(self._exams))
        if missing := [self._exams.spellings[exam] for exam in exams if exam not in self.periods]:
            raise InputError(f"{file}: exam {some_of(missing)} has no period. Add a line for each.")
        rooms = (stated_shares(self._problem, exam, self.rooms[exam]) for exam in exams)
        return Timetable(
            tuple(map(self.periods.__getitem__, exams)), (*rooms,) if self.rooms else ()
        )

    def _add_rooms(self, exam: int, text: str, students: str) -> None:
        names = [text] if text in self._room_names else split_list(text)
        is_counted = students and len(names) == 1
        count = (
            whole_number(students, "the number of students", 0, MOST_SEATS) if is_counted else None
        )
        for name in names:
            # A room that has since gone leaves its exams to be seated again.
            if self._withdrawn is None or self._room_names.match(name) is not None:
                room = self._room_names.find_unpadded(name, "the problem's rooms")
                self.rooms[exam][room] = count and count + (self.rooms[exam].get(room) or 0)
