"""The benchmarks' solution files: Toronto's `.sol` and ITC2007's `.sln`. Both count from 0."""

from collections.abc import Sequence

from solver.errors import Findings, InputError, counted, quoted
from solver.model.problem import Exam, Problem
from solver.model.rooms import Room
from solver.read.cells.values import whole_number
from solver.read.sheets.source import Source
from solver.read.sheets.text import numbered_lines
from solver.read.timetables.placements import Placements


def read_sol(problem: Problem, source: Source, placements: Placements, findings: Findings) -> None:
    for number, line in numbered_lines(source, findings):
        with findings.at(f"{source.name}, line {number}"):
            *name, period = line.split()
            if not name:
                raise InputError(f'found {quoted(line)}. Give an exam and its period: "0001 4".')
            placements.add(" ".join(name), placements.period_numbered(period, first=0))


def read_sln(problem: Problem, source: Source, placements: Placements, findings: Findings) -> None:
    lines = numbered_lines(source, findings)
    if not problem.rooms:
        raise InputError(f"{source.name}: names rooms, and the problem has none. Add its rooms.")
    if len(lines) != len(problem.exams):
        raise InputError(
            f"{source.name}: has {counted(len(lines), 'line')} for "
            f"{counted(len(problem.exams), 'exam')}. Give a line for each exam, in order."
        )
    rooms = [problem.rooms[room].name for room in sln_order(problem.rooms)]
    for (number, line), exam in zip(lines, sln_order(problem.exams), strict=True):
        with findings.at(f"{source.name}, line {number}"):
            if len(cells := line.replace(",", " ").split()) != 2:
                raise InputError(f'found {quoted(line)}. Give a period and a room: "4, 0".')
            period = placements.period_numbered(cells[0], first=0)
            room = whole_number(cells[1], "the room", 0, len(problem.rooms) - 1)
            placements.add(problem.exams[exam].name, period, rooms[room])


def sln_order(named: Sequence[Exam] | Sequence[Room]) -> list[int]:
    """Names that are numbers give the order, as tables do not keep that of a `.exam` file."""
    names = [each.name for each in named]
    if not all(map(str.isdecimal, names)):
        return list(range(len(names)))
    return sorted(range(len(names)), key=lambda n: (len(names[n]), names[n]))
