"""Moving an exam by hand."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.occupancy import Occupancy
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
    if not _lacking(problem, result, movers):
        return result
    residents = [exam for exam, period in enumerate(periods) if period == move.period]
    repacked, lacking = reseated(problem, result, residents), _lacking(problem, result, residents)
    return repacked if _lacking(problem, repacked, residents) < lacking else result


def _lacking(problem: Problem, timetable: Timetable, exams: Sequence[int]) -> int:
    if problem.weights.splits is None:  # then a room is overfilled, by those in it together
        exams = [
            e for e, period in enumerate(timetable.periods) if period == timetable.periods[exams[0]]
        ]
    return sum(fault.amount for fault in Occupancy(problem, timetable, exams).seats_lacking())
