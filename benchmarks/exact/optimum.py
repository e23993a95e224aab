"""A small problem's best timetable, proved by CP-SAT and checked by the reference scorer."""

from ortools.sat.python.cp_model import INFEASIBLE, OPTIMAL, CpSolver

from benchmarks.exact.cost_model import CostModel
from benchmarks.exact.period_costs import charge_periods
from benchmarks.exact.room_costs import RoomCosts
from solver import Problem, Timetable, score

MOST_WORK = 100  # in CP-SAT's own units, of a second or two


class ModelError(Exception):
    """The model and the reference scorer disagree."""


def best_timetable(problem: Problem) -> Timetable | None:
    """None if none keeps the hard rules."""
    model = CostModel(problem)
    charge_periods(model)
    rooms = RoomCosts(model) if problem.rooms else None
    model.minimise()
    solver = CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 0
    solver.parameters.max_deterministic_time = MOST_WORK
    if (status := solver.solve(model.cp)) == INFEASIBLE:
        return None
    if status != OPTIMAL:
        raise ModelError(f"{problem.name}: CP-SAT ended as {solver.status_name(status)}.")
    periods = tuple([*map(solver.value, starts)].index(1) for starts in model.starts)
    best = Timetable(periods, rooms.chosen(solver) if rooms else ())
    result = score(problem, best)
    if not result.feasible or result.cost != round(solver.objective_value):
        raise ModelError(f"{problem.name}: the optimum is {solver.objective_value}, but {result}.")
    return best
