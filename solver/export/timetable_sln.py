"""ITC2007 `.sln` timetables: `period, room` for each exam in order, both from 0."""

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.read.timetables.solutions import sln_order
from solver.rules.rooms import roomless_exams
from solver.seating.seater import with_rooms


def sln_hindrance(problem: Problem) -> str:
    if roomless_exams(problem) or any(room.opens_into for room in problem.rooms):
        return (
            "this format gives each exam exactly one room. It cannot hold exams that need none, "
            "or rooms that open into one. Write a .csv."
        )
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
    numbers = {room: number for number, room in enumerate(sln_order(problem.rooms))}
    return "".join(
        f"{timetable.periods[exam]}, {numbers[rooms[exam]]}\n" for exam in sln_order(problem.exams)
    ).encode()
