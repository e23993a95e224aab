"""Checking that a timetable belongs to a problem. The kernels have no bounds checks."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from solver.errors import InputError, counted, quoted
from solver.limits import MOST_COUNT, MOST_SEATS
from solver.model.origin import GONE, Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable

WHOLE_NUMBERS = (int, np.integer)


def check_timetable(problem: Problem, timetable: Timetable) -> None:
    _check_periods(problem, timetable.periods, "The timetable", least=0)
    _check_rooms(problem, timetable.rooms, "The timetable")


def check_origin(problem: Problem, origin: Origin) -> None:
    what, exams = "The timetable to start from", len(problem.exams)
    _check_periods(problem, origin.periods, what, least=GONE)
    _check_rooms(problem, origin.rooms, what)
    if len(origin.told) not in (0, exams):
        raise InputError(f"{what} belongs to another problem. Read it again for this one.")
    for pin in origin.pins:
        if not _is_within(pin, 0, exams):
            raise InputError(f"A pin is {quoted(pin)}. Give an exam's position, below {exams:,}.")
    if origin.move_cost is not None and not _is_within(origin.move_cost, 0, MOST_COUNT):
        raise InputError(
            f"The cost of a move is {quoted(origin.move_cost)}. Give a whole number, or None."
        )


def _check_periods(problem: Problem, periods: Collection[int], what: str, least: int) -> None:
    cure = "Give each of the problem's exams one of its periods"
    if len(periods) != len(problem.exams):
        raise InputError(
            f"{what} has {counted(len(periods), 'exam')}, and the problem has "
            f"{len(problem.exams):,}. {cure}."
        )
    count = len(problem.periods)
    for exam, period in zip(problem.exams, periods, strict=True):
        if not _is_within(period, least, count):
            raise InputError(
                f"{what} puts exam {quoted(exam.name)} in period {quoted(period)}, and the problem "
                f"has {counted(count, 'period')}. {cure}, counting from 0."
            )


def _check_rooms(problem: Problem, rooms: Sequence[Any], what: str) -> None:
    if len(rooms) == 0:
        return
    cure = (
        "Give each exam a list of (room, students), with each of the problem's rooms at most once; "
        "or give no rooms at all."
    )
    if not problem.rooms or len(rooms) != len(problem.exams):
        raise InputError(f"{what} has rooms that do not match the problem's exams. {cure}")
    for exam, shares in zip(problem.exams, rooms, strict=True):
        if not _are_shares(shares, len(problem.rooms)):
            raise InputError(f"{what} gives exam {quoted(exam.name)} {quoted(shares)}. {cure}")


def _are_shares(shares: Any, rooms: int) -> bool:
    try:
        students = dict(shares)
    except (TypeError, ValueError):
        return False
    return len(students) == len(shares) and all(
        _is_within(room, 0, rooms) and _is_within(count, 0, MOST_SEATS + 1)
        for room, count in students.items()
    )


def _is_within(value: object, least: int, end: int) -> bool:
    return isinstance(value, WHOLE_NUMBERS) and bool(least <= value < end)
