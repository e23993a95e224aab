"""A cycle for when every timetable so far breaks hard rules. It ends as soon as one does not.

It repairs clashes, then packs the seats. If that fails, it lessens the students affected, and
spreads the exams without affecting more. With links or rooms, each such cycle after the draft
begins with the breakout search, which is slower to set up and much stronger.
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
STAGE_ENDS_WITH_BREAKOUT = 0.7, 0.8, 1.0
# The most that the breakout search takes of the repair.
BREAKOUT_SHARE = 0.9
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
        self._has_costs, self._has_breakout, self._is_breaking_out = has_costs, False, False

    def begin(self) -> None:
        super().begin()
        annealer, plan = self.annealer, self.plan
        if annealer.links and plan.most_iterations is None:
            self._has_breakout = self._is_breaking_out = True
            annealer.breakout.begin(np.array(plan.parent.periods), plan.serial)

    @property
    def _ends(self) -> tuple[float, float, float]:
        if not self._has_costs:
            return STAGE_ENDS_WITHOUT_COSTS
        return STAGE_ENDS_WITH_BREAKOUT if self._has_breakout else STAGE_ENDS

    @property
    def has_succeeded(self) -> bool:
        return bool(self.annealer.tally["best_hard"] == 0)

    def step(self, progress: float, block: int) -> None:
        annealer = self.annealer
        if self._is_breaking_out:
            annealer.breakout.run(block)
            if annealer.breakout.has_succeeded or progress > BREAKOUT_SHARE * self._ends[REPAIRING]:
                self._end_breakout()
            return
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
        if self._is_breaking_out:
            self._end_breakout()
        candidate = self.annealer.complete(*self.annealer.best)
        return replace(
            candidate, lineage=self.plan.lineage, admission_ratio=self.plan.admission_ratio
        )

    def state(self) -> dict[str, Any]:
        violation_weights = [
            (np.flatnonzero(each).tolist(), each[each > 0].tolist())
            for each in self._violation_weights
        ]
        breakout = self.annealer.breakout.state() if self._is_breaking_out else None
        own = {"stage": self._stage, "grudges": violation_weights}
        return super().state() | own | {"has_breakout": self._has_breakout, "breakout": breakout}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self._stage, self._has_breakout = state["stage"], state.get("has_breakout", False)
        self._is_breaking_out = bool(state.get("breakout"))
        if self._is_breaking_out:
            self.annealer.breakout.restore(state["breakout"])
        for violation_weights, (places, weights) in zip(
            self._violation_weights, state["grudges"], strict=True
        ):
            violation_weights[places] = weights

    def _end_breakout(self) -> None:
        self._is_breaking_out = False
        self.annealer.adopt_breakout(self.order)
