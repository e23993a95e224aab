"""Moving an exam by hand."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.seating.groups import seating_groups
from solver.seating.occupancy import Occupancy, total
from solver.seating.seater import reseated


class Move(NamedTuple):
    exam: int
    period: int
    rooms: tuple[int, ...] = ()  # empty to have them chosen


def sitting_with(problem: Problem, exam: int) -> list[int]:
    """The exam and all that must sit together with it. They move as one."""
    leader = problem.leaders[exam]
    return [other for other, its in enumerate(problem.leaders) if its == leader]


def moved(
    problem: Problem, timetable: Timetable, move: Move, mates: Sequence[int] = ()
) -> Timetable:
    """Others keep their rooms, unless seating the whole period anew leaves fewer without a seat.

    `mates` spares finding those that it is `sitting_with`.
    """
    periods = list(timetable.periods)
    movers = [e for e in mates or sitting_with(problem, move.exam) if periods[e] != move.period]
    for exam in movers:
        periods[exam] = move.period
    result = Timetable(tuple(periods), timetable.rooms)
    if move.rooms:
        others = [exam for exam in movers if exam != move.exam]
        return reseated(problem, result, [move.exam, *others], {move.exam: move.rooms})
    if not (problem.rooms and movers):
        return result
    result = reseated(problem, result, movers)
    residents = [exam for exam, period in enumerate(periods) if period == move.period]
    students = sum(group.size for exam in residents for group in seating_groups(problem)[exam])
    could_fit = students <= sum(room.seats_in(move.period) for room in problem.rooms)
    if could_fit and (lacking := _lacking(problem, result, residents)):
        repacked = reseated(problem, result, residents)
        if _lacking(problem, repacked, residents) < lacking:
            return repacked
    return result


def _lacking(problem: Problem, timetable: Timetable, exams: Sequence[int]) -> int:
    return total(Occupancy(problem, timetable, exams).seats_lacking())
