"""A cycle for when every timetable so far breaks hard rules. It ends as soon as one does not.

It repairs clashes, then packs the seats. If that fails, it lessens the students affected, and
spreads the exams without affecting more.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.search.auto.annealer import Annealer
from solver.search.auto.cycle import Cycle
from solver.search.auto.plan import Plan
from solver.search.auto.pool import Candidate

REPAIRING, LESSENING, SPREADING = range(3)
# Where each stage ends. With nothing to spread, the others take all the time.
STAGE_ENDS, STAGE_ENDS_WITHOUT_COSTS = (0.35, 0.6, 1.0), (0.9, 1.0, 1.0)
# The temperature of packing, in students without a seat.
PACKING_STUDENTS = 2.0
# In students of the lightest kind of edge.
LESSENING_HOT, LESSENING_COLD = 2.0, 0.1


class FeasibilityCycle(Cycle):
    def __init__(self, annealer: Annealer, plan: Plan, admission_margin: float) -> None:
        super().__init__(annealer, plan, admission_margin)
        tables = annealer.tables
        self._stage, self._violation_weights = REPAIRING, annealer.fresh_violation_weights()
        has_costs = tables.typical_pair_cost or tables.has_slots or any(tables.price)
        has_costs = has_costs or bool(annealer.scales.other_prices.any())
        self._ends = STAGE_ENDS if has_costs else STAGE_ENDS_WITHOUT_COSTS

    @property
    def has_succeeded(self) -> bool:
        return bool(self.annealer.tally["best_hard"] == 0)

    def step(self, progress: float, block: int) -> None:
        annealer = self.annealer
        if progress > self._ends[self._stage]:
            self._stage += 1
            self._violation_weights = annealer.fresh_violation_weights()
            annealer.arrange(self.order, *annealer.best)
        begins, ends = (0.0, *self._ends)[self._stage : self._stage + 2]
        within = min(1.0, (progress - begins) / (ends - begins))
        if self._stage == SPREADING:
            super().step(within, block)
        elif self._stage == LESSENING:
            students = LESSENING_HOT * (LESSENING_COLD / LESSENING_HOT) ** within
            annealer.lessen_violations(block, students * annealer.scales.lightest_edge)
        else:
            annealer.repair(block, self._violation_weights, seats_too=True)
            clashes, overflow, link_breaches = annealer.violations
            if overflow and not (clashes or link_breaches):
                annealer.pack(block, PACKING_STUDENTS)

    def conclude(self, block: int) -> Candidate:
        if self._stage == SPREADING:
            return super().conclude(block)
        candidate = self.annealer.complete(*self.annealer.best)
        return replace(
            candidate, lineage=self.plan.lineage, admission_ratio=self.plan.admission_ratio
        )

    def state(self) -> dict[str, Any]:
        violation_weights = [
            (np.flatnonzero(each).tolist(), each[each > 0].tolist())
            for each in self._violation_weights
        ]
        return super().state() | {"stage": self._stage, "grudges": violation_weights}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self._stage = state["stage"]
        for violation_weights, (places, weights) in zip(
            self._violation_weights, state["grudges"], strict=True
        ):
            violation_weights[places] = weights
