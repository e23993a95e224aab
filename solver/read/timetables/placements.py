"""Collecting a timetable from a file's lines, each of which places an exam or a share of one."""

from collections import Counter, defaultdict

from solver.errors import InputError, quoted, some_of
from solver.limits import MOST_PERIODS, MOST_SEATS
from solver.model.origin import GONE, Told
from solver.model.problem import Problem
from solver.model.timetable import Share, Timetable
from solver.read.cells.names import Names
from solver.read.cells.values import whole_number
from solver.read.cells.when import split_list
from solver.rules.rooms import means_no_room, roomless_exams
from solver.seating.places import NO_ROOM_NEEDED
from solver.seating.seater import with_group_rooms
from solver.seating.shares import pool_sizes, stated_shares


class Placements:
    """If the timetable `is_earlier`, exams, periods and rooms that have since gone are no fault."""

    def __init__(self, problem: Problem, *, is_earlier: bool = False) -> None:
        self._problem, self.is_earlier = problem, is_earlier
        self.withdrawn: dict[str, None] = {}
        self._exams = Names("exam", (exam.name for exam in problem.exams))
        self._room_names = Names("room", (room.name for room in problem.rooms))
        self.periods: dict[int, int] = {}
        self._rooms: defaultdict[int, dict[int, int | None]] = defaultdict(dict)
        self._times: dict[int, tuple[str, str]] = {}
        self._room_texts: defaultdict[int, list[str]] = defaultdict(list)
        self._tells_of_unseated = False

    def period_numbered(self, text: str, first: int) -> int:
        count = len(self._problem.periods)
        last = first + (MOST_PERIODS if self.is_earlier else count) - 1
        period = whole_number(text, "the period", first, last) - first
        return period if period < count else GONE

    def add(
        self,
        exam: str,
        period: int,
        rooms: str = "",
        students: str = "",
        times: tuple[str, str] = ("", ""),
    ) -> None:
        if self.is_earlier and self._exams.match(exam) is None:
            self.withdrawn[exam] = None
            return
        position = self._exams.find_unpadded(exam, "the problem")
        if self.periods.setdefault(position, period) != period:
            raise InputError(f"exam {quoted(exam)} is in two periods. Keep one of its lines.")
        self._times[position] = times
        if rooms.casefold() == NO_ROOM_NEEDED.casefold() and rooms not in self._room_names:
            rooms = ""
        is_roomless = position in roomless_exams(self._problem)
        if is_roomless and means_no_room(self._problem, rooms):
            return
        self._tells_of_unseated |= not (rooms or is_roomless) and students not in ("", "0")
        if rooms and self._problem.rooms:
            self._add_rooms(position, rooms, students)

    def timetable(self, file: str) -> Timetable:
        exams = range(len(self._exams))
        if missing := [self._exams.spellings[exam] for exam in exams if exam not in self.periods]:
            raise InputError(f"{file}: exam {some_of(missing)} has no period. Add a line for each.")
        read = Timetable(tuple(map(self.periods.__getitem__, exams)), self.shares())
        return read if self._tells_of_unseated else with_group_rooms(self._problem, read)

    def told(self) -> tuple[Told, ...]:
        return tuple(map(self._told_of, range(len(self._exams))))

    def shares(self) -> tuple[tuple[Share, ...], ...]:
        exams = range(len(self._exams) if self._rooms else 0)
        return tuple(stated_shares(self._problem, exam, self._rooms[exam]) for exam in exams)

    def _told_of(self, exam: int) -> Told:
        problem, names, counts = self._problem, self._room_texts[exam], self._rooms.get(exam, {})
        is_lost = self.periods.get(exam) == GONE or None in map(self._room_names.match, names)
        stated = Counter[str]()
        for room, students in counts.items():
            stated[problem.rooms[room].pool] += students or 0
        sizes = Counter(pool_sizes(problem, exam))
        has_several = len(counts) > 1 or len(sizes) > 1
        is_recounted = has_several and any(counts.values()) and stated != sizes
        lost_rooms = "; ".join(names) if is_lost else ""
        return Told(*self._times.get(exam, ("", "")), lost_rooms, is_recounted)

    def _add_rooms(self, exam: int, text: str, students: str) -> None:
        names = [text] if text in self._room_names else split_list(text)
        is_counted = students and len(names) == 1
        count = (
            whole_number(students, "the number of students", 0, MOST_SEATS) if is_counted else None
        )
        self._room_texts[exam] += names
        for name in names:
            if not self.is_earlier or self._room_names.match(name) is not None:
                room = self._room_names.find_unpadded(name, "the problem's rooms")
                self._rooms[exam][room] = count and count + (self._rooms[exam].get(room) or 0)
