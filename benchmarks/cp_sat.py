"""The baseline that a Python user would try first. It needs `pip install ".[benchmarks]"`."""

from collections import Counter
from itertools import combinations

from ortools.sat.python import cp_model

from solver import Problem, Timetable
from solver.costs.spreads import PROXIMITY_COSTS

# With fewer, CP-SAT leaves out its neighbourhood searches.
WORKERS = 8


def solve_with_cp_sat(problem: Problem, seconds: float) -> Timetable | None:
    """A period for each exam, and for each pair with shared students a cost by their distance."""
    model, last = cp_model.CpModel(), len(problem.periods) - 1
    periods = [model.new_int_var(0, last, exam.name) for exam in problem.exams]
    by_distance = [PROXIMITY_COSTS.get(distance, 0) for distance in range(last + 1)]
    shared = Counter(pair for each in problem.students for pair in combinations(each.exams, 2))
    costs = []
    for (first, second), students in shared.items():
        distance, cost = model.new_int_var(1, last, ""), model.new_int_var(0, max(by_distance), "")
        model.add_abs_equality(distance, periods[first] - periods[second])
        model.add_element(distance, by_distance, cost)
        costs.append(students * cost)
    for exams in {each.exams for each in problem.students if len(each.exams) > 1}:
        model.add_all_different(periods[exam] for exam in exams)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, WORKERS
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return Timetable(tuple(solver.value(period) for period in periods))
