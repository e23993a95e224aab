"""ITC2007 `.sln` timetables: `period, room` for each exam in order, both from 0."""

from collections.abc import Sequence

from solver.errors import Findings, InputError, counted, quoted
from solver.model.problem import Exam, Problem
from solver.model.rooms import Room
from solver.model.timetable import Timetable
from solver.read.cells.values import whole_number
from solver.read.sheets.source import Source
from solver.read.sheets.text import numbered_lines
from solver.read.timetables.placements import Placements
from solver.seating.seater import with_rooms


def sln_hindrance(problem: Problem) -> str:
    if (
        problem.rooms
        and problem.weights.splits is None
        and not any(r.groups for r in problem.rooms)
    ):
        return ""
    return (
        "this format gives each exam exactly one room. It needs rooms that belong to no group, "
        "and --weight splits=hard."
    )


def write_sln(problem: Problem, timetable: Timetable) -> bytes:
    # The format cannot say that an exam has no room, so such an exam overfills the largest.
    largest = max(range(len(problem.rooms)), key=lambda room: problem.rooms[room].seats)
    rooms = [its[0][0] if its else largest for its in with_rooms(problem, timetable).rooms]
    numbers = {room: number for number, room in enumerate(_in_order(problem.rooms))}
    return "".join(
        f"{timetable.periods[exam]}, {numbers[rooms[exam]]}\n" for exam in _in_order(problem.exams)
    ).encode()


def read_sln(problem: Problem, source: Source, placements: Placements, findings: Findings) -> None:
    lines = numbered_lines(source, findings)
    if not problem.rooms:
        raise InputError(f"{source.name}: names rooms, and the problem has none. Add its rooms.")
    if len(lines) != len(problem.exams):
        raise InputError(
            f"{source.name}: has {counted(len(lines), 'line')} for "
            f"{counted(len(problem.exams), 'exam')}. Give a line for each exam, in order."
        )
    rooms = [problem.rooms[room].name for room in _in_order(problem.rooms)]
    for (number, line), exam in zip(lines, _in_order(problem.exams), strict=True):
        with findings.at(f"{source.name}, line {number}"):
            if len(cells := line.replace(",", " ").split()) != 2:
                raise InputError(f'found {quoted(line)}. Give a period and a room: "4, 0".')
            period = placements.period_numbered(cells[0], first=0)
            room = whole_number(cells[1], "the room", 0, len(problem.rooms) - 1)
            placements.add(problem.exams[exam].name, period, rooms[room])


def _in_order(named: Sequence[Exam] | Sequence[Room]) -> list[int]:
    """Names that are numbers give the order, as tables do not keep that of a `.exam` file."""
    names = [each.name for each in named]
    if not all(map(str.isdecimal, names)):
        return list(range(len(names)))
    return sorted(range(len(names)), key=lambda n: (len(names[n]), names[n]))
