"""Toronto `.sol` timetables: `exam period` on each line, periods from 0."""

from solver.errors import Findings, InputError, quoted
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.sheets.source import Source
from solver.read.sheets.text import numbered_lines
from solver.read.timetables.placements import Placements


def write_sol(problem: Problem, timetable: Timetable) -> bytes:
    placed = zip(problem.exams, timetable.periods, strict=True)
    return "".join(f"{exam.name} {period}\n" for exam, period in placed).encode()


def read_sol(problem: Problem, source: Source, placements: Placements, findings: Findings) -> None:
    for number, line in numbered_lines(source, findings):
        with findings.at(f"{source.name}, line {number}"):
            *name, period = line.split()
            if not name:
                raise InputError(f'found {quoted(line)}. Give an exam and its period: "0001 4".')
            placements.add(" ".join(name), placements.period_numbered(period, first=0))
