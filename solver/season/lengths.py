"""An exam with no duration lasts as long as its period, so a move can change its length."""

from typing import NamedTuple

from solver.errors import counted, some_of
from solver.model.problem import Problem
from solver.model.timetable import Timetable


class LengthChange(NamedTuple):
    exam: str
    old_minutes: int
    minutes: int
    has_duration: bool


def length_warnings(problem: Problem) -> list[str]:
    lengths = sorted({period.minutes for period in problem.periods if period.minutes})
    names = [exam.name for exam in problem.exams if not exam.minutes]
    if len(lengths) < 2 or not names:
        return []
    verb = "has" if len(names) == 1 else "have"
    return [
        f"{counted(len(names), 'exam')} {verb} no duration ({some_of(names, 3)}). Such an exam "
        f"lasts as long as its period, from {lengths[0]} to {lengths[-1]} minutes, so moving it "
        "can change its length. Give durations on the Exams page."
    ]


def length_changes(
    old_problem: Problem, old: Timetable, problem: Problem, new: Timetable
) -> list[LengthChange]:
    before, after = _lengths(old_problem, old), _lengths(problem, new)
    return [
        LengthChange(exam.name, was, now, bool(exam.minutes))
        for exam in problem.exams
        if (was := before.get(exam.name)) and (now := after[exam.name]) and was != now
    ]


def _lengths(problem: Problem, timetable: Timetable) -> dict[str, int | None]:
    return {
        exam.name: exam.minutes or problem.periods[period].minutes
        for exam, period in zip(problem.exams, timetable.periods, strict=True)
    }
