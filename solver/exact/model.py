"""A CP-SAT model in which each exam of a scope starts in one period."""

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python.cp_model import (
    FEASIBLE,
    INFEASIBLE,
    OPTIMAL,
    CpModel,
    CpSolver,
    IntVar,
    LinearExpr,
)

from solver.exact.budget import Budget, GaveUpError
from solver.exact.scope import Scope
from solver.model.problem import Problem
from solver.model.timetable import Timetable

MOST_TERMS = 1_000_000
# What a repeatable budget counts for one term, for one call, and for a unit of CP-SAT's own time.
TERM_SECONDS, CALL_SECONDS, UNIT_SECONDS = 3e-6, 1e-3, 2.0
TERMS_BETWEEN_CHECKS = 5_000
POLL_SECONDS = 0.05

# An exam, a period in which it may start, and what it then adds to a sum.
Term = tuple[int, int, int]


class Model:
    """Exams that make one sitting share their leader's variables.

    With a timetable to be `near`, the exams outside the scope stay as they are in that.
    Building raises `GaveUpError` once the budget is past the moment `until`.
    """

    def __init__(
        self,
        problem: Problem,
        scope: Scope,
        budget: Budget,
        until: float,
        near: Timetable | None = None,
    ) -> None:
        self.problem, self.scope, self.near, self.cp = problem, scope, near, CpModel()
        self._budget, self._until, self._terms, self._checked = budget, until, 0, -MOST_TERMS
        self._solver, self._leaders = CpSolver(), problem.leaders
        self._sums: set[tuple[tuple[Term, ...], int]] = set()
        self.starts: dict[int, dict[int, IntVar]] = {}
        for leader in dict.fromkeys(self._leaders[exam] for exam in scope.exams):
            self.spend(len(problem.periods))
            self.starts[leader] = {p: self.cp.new_bool_var("") for p in range(len(problem.periods))}
            self.cp.add_exactly_one(self.starts[leader].values())
        self.exams = set(range(len(problem.exams)) if near else scope.exams)
        # Some exams stay, so a failure proves nothing, and the model may leave choices out.
        self.is_partial = len(scope.exams) < len(self.exams)

    def is_free(self, exam: int) -> bool:
        return self._leaders[exam] in self.starts

    def periods_of(self, exam: int) -> list[int]:
        """Those in which it can still start."""
        if self.near and not self.is_free(exam):
            return [self.near.periods[exam]]
        return list(self.starts[self._leaders[exam]])

    def start(self, exam: int, period: int) -> IntVar:
        return self.starts[self._leaders[exam]][period]

    def spend(self, terms: int) -> None:
        self._terms += terms
        self._budget.count(terms * TERM_SECONDS)
        if self._terms - self._checked >= TERMS_BETWEEN_CHECKS:
            self._checked = self._terms
            if self._terms > MOST_TERMS or self._budget.is_past(self._until):
                raise GaveUpError

    def forbid(self, exam: int, periods: Iterable[int]) -> None:
        """It does nothing to an exam that stays."""
        starts = self.starts.get(self._leaders[exam], {})
        if barred := [~starts.pop(period) for period in periods if period in starts]:
            self.cp.add_bool_and(barred)
        self.spend(1 + len(barred))

    def at_most(self, terms: Sequence[Term], most: int) -> None:
        self.spend(len(terms))
        amounts: dict[tuple[int, int], int] = {}
        for exam, period, amount in terms:
            if (leader := self._leaders[exam]) not in self.starts:
                most -= amount if self.periods_of(exam) == [period] else 0
            elif period in self.starts[leader]:
                amounts[leader, period] = amounts.get((leader, period), 0) + amount
        left, largest = [], dict[int, int]()
        for (leader, period), amount in amounts.items():
            if amount > most:
                self.forbid(leader, [period])
            else:
                left.append((leader, period, amount))
                largest[leader] = max(amount, largest.get(leader, 0))
        if not left or sum(largest.values()) <= most or (key := (tuple(left), most)) in self._sums:
            return
        self._sums.add(key)
        chosen = [self.starts[leader][period] for leader, period, _ in left]
        if 2 * min(amount for *_, amount in left) > most:
            self.cp.add_at_most_one(chosen)
        else:
            self.cp.add(LinearExpr.weighted_sum(chosen, [amount for *_, amount in left]) <= most)

    def forbid_pairs(self, first: int, second: int, barred: Mapping[int, Sequence[int]]) -> None:
        """`barred` has the second exam's forbidden starts, for each start of the first."""
        if not self.is_free(first):
            self.forbid(second, barred[self.periods_of(first)[0]])
            return
        for period in self.periods_of(first):
            if barred[period]:
                self.at_most([(first, period, 1), *((second, p, 1) for p in barred[period])], 1)

    def solve(self, until: float) -> bool | None:
        """Whether it has a solution; None if that is not known by the moment `until`."""
        # Counting arguments need the linear relaxation, and it slows down everything else.
        for linearization, share in [(0, 1)] if self.is_partial else [(0, 0.05), (2, 0.5), (0, 1)]:
            if self._budget.is_past(until):
                break
            status = self._run(share * (until - self._budget.spent), linearization)
            if status in (OPTIMAL, FEASIBLE, INFEASIBLE):
                return status != INFEASIBLE
        return None

    def improve(self, objective: LinearExpr, until: float) -> bool:
        """After `solve` has found a solution. If this finds none, no value can be read."""
        self.cp.proto.clear_solution_hint()
        for index, value in enumerate(self._solver.response_proto.solution):
            self.cp.add_hint(self.cp.get_int_var_from_proto_index(index), value)
        self.cp.minimize(objective)
        status = self._run(until - self._budget.spent, 1)
        return status in (OPTIMAL, FEASIBLE)

    def rule_out(self, variables: Iterable[IntVar]) -> None:
        """They may not all have the values that they have now."""
        differences = []
        for variable in variables:
            differences.append(differs := self.cp.new_bool_var(""))
            self.cp.add(variable != self.value(variable)).only_enforce_if(differs)
        self.cp.add_bool_or(differences)
        self.spend(3 * len(differences))

    def value(self, variable: IntVar) -> int:
        return self._solver.value(variable)

    def period_chosen(self, exam: int) -> int:
        periods = self.periods_of(exam)
        if not self.is_free(exam):
            return periods[0]
        return next(period for period in periods if self.value(self.start(exam, period)))

    def _run(self, seconds: float, linearization: int) -> object:
        solver = self._solver = CpSolver()
        solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
        solver.parameters.linearization_level = linearization
        if linearization < 2:  # these take long, and seldom help to find a solution
            solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
            solver.parameters.max_presolve_iterations = 1
        if self._budget.is_repeatable:
            solver.parameters.max_deterministic_time = max(0, seconds) / UNIT_SECONDS
        else:
            solver.parameters.max_time_in_seconds = max(0, seconds)
        # This thread stays free, to see signals and to renew a lease.
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(solver.solve, self.cp)
            while not wait([solving], POLL_SECONDS).done:
                if self._budget.should_stop():
                    solver.stop_search()
        status = solving.result()
        work = UNIT_SECONDS * solver.deterministic_time + TERM_SECONDS * self._terms
        self._budget.count(CALL_SECONDS + work)
        return status
