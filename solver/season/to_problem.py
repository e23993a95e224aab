"""The problem that a season's tables make.

A rule or a closure that names something which is gone stays in its table, and applies again when
that comes back. Meanwhile a note says that it is not in force.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from solver.errors import Findings, InputError, quoted, some_of
from solver.limits import (
    MOST_BOOKINGS,
    MOST_EXAMS,
    MOST_EXAMS_PER_STUDENT,
    MOST_LINKED_EXAMS,
    MOST_PERIODS,
    MOST_ROOMS,
    MOST_RULES,
    MOST_STUDENTS,
)
from solver.model.bookings import Booking
from solver.model.calendar import Period, start_label
from solver.model.problem import Exam, Problem, Student
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.read.cells.extra_time import read_extra_time
from solver.read.cells.names import Names
from solver.read.cells.when import read_when, split_list, when_items
from solver.read.options import SPACED, ProblemOptions
from solver.read.tables.bookings import booking_notes, booking_of, with_bookings
from solver.read.tables.cross_listings import together_rules
from solver.read.tables.exams import exam_minutes
from solver.read.tables.group_rooms import roomless_group_notes
from solver.read.tables.periods import read_period
from solver.read.tables.room_sets import RoomSets, rooms_opened_into
from solver.read.tables.rooms import OPENS_INTO, read_room, spacing_notes
from solver.read.tables.rules import RuleReader
from solver.rules.registry import kind_of
from solver.season.data import ITC2007, SCHEMAS, Key, Row, SeasonData
from solver.season.sentences import rule_words

MOST_ROWS = {
    "exams": MOST_EXAMS,
    "students": MOST_STUDENTS,
    "periods": MOST_PERIODS,
    "rooms": MOST_ROOMS,
    "bookings": MOST_BOOKINGS,
    "rules": MOST_RULES,
}


class Note(NamedTuple):
    """Something about a row that its author may not expect."""

    table: str
    key: Key
    text: str


@dataclass(frozen=True)
class Built:
    problem: Problem
    notes: tuple[Note, ...]
    rule_ids: tuple[str, ...]  # of the problem's first rules; the cross-listings give the rest


def build_problem(
    data: SeasonData, *, with_unexamined: bool = False, carried: Problem | None = None
) -> Built:
    """Raises `InputError` if the tables contradict each other.

    Courses that have no exam are left out, unless `with_unexamined`. The students of `carried`
    are taken as they are.
    """
    for table, most in MOST_ROWS.items():
        if len(data[table]) > most:
            raise InputError(f"That makes {len(data[table]):,} {table}. Keep at most {most:,}.")
    notes: list[Note] = []
    exams = _exams(data, with_unexamined)
    problem = replace(carried or _with_students(data, exams), exams=exams)
    _check_loads(problem.exams, problem.students)
    problem = _with_periods(problem, data)
    problem = replace(problem, rooms=_rooms(data, problem, notes))
    problem = with_bookings(problem, map(_booking, data["bookings"].values()))
    notes += _remarks("rooms", spacing_notes(problem.rooms, problem.is_spaced))
    notes += _remarks("bookings", booking_notes(problem))
    rules = _rules(data, problem, notes)
    if _is_itc2007(data):
        problem, rules = replace(problem, is_itc2007=True), _with_front_load(rules, problem)
    listings = tuple(tuple(split_list(codes)) for (codes,) in data["together"])
    notes += _remarks("students", roomless_group_notes(replace(problem, rules=(*rules.values(),))))
    texts = tuple(note.text for note in notes)
    problem = replace(
        problem,
        rules=(*rules.values(), *together_rules(listings, problem)),
        cross_listings=listings,
        warnings=texts,
        rule_warnings=tuple(note.text for note in notes if note.table in ("rules", "students")),
    )
    return Built(problem, tuple(notes), tuple(rules))


def _remarks(table: str, texts: Iterable[str]) -> list[Note]:
    """About a table as a whole."""
    return [Note(table, (), text[0].upper() + text[1:]) for text in texts]


@lru_cache(maxsize=MOST_BOOKINGS)  # every change builds the problem again
def _booking(row: Row) -> Booking:
    room, day, start, end = row
    return booking_of(room, date.fromisoformat(day), start, end)


def periods_of(data: SeasonData) -> tuple[Period, ...]:
    return _with_periods(Problem((), ()), data).periods


def _is_itc2007(data: SeasonData) -> bool:
    return ITC2007 in data["settings"].values()


def _with_front_load(rules: dict[str, Rule], problem: Problem) -> dict[str, Rule]:
    """The competition's one soft rule, on the last periods, is a part of the score by itself."""
    for key, rule in rules.items():
        if rule.kind == "not" and rule.weight and len(problem.periods) - 1 in rule.periods:
            return rules | {key: replace(rule, part="front_load")}
    return rules


def _exams(data: SeasonData, with_unexamined: bool) -> tuple[Exam, ...]:
    """Like the students, in order of name, as when they are read from files."""
    rows = (row for row in data.rows("exams") if with_unexamined or not row["no exam"])
    staff = Names("member of staff")
    exams = [_exam(row, staff) for row in sorted(rows, key=lambda row: row["exam"].casefold())]
    if _is_itc2007(data):  # its solution files know an exam only by its place, so 2 precedes 10
        exams.sort(key=lambda exam: len(exam.name))
    return tuple(exams)


def _with_students(data: SeasonData, exams: Sequence[Exam]) -> Problem:
    position, taken = {exam.name: n for n, exam in enumerate(exams)}, defaultdict(list)
    for student, exam in data["enrolments"]:
        if exam in position:
            taken[student].append(position[exam])
    students, unenrolled = [], []
    for name, group, extra, note in sorted(
        data["students"].values(), key=lambda row: row[0].casefold()
    ):
        percent, minutes = read_extra_time(extra) if extra else (0, 0)
        if its := taken.get(name):
            students.append(Student(name, tuple(sorted(its)), group, percent, minutes, note))
        elif group or extra or note:
            unenrolled.append(Student(name, (), group, percent, minutes, note))
    return Problem((), tuple(students), unenrolled=tuple(unenrolled))


def _exam(row: dict[str, str], staff: Names) -> Exam:
    minutes = exam_minutes(row["duration"]) if row["duration"] else None
    people = dict.fromkeys(staff.spellings[staff.add(name)] for name in split_list(row["staff"]))
    return Exam(row["exam"], row["title"], minutes, row["department"], tuple(people))


def _check_loads(exams: Sequence[Exam], students: Sequence[Student]) -> None:
    for student in students:
        if len(student.exams) > MOST_EXAMS_PER_STUDENT:
            raise InputError(
                f"Student {quoted(student.name)} would have {len(student.exams):,} exams. "
                f"Keep at most {MOST_EXAMS_PER_STUDENT}."
            )
    for name, count in Counter(name for exam in exams for name in exam.staff).items():
        if count > MOST_LINKED_EXAMS:
            raise InputError(
                f"{quoted(name)} would be the staff of {count:,} exams, over the limit of "
                f"{MOST_LINKED_EXAMS}. Empty the cells that name no person."
            )


def _with_periods(problem: Problem, data: SeasonData) -> Problem:
    listed = tuple(
        read_period(date.fromisoformat(row[0]), SCHEMAS["periods"].cells(row) | {"end": ""})
        for row in sorted(data["periods"].values())
    )
    if not _is_itc2007(data):  # some of the competition's periods do overlap
        _check_apart(listed)
    stated = (row for row in data["settings"].values() if row != ITC2007)
    settings = {name.replace(" ", "_"): value for name, value in stated}
    options = ProblemOptions.parse(**settings)
    if listed:  # dates take the place of periods that were only counted
        options = replace(options, periods=None, week=None)
    if not (periods := options.make_periods(listed)):
        raise InputError("That would leave the season no period. Add the new ones first.")
    weights, zone = options.make_weights(periods), options.time_zone or ""
    is_spaced = options.seating == SPACED
    return replace(problem, periods=periods, weights=weights, time_zone=zone, is_spaced=is_spaced)


def _check_apart(listed: tuple[Period, ...]) -> None:
    for earlier, later in pairwise(listed):
        if earlier.start and earlier.end and later.start and later.start < earlier.end:
            raise InputError(
                f"The period at {start_label(later.start)} overlaps the one at "
                f"{start_label(earlier.start)}. Change its time, or remove one of them."
            )


def _rooms(data: SeasonData, problem: Problem, notes: list[Note]) -> tuple[Room, ...]:
    rooms, pools = [], dict[str, str]()
    for row in data.rows("rooms"):
        closures, name = when_items(row["unavailable"]), row["room"]
        idle = [item for item in closures if not _names_a_period(item, problem)]
        for item in idle:
            text = (
                f"The closure of {name} on {quoted(item)} matches no period, so it closes nothing."
            )
            notes.append(Note("rooms", (name,), text))
        if idle:
            row["unavailable"] = ";".join(item for item in closures if item not in idle)
        rooms.append(room := read_room(row, problem))
        for group in room.groups:
            if pools.setdefault(group.casefold(), room.pool) != room.pool:
                raise InputError(
                    f"The group {quoted(group)} has other company in {name} than in another room. "
                    "Give all of its rooms the same groups."
                )
    return _opened(rooms, data, notes)


def _opened(rooms: Sequence[Room], data: SeasonData, notes: list[Note]) -> tuple[Room, ...]:
    sets = RoomSets(rooms)
    for row in data.rows("rooms"):
        for other in rooms_opened_into(row[OPENS_INTO]):
            try:
                sets.join(row["room"], other)
            except InputError:
                text = f"{row['room']} opens into {other}, which the season does not have now."
                notes.append(Note("rooms", (row["room"],), text))
    return sets.rooms()


def _names_a_period(when: str, problem: Problem) -> bool:
    try:
        return bool(read_when(when, problem.periods))
    except InputError:
        return False


def _rules(data: SeasonData, problem: Problem, notes: list[Note]) -> dict[str, Rule]:
    if not data["rules"]:
        return {}
    reader, rules = RuleReader(problem), {}
    for row in sorted(data.rows("rules"), key=lambda row: int(row["id"])):
        rule, remark = (None, "waits for review") if row["review"] else _rule(reader, row)
        if rule:
            rules[row["id"]] = rule
            if not remark and (reason := kind_of(rule).idle_reason(problem, rule)):
                remark = f"has no effect: {reason}"
        if remark:
            notes.append(Note("rules", (row["id"],), f"The rule “{rule_words(row)}” {remark}."))
    return rules


def _rule(reader: RuleReader, row: dict[str, str]) -> tuple[Rule | None, str]:
    """As much of it as is in force, and what to say if that is not all."""
    findings = Findings()
    with findings.at(""):
        return reader.read(row), ""
    left, gone = reader.without_unknown(row)
    if not gone:
        return None, f"is not in force: {findings.faults[0].removesuffix('.')}"
    if left:
        with findings.at(""):
            return reader.read(
                left
            ), f"leaves out {some_of(gone)}, which the season does not have now"
    return None, f"is not in force, as the season does not have {some_of(gone)} now"
