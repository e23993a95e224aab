"""What one search for a question came to: a timetable's figures in students, or why it has none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Self

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.report import Report
from solver.seating.occupancy import Occupancy
from solver.what_if.study import DAYS_RUNNING, HARD_DAY, OPEN_ROOMS, Question


class Start(StrEnum):
    AFRESH = "afresh"
    DRAFT = "draft"
    SHORTEST = "shortest"  # the timetable of the shortest season, which is hard to find again


@dataclass(frozen=True)
class Outcome:
    start: Start = Start.AFRESH
    figures: Mapping[str, int] = field(default_factory=dict)  # none if hard rules are broken
    others: Mapping[str, int] = field(default_factory=dict)  # of the students whom no limit names
    breaches: Mapping[str, int] = field(default_factory=dict)  # by the rule's id
    dropped: Sequence[str] = ()  # the ids of the season's rules that did not apply
    proof: Sequence[str] = ()  # why no timetable exists
    failure: str = ""

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> Self:
        return cls(**{**body, "start": Start(body["start"])})


Outcomes = Mapping[Question, Sequence[Outcome]]


def figures_of(
    problem: Problem, timetable: Timetable, found: Report, leaving_out: frozenset[str] = frozenset()
) -> dict[str, int]:
    """How many students have each hardship and how many have any, and how often a room is open."""
    people = {
        each.key: {name for case in each.cases for name in case.people} for each in found.hardships
    }
    people[HARD_DAY] = set().union(*people.values())
    if problem.periods[0].day is not None:
        people[DAYS_RUNNING] = _with_days_running(problem, timetable)
    figures = {figure: len(names - leaving_out) for figure, names in people.items()}
    if problem.rooms:
        figures[OPEN_ROOMS] = len(Occupancy(problem, timetable).occupants)
    return figures


def _with_days_running(problem: Problem, timetable: Timetable) -> set[str]:
    day_of, names = [problem.periods[period].day or 0 for period in timetable.periods], set()
    for student in problem.students:
        days = {day_of[exam] for exam in student.exams}
        if any(day + 1 in days for day in days):
            names.add(student.name)
    return names
