"""What the rule builder offers to pick from."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from dashboard.actions.loaded import current_problem
from dashboard.actions.seasons import contacts
from solver import InputError, Problem
from solver.errors import counted
from solver.export.listing import day_label
from solver.model.calendar import WEEKDAYS, Period
from solver.model.problem import Exam
from solver.model.rooms import Room
from solver.read.tables.rules import COLUMNS, RuleReader
from solver.rules.registry import RULE_KINDS, kind_of
from solver.rules.rooms import NO_ROOM, RoomRule
from store.db.tables import Season

Choice = tuple[str, str]  # an item of a rule's cell, and what to show for it
SetChoice = tuple[str, str, bool]  # the same for one that stands for several, so marked
TimeRow = tuple[Choice, list[Choice]]  # a day and its parts; a day without an item is a heading

PRESETS = {
    "No three exams in 24 hours": {"rule": "at most", "value": "2 in 24 hours", "weight": "100"},
    "One exam a day": {"rule": "at most", "value": "1 in 1 days", "weight": "10"},
    "Large exams early, for marking": {"rule": "early", "exams": ">200", "weight": "100"},
    "Friday afternoons free": {"rule": "not", "value": "Fri pm", "weight": "100"},
    "No exams on Saturdays": {"rule": "not", "value": "Sat"},
}


def office_choices(season: Season) -> dict[str, Any]:
    problem = current_problem(season).problem
    exams = [(exam.name, exam.title) for exam in problem.exams]
    departments = _sets("department", "exam", (exam.department for exam in problem.exams))
    groups = _sets("group", "student", (student.group for student in problem.students))
    return _common(problem, problem.rooms) | {
        "exams": [*departments, *exams],
        "students": [*groups, *((student.name, "") for student in problem.students)],
        "staff": _staff(problem.exams),
    }


def contact_choices(season: Season) -> dict[str, Any]:
    """No students, and no room that is kept for a group of them."""
    problem = current_problem(season).problem
    names = {row["exam"] for row in contacts.own_exams(season)}
    own = [exam for exam in problem.exams if exam.name in names]
    return _common(problem, [room for room in problem.rooms if not room.groups]) | {
        "exams": [(exam.name, exam.title) for exam in own],
        "staff": _staff(own),
    }


def presets(problem: Problem) -> dict[str, dict[str, str]]:
    """Those that would mean something in this problem."""
    reader, fitting = RuleReader(problem), {}
    for title, given in PRESETS.items():
        with suppress(InputError):
            rule = reader.read(dict.fromkeys(COLUMNS, "") | given)
            if not kind_of(rule).idle_reason(problem, rule):
                fitting[title] = given
    return fitting


def _common(problem: Problem, rooms: Sequence[Room]) -> dict[str, Any]:
    kinds = [
        {
            "name": kind.name,
            "title": kind.title,
            "leastExams": kind.least_exams,
            "isOrdered": kind.is_ordered,
            "needsRooms": isinstance(kind, RoomRule) and NO_ROOM not in kind.examples,
            "field": kind.value_field and kind.value_field._asdict() | {"examples": kind.examples},
        }
        for kind in RULE_KINDS.values()
    ]
    first, units = problem.periods[0], ["periods"]
    if first.day is not None:
        units = ["hours", "days", "periods"] if first.start else ["days", "periods"]
    days = _single_times(problem.periods)
    return {
        "kinds": kinds,
        "units": units,
        "times": _weekly_times(problem.periods) + days,
        "periods": [item for _, parts in days for item, _ in parts],  # in order of number
        "rooms": _rooms(rooms),
    }


def _staff(exams: Sequence[Exam]) -> list[Choice]:
    duties = sorted(Counter(name for exam in exams for name in exam.staff).items())
    return [(name, counted(count, "exam")) for name, count in duties]


def _rooms(rooms: Sequence[Room]) -> list[Choice | SetChoice]:
    return [
        *_sets("type", "room", (each for room in rooms for each in room.types)),
        *_sets("building", "room", (room.building for room in rooms)),
        *((room.name, counted(room.seats, "seat")) for room in rooms),
    ]


def _sets(what: str, noun: str, labels: Iterable[str]) -> list[SetChoice]:
    sizes = sorted(Counter(filter(None, labels)).items())
    return [(label, f"{what}, {counted(size, noun)}", True) for label, size in sizes]


def _weekly_times(periods: Sequence[Period]) -> list[TimeRow]:
    def halves(prefix: str, its: Sequence[Period]) -> list[Choice]:
        named = {True: (f"{prefix}am", "morning"), False: (f"{prefix}pm", "afternoon")}
        return [named[half] for half in named if any(each.morning == half for each in its)]

    rows = [(("", "Every day"), halves("", periods))]
    for weekday, name in enumerate(WEEKDAYS):
        if its := [period for period in periods if period.weekday == weekday]:
            rows.append(((name[:3], f"{name}s"), halves(f"{name[:3]} ", its)))
    return rows if periods[0].day is not None else []


def _single_times(periods: Sequence[Period]) -> list[TimeRow]:
    """By date where there is one, since a period's number changes with the calendar."""
    days: dict[Choice, list[Choice]] = defaultdict(list)
    for number, period in enumerate(periods, start=1):
        if start := period.start:
            day = f"{start:%Y-%m-%d}", f"{start:%a %-d %b}"
            days[day].append((f"{start:%Y-%m-%d %H:%M}", f"{start:%H:%M}"))
        else:
            days["", day_label(period)].append((str(number), f"period {number}"))
    return list(days.items())
