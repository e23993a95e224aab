"""Each room in each period, for pages and the API."""

from dataclasses import dataclass

from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.seating.occupancy import Occupancy


@dataclass(frozen=True)
class Use:
    period: int  # from 1
    seats: int  # 0 while the room is unavailable
    taken: int
    exams: dict[str, int]


@dataclass(frozen=True)
class RoomUse:
    room: str
    seats: int
    type: str
    building: str
    groups: tuple[str, ...]
    periods: list[Use]


def room_use(problem: Problem, timetable: Timetable) -> list[RoomUse]:
    occupants = Occupancy(problem, timetable).occupants

    def use(period: int, room: int) -> Use:
        exams = {problem.exams[exam].name: n for exam, n in occupants[period, room].items()}
        return Use(period + 1, problem.rooms[room].seats_in(period), sum(exams.values()), exams)

    return [
        RoomUse(
            *(room.name, room.seats, room.type, room.building, room.groups),
            periods=[use(period, index) for period in range(len(problem.periods))],
        )
        for index, room in enumerate(problem.rooms)
    ]
