"""The tables that say what a problem says."""

from collections.abc import Iterable

from solver.model.problem import Problem
from solver.read.cells.extra_time import extra_time_text
from solver.read.tables.cross_listings import listings_in_force
from solver.read.tables.kind import as_text
from solver.read.tables.registry import TABLE_KINDS
from solver.read.tables.rules import rule_cells
from solver.revision.inheritance import cross_listed_rules
from solver.season.data import ITC2007, SCHEMAS, Row, SeasonData, season_data


def data_of(problem: Problem) -> SeasonData:
    students = (*problem.students, *problem.unenrolled)
    marks = [ITC2007] if problem.is_itc2007 else []
    return season_data(
        {
            "enrolments": (
                (student.name, problem.exams[exam].name)
                for student in problem.students
                for exam in student.exams
            ),
            "students": (
                (each.name, each.group, extra_time_text(each), each.note) for each in students
            ),
            "rules": _rules(problem),
            "together": ((";".join(codes),) for codes in listings_in_force(problem)),
            **{name: _written(problem, name) for name in ("exams", "periods", "rooms", "bookings")},
            "settings": (*_written(problem, "settings"), *marks),
        }
    )


def _written(problem: Problem, table: str) -> Iterable[Row]:
    kind = TABLE_KINDS[table]
    for row in kind.rows(problem):
        yield SCHEMAS[table].row(dict(zip(kind.header, map(as_text, row), strict=True)))


def _rules(problem: Problem) -> Iterable[Row]:
    """Without those that the cross-listings give."""
    listed = cross_listed_rules(problem)
    rules = zip(problem.rules, rule_cells(problem), strict=True)
    own = (cells for rule, cells in rules if rule not in listed or cells["note"])
    return (SCHEMAS["rules"].row(cells | {"id": str(n)}) for n, cells in enumerate(own, start=1))
