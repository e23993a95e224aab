"""A whole problem as versioned bytes, for the database."""

from collections.abc import Iterable
from dataclasses import asdict
from datetime import datetime
from typing import Any

from solver.errors import StoredFormatError, quoted
from solver.model.bookings import Booking
from solver.model.calendar import Period
from solver.model.problem import Exam, Problem, Student
from solver.model.rooms import Room
from solver.model.rules import Rule, Wording
from solver.model.weights import Weights
from solver.rules.registry import RULE_KINDS
from solver.storage.envelope import seal, unseal

KIND, VERSION = "examplan problem", 5
# Before version 3, only these words told which warnings were about the rules.
OLD_RULE_WARNINGS = ("will sit once and count once", "so it is idle.")


def dump_problem(problem: Problem) -> bytes:
    body = {
        "name": problem.name,
        "exams": [asdict(exam) for exam in problem.exams],
        "students": _student_rows(problem.students),
        "periods": [
            asdict(period) | {"start": period.start and period.start.isoformat()}
            for period in problem.periods
        ],
        "rules": [asdict(rule) for rule in problem.rules],
        "rooms": [asdict(room) for room in problem.rooms],
        "weights": asdict(problem.weights),
        "warnings": problem.warnings,
        "time_zone": problem.time_zone,
        "is_itc2007": problem.is_itc2007,
        "unenrolled": _student_rows(problem.unenrolled),
        "cross_listings": problem.cross_listings,
        "rule_warnings": problem.rule_warnings,
        "bookings": [(b.room, b.start.isoformat(), b.end.isoformat()) for b in problem.bookings],
        "is_spaced": problem.is_spaced,
    }
    return seal(KIND, VERSION, body)


def load_problem(data: bytes) -> Problem:
    body = unseal(KIND, VERSION, data)
    return Problem(
        exams=tuple(Exam(**_frozen(exam)) for exam in body["exams"]),
        students=_students(body["students"]),
        periods=tuple(
            Period(
                **period | {"start": period["start"] and datetime.fromisoformat(period["start"])}
            )
            for period in body["periods"]
        ),
        rules=tuple(map(_rule, body["rules"])),
        rooms=tuple(Room(**_frozen(room)) for room in body["rooms"]),
        # Earlier versions did not charge for overruns, and their timetables keep their costs.
        weights=Weights(**{"room_overruns": 0} | _frozen(body["weights"])),
        name=body["name"],
        warnings=tuple(body["warnings"]),
        time_zone=body.get("time_zone", ""),
        is_itc2007=body.get("is_itc2007", False),
        unenrolled=_students(body.get("unenrolled", ())),
        cross_listings=_frozen(body.get("cross_listings", ())),
        rule_warnings=_rule_warnings(body),
        bookings=tuple(
            Booking(room, *map(datetime.fromisoformat, times))
            for room, *times in body.get("bookings", ())
        ),
        is_spaced=body.get("is_spaced", False),
    )


def _rule_warnings(body: dict[str, Any]) -> tuple[str, ...]:
    if body["version"] >= 3:
        return tuple(body["rule_warnings"])
    return tuple(w for w in body["warnings"] if any(words in w for words in OLD_RULE_WARNINGS))


def _student_rows(students: Iterable[Student]) -> list[tuple[object, ...]]:
    return [(s.name, s.exams, s.group, s.extra_percent, s.extra_minutes, s.note) for s in students]


def _students(rows: Iterable[list[Any]]) -> tuple[Student, ...]:
    return tuple(Student(name, tuple(exams), *more) for name, exams, *more in rows)


def _rule(fields: dict[str, Any]) -> Rule:
    if fields["kind"] not in RULE_KINDS:
        raise StoredFormatError(
            f"The rule {quoted(fields['kind'])} comes from a newer examplan. Upgrade to read it."
        )
    typed = fields.get("typed")
    return Rule(**_frozen(fields) | {"typed": typed and Wording(*typed)})


def _frozen(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _frozen(item) for key, item in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
