"""A CP-SAT model that charges for what a timetable does. It shares nothing with `solver.exact`."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver import Problem


class CostModel:
    """As in a rule, a weight of None forbids what it charges for."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.cp = problem, CpModel()
        self._costs: list[LinearExprT] = []
        # By leaders, the cost of each choice of their periods. It is infinite where forbidden.
        self._tables: dict[tuple[int, ...], NDArray[np.float64]] = {}
        own = {e: [self.cp.new_bool_var("") for _ in problem.periods] for e in set(problem.leaders)}
        self.starts = [own[leader] for leader in problem.leaders]
        for starts in own.values():
            self.cp.add_exactly_one(starts)

    def charge(self, amount: LinearExprT, weight: int | None) -> None:
        if weight is None:
            self.cp.add(amount == 0)
        else:
            self._costs.append(weight * amount)

    def charge_starts(
        self, exams: Sequence[int], amount: Callable[..., int], weight: int | None
    ) -> None:
        """`amount` is given a period for each of the exams, and is tried with all of them."""
        leaders = [self.problem.leaders[exam] for exam in exams]
        key = tuple(sorted(set(leaders)))
        table = self._tables.setdefault(key, np.zeros((len(self.problem.periods),) * len(key)))
        for starts in np.ndindex(table.shape):
            if np.isfinite(table[starts]) and (
                n := amount(*(starts[key.index(e)] for e in leaders))
            ):
                table[starts] += np.inf if weight is None else weight * n

    def is_on(self, exam: int, span: int, period: int) -> LinearExprT:
        return sum(self.starts[exam][max(0, period - span + 1) : period + 1])

    def excess(self, amount: LinearExprT, most: int = 1000) -> IntVar:
        """The amount, or 0 if it is below that. In a solution it may be more, but never pays."""
        excess = self.cp.new_int_var(0, most, "")
        self.cp.add(excess >= amount)
        return excess

    def any_of(self, flags: Sequence[LinearExprT]) -> IntVar:
        flag = self.cp.new_bool_var("")
        self.cp.add_max_equality(flag, [0, *flags])
        return flag

    def both(self, one: LinearExprT, other: LinearExprT) -> IntVar:
        flag = self.cp.new_bool_var("")
        self.cp.add_min_equality(flag, [one, other])
        return flag

    def minimise(self) -> None:
        for leaders, table in self._tables.items():
            self._charge_table(leaders, table)
        self.cp.minimize(LinearExpr.sum(self._costs))

    def _charge_table(self, leaders: tuple[int, ...], table: NDArray[np.float64]) -> None:
        *others, last = (self.starts[leader] for leader in leaders)
        finite = np.where(np.isfinite(table), table, 0).astype(int)
        cost = self.cp.new_int_var(0, int(finite.max()), "")
        self._costs.append(cost)
        for starts in product(range(len(last)), repeat=len(others)):
            given = [its[start] for its, start in zip(others, starts, strict=True)]
            if barred := [~last[start] for start in np.flatnonzero(np.isinf(table[starts]))]:
                self.cp.add_bool_and(barred).only_enforce_if(given)
            if finite[starts].any():
                amount = LinearExpr.weighted_sum(last, finite[starts].tolist())
                self.cp.add(cost >= amount).only_enforce_if(given)
