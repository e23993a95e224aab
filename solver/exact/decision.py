"""The verdict on a search's result."""

from collections.abc import Callable

from solver.diagnosis.obstacles import Diagnosis
from solver.errors import InputError, quoted
from solver.exact.budget import LEAST_SECONDS, Budget
from solver.exact.verdict import Proof, Verdict
from solver.limits import MOST_SECONDS
from solver.model.checks import check_origin
from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.score import score


def decide(
    problem: Problem,
    timetable: Timetable,
    *,
    seconds: float = LEAST_SECONDS,
    origin: Origin | None = None,
    repeatable: bool = False,
    should_stop: Callable[[], bool] = lambda: False,
) -> Verdict:
    """Repair a timetable that breaks hard rules, or prove that none keeps them, in `seconds`."""
    if not (isinstance(seconds, int | float) and 0 <= seconds <= MOST_SECONDS):
        raise InputError(f"The time is {quoted(seconds)}. Give 0 to {MOST_SECONDS:,} seconds.")
    if origin:
        check_origin(problem, origin)
    if score(problem, timetable).feasible:
        return Verdict(timetable, impossible=False)
    if obstacles := Diagnosis(problem).obstacles():
        return Verdict(timetable, True, Proof(tuple(obstacles)))
    if not seconds or should_stop():
        return Verdict(timetable, impossible=None)
    # OR-Tools takes most of a second to load, and few searches need it.
    from solver.exact.prover import Prover

    budget = Budget(seconds, is_repeatable=repeatable, should_stop=should_stop)
    return Prover(problem, timetable, origin, budget).verdict()
