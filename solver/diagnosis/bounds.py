"""Lower bounds on the length of a season, which is counted from its first period."""

from itertools import accumulate
from math import ceil

from solver.model.problem import Problem
from solver.rules.periods import PeriodRule
from solver.rules.registry import rules_of_shape
from solver.rules.rooms import roomless_exams


def periods_for_seats(problem: Problem) -> int:
    """No shorter season seats everyone. It is 0 if seats are soft."""
    if problem.weights.seats is not None:
        return 0
    needed = _seats_needed(problem)
    limits = (needed if seats is None else seats for seats in problem.period_seats)
    totals = list(accumulate(limits, initial=0))
    if (lacking := needed - totals[-1]) <= 0:
        return sum(total < needed for total in totals)
    return len(problem.periods) + ceil(lacking / (_seats_of_an_added_period(problem) or lacking))


def periods_for_exams_and_rules(problem: Problem) -> int:
    """No shorter season gives each exam, and each hard rule, a period that suits it."""
    starts, bounds = range(len(problem.periods)), [0]
    for exam, span in enumerate(problem.spans):
        bounds.append(next((start for start in starts if problem.fits(exam, start)), 0) + span)
    for _, rule, kind in rules_of_shape(problem, PeriodRule):
        if problem.periods and rule.weight is None and problem.exams_under(rule):
            breaches = kind.breaches_by_start(problem, rule, span=1)
            bounds.append(breaches.index(min(breaches)) + 1)
    return max(bounds)


def _seats_needed(problem: Problem) -> int:
    """At least. A student on two codes that sit together takes one seat."""
    leaders, roomless = problem.leaders, roomless_exams(problem)
    lists = (student.exams for student in problem.students)
    return sum(len({leaders[exam] for exam in exams if exam not in roomless}) for exams in lists)


def _seats_of_an_added_period(problem: Problem) -> int | None:
    """At most: every room is open, and its own limit is the highest that any period has."""
    own = [period.seats for period in problem.periods if period.seats is not None]
    limits = [max(own)] if own and len(own) == len(problem.periods) else []
    if problem.rooms:
        limits.append(sum(room.seats for room in problem.rooms))
    return min(limits, default=None)
