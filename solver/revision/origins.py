"""An earlier timetable, carried over to a problem whose exams, rooms or periods may differ."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from solver.errors import Findings, InputError, quoted
from solver.limits import MOST_WEIGHT
from solver.model.origin import GONE, NEW, Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.cells.names import Names
from solver.read.cells.values import whole_number
from solver.read.sheets.source import read_source
from solver.read.timetables.files import collect
from solver.read.timetables.placements import Placements
from solver.revision.calendar_change import CalendarChange
from solver.seating.shares import fitted_rooms

FEWEST = "fewest"


def read_origin(
    problem: Problem,
    path: str | os.PathLike[str],
    *,
    pins: Iterable[str] = (),
    move_cost: int | str | None = None,
) -> Origin:
    """A timetable file for a search to start from. It may lack exams, and have others."""
    source, placements = read_source(Path(path)), Placements(problem, is_earlier=True)
    collect(problem, source, placements)
    origin = _origin(problem, placements, source.name, pins, move_cost)
    return replace(origin, told=placements.told())


def carried_over(
    old_problem: Problem,
    old: Timetable,
    problem: Problem,
    pins: Iterable[str],
    move_cost: object,
) -> Origin:
    """Exams and rooms go by their names, and periods by their times where both have some."""
    placements = Placements(problem, is_earlier=True)
    positions = CalendarChange(old_problem.periods, problem.periods).positions
    for exam, old_period in enumerate(old.periods):
        name, period = old_problem.exams[exam].name, positions[old_period]
        placements.add(name, period)
        if old.rooms:
            for room, students in old.rooms[exam]:
                placements.add(name, period, old_problem.rooms[room].name, str(students))
    # A pin goes with its exam or its period.
    gone = {problem.exams[e].name for e, period in placements.periods.items() if period == GONE}
    kept = (pin for pin in pins if pin not in placements.withdrawn and pin not in gone)
    return _origin(problem, placements, "The timetable", kept, move_cost)


def read_move_cost(value: object) -> int | None:
    if value is None or str(value).strip().lower() in ("", FEWEST):
        return None
    return whole_number(value, "The cost of a move", 0, MOST_WEIGHT)


def _origin(
    problem: Problem, placements: Placements, name: str, pins: Iterable[str], move_cost: object
) -> Origin:
    if not placements.periods:
        raise InputError(
            f"{name} has none of this problem's exams. Check that they belong together."
        )
    exams, findings, pinned = Names("exam", (e.name for e in problem.exams)), Findings(), []
    periods = tuple(placements.periods.get(exam, NEW) for exam in range(len(exams)))
    for pin in pins:
        with findings.at("A pin"):
            pinned.append(exams.find_unpadded(pin, "the problem"))
            if periods[pinned[-1]] < 0:
                raise InputError(f"exam {quoted(pin)} has no period to keep. Take its pin out.")
    findings.raise_faults()
    rooms = fitted_rooms(problem, periods, placements.shares())
    cost, withdrawn = read_move_cost(move_cost), tuple(placements.withdrawn)
    return Origin(periods, rooms, tuple(sorted({*pinned})), cost, withdrawn)
