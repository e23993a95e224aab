"""Seats that the rooms have, but that bookings or spaced seating keep from the exams."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from solver.diagnosis.phrases import period_names
from solver.errors import some_of
from solver.model.problem import Problem
from solver.model.rooms import Room
from solver.seating.bookings import booked_periods

USE_EVERY_SEAT = "Use every seat, in place of spaced seating (--seating full)."


def full_seats(problem: Problem, room: Room) -> int:
    return room.other_seats if problem.is_spaced and room.other_seats else room.seats


def with_full_seats(problem: Problem) -> Problem:
    rooms = (replace(room, seats=full_seats(problem, room)) for room in problem.rooms)
    return replace(problem, rooms=tuple(rooms))


def causes(problem: Problem, helps: Callable[[Problem], bool]) -> Iterator[str]:
    """Of a lack of seats, each with its cure. `helps` judges a problem with other rooms."""

    def helps_more(changed: Problem, than: Problem) -> bool:
        return changed.rooms != than.rooms and helps(changed)

    unbooked, unspaced = _without_bookings(problem), with_full_seats(problem)
    by_bookings, by_spacing = helps_more(unbooked, problem), helps_more(unspaced, problem)
    if not (by_bookings or by_spacing) and unbooked.rooms != problem.rooms:
        by_bookings = by_spacing = helps_more(with_full_seats(unbooked), unbooked)
    if by_bookings:
        booked = [
            f"{room} in {period_names(problem, sorted(periods))}"
            for room, periods in booked_periods(problem).items()
            if periods
        ]
        yield f"Bookings are a cause of this: they take {some_of(booked)}. Have them moved."
    if by_spacing:
        spaced, full = (sum(room.seats for room in each.rooms) for each in (problem, unspaced))
        yield (
            f"Spaced seating is a cause of this: it leaves {spaced:,} of the rooms' {full:,} "
            f"seats. {USE_EVERY_SEAT}"
        )


def _without_bookings(problem: Problem) -> Problem:
    booked = booked_periods(problem)
    rooms = (
        replace(room, closed=tuple(n for n in room.closed if n not in booked[room.name]))
        for room in problem.rooms
    )
    return replace(problem, rooms=tuple(rooms))
