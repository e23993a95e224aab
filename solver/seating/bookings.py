"""Which rooms and periods the bookings fall in."""

from collections import defaultdict

from solver.model.bookings import Booking
from solver.model.names import unpadded
from solver.model.problem import Problem, once_per_problem


@once_per_problem
def bookings_by_room(problem: Problem) -> list[list[Booking]]:
    """A room that was added after its bookings may be spelt a little differently."""
    exact, loose = dict[str, list[int]](), defaultdict(list)
    for position, room in enumerate(problem.rooms):
        exact[room.name.casefold()] = [position]
        loose[unpadded(room.name)].append(position)
    found: list[list[Booking]] = [[] for _ in problem.rooms]
    for booking in problem.bookings:
        rooms = exact.get(booking.room.casefold()) or loose[unpadded(booking.room)]
        if len(rooms) == 1:
            found[rooms[0]].append(booking)
    return found


@once_per_problem
def booked_periods(problem: Problem) -> dict[str, set[int]]:
    """By the name of each room."""
    by_day = defaultdict(set)
    for position, period in enumerate(problem.periods):
        for moment in filter(None, (period.start, period.end)):
            by_day[moment.date()].add(position)
    return {
        room.name: {
            position
            for booking in bookings
            for position in by_day[booking.start.date()]
            if booking.overlaps(problem.periods[position])
        }
        for room, bookings in zip(problem.rooms, bookings_by_room(problem), strict=True)
    }
