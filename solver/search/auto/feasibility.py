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

SEEKING, UNTANGLING, SPREADING = range(3)
# Where each stage ends. With nothing to spread, the others take all the time.
STAGE_ENDS, STAGE_ENDS_WITHOUT_COSTS = (0.35, 0.6, 1.0), (0.9, 1.0, 1.0)
# The temperature of packing, in students without a seat.
PACKING_STUDENTS = 2.0
# In students of the lightest kind of edge.
UNTANGLING_HOT, UNTANGLING_COLD = 2.0, 0.1


class Mending(Cycle):
    def __init__(self, annealer: Annealer, plan: Plan, caution: float) -> None:
        super().__init__(annealer, plan, caution)
        terrain = annealer.terrain
        self._stage, self._grudges = SEEKING, annealer.no_grudges()
        has_costs = terrain.grain or terrain.has_slots or any(terrain.price)
        has_costs = has_costs or bool(annealer.scales.other_prices.any())
        self._ends = STAGE_ENDS if has_costs else STAGE_ENDS_WITHOUT_COSTS

    @property
    def has_succeeded(self) -> bool:
        return bool(self.annealer.tally["best_hard"] == 0)

    def step(self, progress: float, block: int) -> None:
        annealer = self.annealer
        if progress > self._ends[self._stage]:
            self._stage += 1
            self._grudges = annealer.no_grudges()
            annealer.arrange(self.order, *annealer.best)
        begins, ends = (0.0, *self._ends)[self._stage : self._stage + 2]
        within = min(1.0, (progress - begins) / (ends - begins))
        if self._stage == SPREADING:
            super().step(within, block)
        elif self._stage == UNTANGLING:
            students = UNTANGLING_HOT * (UNTANGLING_COLD / UNTANGLING_HOT) ** within
            annealer.untangle(block, students * annealer.scales.lightest_edge)
        else:
            annealer.repair(block, self._grudges, seats_too=True)
            clashes, overflow, tied = annealer.violations
            if overflow and not (clashes or tied):
                annealer.pack(block, PACKING_STUDENTS)

    def conclude(self, block: int) -> Candidate:
        if self._stage == SPREADING:
            return super().conclude(block)
        candidate = self.annealer.complete(*self.annealer.best)
        return replace(candidate, line=self.plan.line, eagerness=self.plan.eagerness)

    def state(self) -> dict[str, Any]:
        grudges = [
            (np.flatnonzero(each).tolist(), each[each > 0].tolist()) for each in self._grudges
        ]
        return super().state() | {"stage": self._stage, "grudges": grudges}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self._stage = state["stage"]
        for grudges, (places, weights) in zip(self._grudges, state["grudges"], strict=True):
            grudges[places] = weights
