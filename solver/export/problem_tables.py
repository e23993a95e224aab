"""A problem as the tables that read back to it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solver.export.csv_text import Tables
from solver.model.calendar import Period, weekly_periods
from solver.model.problem import Problem, Student
from solver.model.weights import Weights
from solver.read.options import (
    MOST_PERIODS_A_DAY,
    NO_SPREAD,
    ROOM_PARTS,
    WEIGHTED_PARTS,
    as_assignments,
)
from solver.read.tables import rooms, rules
from solver.read.tables.exams import NO_TIME
from solver.rules.wording import as_ranges, wording_of

HEADERS = {
    "enrolments": ("student", "exam"),
    "exams": ("exam", "title", "duration", "department", "staff"),
    "periods": ("date", "start", "duration", "seats", "penalty"),
    "rooms": rooms.COLUMNS,
    "students": ("student", "group", "extra time"),
    "rules": rules.COLUMNS,
    "settings": ("setting", "value"),
}


def problem_tables(problem: Problem) -> Tables:
    """Those that have rows."""
    exams, students = problem.exams, problem.students
    tables: dict[str, Sequence[Sequence[object]]] = {
        "enrolments": [(each.name, exams[exam].name) for each in students for exam in each.exams],
        "exams": [
            (
                e.name,
                e.title,
                NO_TIME if e.minutes == 0 else e.minutes,
                e.department,
                ";".join(e.staff),
            )
            for e in exams
        ],
        "periods": [
            (each.start.date(), each.start.time(), each.minutes, each.seats, each.penalty)
            for each in problem.periods
            if each.start
        ],
        "rooms": [
            (
                r.name,
                r.seats,
                r.type,
                r.building,
                r.penalty,
                r.typed_closed or as_ranges(r.closed),
                ";".join(r.groups),
            )
            for r in problem.rooms
        ],
        "students": [(s.name, s.group, _extra(s)) for s in students if s.group or _extra(s)],
        "rules": [tuple(row.values()) for row in rule_cells(problem)],
        "settings": [(name, value) for name, value in _settings(problem).items() if value],
    }
    return {name: (HEADERS[name], rows) for name, rows in tables.items() if rows}


def rule_cells(problem: Problem) -> list[dict[str, str]]:
    rows = []
    for rule in problem.rules:
        exams, students, value, note = wording_of(problem, rule)
        weight = "" if rule.weight is None else str(rule.weight)
        cells = rule.kind, exams, students, value, weight, note
        rows.append(dict(zip(rules.COLUMNS, cells, strict=True)))
    return rows


def weights_of(problem: Problem) -> dict[str, int | None]:
    """Those that can matter to it."""
    spreads = dict(problem.weights.spreads)
    idle = (*ROOM_PARTS * (not problem.rooms), *["spread_gap"] * ("period_spread" not in spreads))
    return spreads | {n: getattr(problem.weights, n) for n in WEIGHTED_PARTS if n not in idle}


def _extra(student: Student) -> str:
    if student.extra_minutes:
        return f"{student.extra_minutes} min"
    return f"{student.extra_percent:g}%" if student.extra_percent else ""


def _settings(problem: Problem) -> dict[str, object]:
    periods, usual = problem.periods, Weights()
    is_dated = bool(periods and periods[0].start)
    spread = next(iter(dict(problem.weights.spreads)), NO_SPREAD)
    unusual = {
        name: weight
        for name, weight in weights_of(problem).items()
        if weight != (1 if name == spread else getattr(usual, name, 0))
    }
    settings: dict[str, object] = {
        "spread": spread * (spread != ("calendar" if is_dated else "proximity")),
        "weights": as_assignments(unusual),
        "time zone": problem.time_zone,
    }
    if periods and not is_dated:
        settings |= {"periods": len(periods), "week": _week(periods), "seats": periods[0].seats}
    return settings


def _week(periods: Sequence[Period]) -> str:
    if (last := periods[-1].day) is None:
        return ""
    counts = Counter(period.day for period in periods)
    week, plain = [counts[day] for day in range(7)], [replace(p, seats=None) for p in periods]
    # The season may end in the middle of a day of its first week.
    while last < 7 and week[last] < MOST_PERIODS_A_DAY:
        if list(weekly_periods(len(periods), week)) == plain:
            break
        week[last] += 1
    return ",".join(map(str, week))
