"""The hardships that the report counts and that a rule can avoid."""

from typing import Literal, NamedTuple

from solver.model.problem import Problem
from solver.model.sittings import Sitting
from solver.rules.forms import ExamsInWindow, Limit, Spacing

NOTHING = range(0)


class BackToBack(Spacing):
    def barred(self, problem: Problem, sitting: Sitting) -> range:
        periods, after = problem.periods, sitting.last + 1
        is_same_day = after < len(periods) and periods[after].day == periods[sitting.last].day
        return range(after, after + 1) if is_same_day else NOTHING


class TwoInADay(Spacing):
    def barred(self, problem: Problem, sitting: Sitting) -> range:
        periods, stop = problem.periods, sitting.first + 1
        while stop < len(periods) and periods[stop].day == sitting.day:
            stop += 1
        return range(sitting.first, stop)


class EveningThenMorning(Spacing):
    def barred(self, problem: Problem, sitting: Sitting) -> range:
        if (after := sitting.last + 1) == len(problem.periods):
            return NOTHING
        evening, morning = problem.periods[sitting.last], problem.periods[after]
        is_overnight = (evening.day or 0) + 1 == morning.day
        if is_overnight and morning.morning and not evening.morning:
            return range(after, after + 1)
        return NOTHING


class Hardship(NamedTuple):
    limit: Limit
    needs: Literal["days", "dates"] | None
    title: str
    words: str  # after "no student may have"


# By key in the report. With spaces for the underscores, a key is a value of `avoid`.
AVOIDABLE = {
    "back_to_back": Hardship(BackToBack(), None, "Exams back to back", "exams back to back"),
    "two_in_a_day": Hardship(TwoInADay(), "days", "Two exams in a day", "two exams in a day"),
    "three_in_24_hours": Hardship(
        ExamsInWindow(2, 24, "hours"),
        "dates",
        "Three exams in 24 hours",
        "three exams in 24 hours",
    ),
    "evening_then_morning": Hardship(
        EveningThenMorning(),
        "days",
        "An evening, then a morning",
        "an evening exam followed by a morning one",
    ),
}


def periods_have(problem: Problem, what: Literal["days", "dates"] | None) -> bool:
    """While there are no periods, anything may come."""
    if not (problem.periods and what):
        return True
    first = problem.periods[0]
    return (first.day if what == "days" else first.start) is not None
