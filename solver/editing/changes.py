"""What differs between two timetables, and whom it concerns. Their problems may differ too."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from solver.export.csv_text import csv_bytes
from solver.export.listing import hours_of, period_label, room_names, student_row
from solver.model.checks import check_origin, check_timetable
from solver.model.origin import GONE, NEW, Origin, Told
from solver.model.problem import Problem, Student
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable
from solver.rules.rooms import roomless_exams
from solver.seating.places import NO_ROOM_NEEDED, rooms_of_students
from solver.seating.seater import with_rooms

# `changed` keeps its start, but not its rooms or its end.
ChangeKind = Literal["moved", "changed", "new", "withdrawn"]


@dataclass(frozen=True)
class Change:
    """Of an exam, or of one student's. Periods count from 1; what is not known is empty."""

    exam: str
    kind: ChangeKind
    old_period: int | None
    old_time: str
    old_rooms: str
    period: int | None
    time: str
    rooms: str
    student: str = ""


@dataclass(frozen=True)
class Changes:
    exams: tuple[Change, ...]
    notices: tuple[Change, ...]  # one for each student and exam
    # Exams with students to tell whom only the earlier enrolments could name.
    unsure: tuple[str, ...] = ()

    @property
    def students(self) -> list[str]:
        return list(dict.fromkeys(notice.student for notice in self.notices))

    def of_kind(self, kind: ChangeKind) -> list[Change]:
        return [change for change in self.exams if change.kind == kind]

    @property
    def reseated(self) -> dict[str, list[Change]]:
        """By exam, the students who change room though the exam keeps its time and its rooms."""
        listed, found = {change.exam for change in self.exams}, defaultdict(list)
        for notice in self.notices:
            is_elsewhere = notice.old_rooms.casefold() != notice.rooms.casefold()
            if notice.kind == "changed" and is_elsewhere and notice.exam not in listed:
                found[notice.exam].append(notice)
        return dict(found)

    def as_json(self) -> dict[str, Any]:
        exams = [{k: v for k, v in vars(each).items() if k != "student"} for each in self.exams]
        moved = [change.exam for change in self.of_kind("moved")]
        return {"moved": moved, "changes": exams, "students_to_tell": self.students}


class _Slot(NamedTuple):
    name: str
    period: int | None = None
    start: str = ""
    time: str = ""
    rooms: str = ""


def list_changes(problem: Problem, origin: Origin, timetable: Timetable) -> Changes:
    """What a search from the origin has changed, and which students must be told."""
    check_origin(problem, origin)
    check_timetable(problem, timetable)
    old = _Side(problem, Timetable(origin.periods, origin.rooms), origin.withdrawn)
    old.put_as_told(origin.told)
    changes = _compare(old, _Side(problem, with_rooms(problem, timetable)))
    recounted = (
        problem.exams[exam].name
        for exam, told in enumerate(origin.told)
        if told.is_recounted and origin.periods[exam] == timetable.periods[exam]
    )
    return replace(changes, unsure=(*origin.withdrawn, *recounted))


def compare(old_problem: Problem, old: Timetable, problem: Problem, new: Timetable) -> Changes:
    """A student who has taken up or dropped an exam is to be told as well."""
    return _compare(_Side(old_problem, old), _Side(problem, new))


def notices_csv(changes: Changes) -> bytes:
    header = ("student", "exam", "change", "old time", "old room", "time", "room")
    rows = (
        (n.student, n.exam, n.kind, n.old_time, n.old_rooms, n.time, n.rooms)
        for n in changes.notices
    )
    return csv_bytes(header, rows)


class _Side:
    def __init__(self, problem: Problem, timetable: Timetable, more: tuple[str, ...] = ()) -> None:
        self._problem, periods = problem, timetable.periods
        self._rooms = rooms_of_students(problem, timetable)
        self._lost_rooms: dict[int, str] = {}
        self._slots = {
            exam: _Slot(problem.exams[exam].name) for exam, p in enumerate(periods) if p == GONE
        }
        self._sittings = Sittings(problem, [max(0, p) for p in periods]).of_exam
        for exam, sitting in enumerate(self._sittings):
            if periods[exam] not in (NEW, GONE):
                start = period_label(problem, sitting.first)
                time = start + hours_of(sitting)[len("09:00") :]
                rooms = room_names(problem, timetable, exam)
                if not rooms and exam in roomless_exams(problem):
                    rooms = NO_ROOM_NEEDED
                self._slots[exam] = _Slot(
                    problem.exams[exam].name, sitting.first + 1, start, time, rooms
                )
        self.exams = _by_name([*self._slots.values(), *map(_Slot, more)])
        self.students = {student.name.casefold(): n for n, student in enumerate(problem.students)}

    def put_as_told(self, told: Sequence[Told]) -> None:
        """Who sat in a room that is gone is not known, so all its exam's students may have."""
        for exam, (start, end, rooms, _) in enumerate(told):
            if (slot := self._slots.get(exam)) and (start or rooms):
                if start and (end or start != slot.start):
                    slot = slot._replace(start=start, time=f"{start}–{end}" if end else start)
                self._slots[exam] = slot._replace(rooms=rooms or slot.rooms)
                self._lost_rooms[exam] = rooms
        self.exams |= _by_name(list(self._slots.values()))

    def name_of(self, key: str) -> str:
        return self._problem.students[self.students[key]].name

    def agenda(self, key: str) -> dict[str, _Slot]:
        if (student := self.students.get(key)) is None:
            return {}
        problem, slots = self._problem, []
        for exam in filter(self._slots.__contains__, problem.students[student].exams):
            room, slot = self._rooms.get((student, exam)), self._slots[exam]
            name = "" if room is None else problem.rooms[room].name
            if exam in roomless_exams(problem):
                name = slot.rooms
            time = slot.time + self._extra_time(problem.students[student], exam)
            slots.append(_Slot(*slot[:3], time, self._lost_rooms.get(exam) or name))
        return _by_name(slots)

    def _extra_time(self, student: Student, exam: int) -> str:
        if not (self._slots[exam].period and (student.extra_minutes or student.extra_percent)):
            return ""
        extra = student_row(self._problem, student, self._sittings[exam], "").extra_minutes
        return f" and {extra} min extra" if extra else ""


def _by_name(slots: list[_Slot]) -> dict[str, _Slot]:
    return {slot.name.casefold().replace(" ", ""): slot for slot in slots}


def _compare(old: _Side, new: _Side) -> Changes:
    notices = (
        change
        for key in new.students | old.students
        for change in _differences(
            old.agenda(key), new.agenda(key), (new if key in new.students else old).name_of(key)
        )
    )
    exams = sorted(_differences(old.exams, new.exams, ""), key=lambda each: each.kind != "moved")
    return Changes(tuple(exams), tuple(notices))


def _differences(old: dict[str, _Slot], new: dict[str, _Slot], student: str) -> Iterator[Change]:
    if new == old:
        return
    for key in new | old:
        before, after = old.get(key, _Slot("")), new.get(key, _Slot(""))
        kind: ChangeKind = "moved" if before.start != after.start else "changed"
        if not (before.name and after.name):
            kind = "new" if after.name else "withdrawn"
        elif kind == "changed" and before.time == after.time and _rooms(before) == _rooms(after):
            continue
        was, is_now = ((each.period, each.time, each.rooms) for each in (before, after))
        yield Change(after.name or before.name, kind, *was, *is_now, student)


def _rooms(slot: _Slot) -> set[str]:
    return set(slot.rooms.casefold().split("; "))
