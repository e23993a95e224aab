"""What a repair minimises: students left without a seat, then moves, then new rooms and cost."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model import LinearExpr, LinearExprT

from solver.costs.spreads import SPREADS
from solver.exact.model import Model
from solver.exact.rooms import RoomModel
from solver.model.origin import Origin
from solver.model.timetable import Timetable
from solver.rules.periods import PeriodRule
from solver.rules.registry import rules_of_shape

# Costs are scaled to at most COST.
UNSEATED, MOVE, NEW_ROOM, COST, ROOM = 4000, 2000, 200, 100, 50


def hint(model: Model, rooms: RoomModel | None, timetable: Timetable) -> None:
    for leader, starts in model.starts.items():
        for period, is_then in starts.items():
            model.cp.add_hint(is_then, period == timetable.periods[leader])
    if rooms and timetable.rooms:
        for (exam, _), options in rooms.options.items():
            start, had = timetable.periods[exam], dict(timetable.rooms[exam])
            for option in options:
                model.cp.add_hint(option.is_used, option.start == start and option.room in had)


def distance(
    model: Model, rooms: RoomModel | None, timetable: Timetable, origin: Origin | None
) -> LinearExpr:
    """From the origin of a mend, or else from the timetable."""
    old, costs = origin or timetable, _costs(model, timetable)
    dearest = max(1, *(its.max() for its in costs.values()))
    terms: list[LinearExprT] = []
    for exam in model.scope.exams:
        for period in model.periods_of(exam):
            price = MOVE * (period != old.periods[exam]) + int(COST * costs[exam][period] / dearest)
            terms.append(price * model.start(exam, period))
    if rooms:
        for (exam, _), options in rooms.options.items():
            had = dict(old.rooms[exam]) if old.rooms else {}
            terms += [(ROOM if each.room in had else NEW_ROOM) * each.is_used for each in options]
            if model.problem.weights.seats:
                terms += [-UNSEATED * each.students for each in options]
    return LinearExpr.sum(terms)


def _costs(model: Model, timetable: Timetable) -> dict[int, NDArray[np.float64]]:
    """By exam and period, roughly what it would cost there if nothing else moved."""
    problem, weights, count = model.problem, model.problem.weights, len(model.problem.periods)
    pair_costs = np.eye(count) * (weights.clashes or 0)
    for name, weight in weights.spreads:
        pair_costs += weight * SPREADS[name].table(problem)
    others = defaultdict[int, list[int]](list)
    for student in (problem.students[index] for index in model.scope.students):
        for exam in filter(model.is_free, student.exams):
            others[exam] += [timetable.periods[other] for other in student.exams if other != exam]
    costs = {
        exam: pair_costs @ np.bincount(np.array(others[exam], int), minlength=count)
        for exam in model.scope.exams
    }
    for _, rule, kind in rules_of_shape(problem, PeriodRule):
        if rule.weight:
            for exam, breaches in kind.breaches_by_exam(problem, rule).items():
                if exam in costs:
                    costs[exam] += weights.wishes * rule.weight * np.array(breaches)
    return costs
