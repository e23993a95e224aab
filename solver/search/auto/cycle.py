"""One anneal, from a parent timetable to a new candidate.

Exams are admitted as the temperature falls to their own scale. Light exams would only wander
while it is hotter, slowing each sweep and blocking the heavy ones.
"""

from dataclasses import replace
from math import ceil
from typing import Any

import numpy as np

from solver.search.auto.annealer import Annealer
from solver.search.auto.overbooking import ENDS_AT, Overbooking, overbooks
from solver.search.auto.plan import Plan
from solver.search.auto.pool import Candidate

# Each cycle admits in another order, by up to this factor in urgency.
URGENCY_JITTER = 2.0
ALL_ADMITTED_AT = 0.95
# In blocks: the most for making room for a newcomer, and for cooling all the way in a hurry.
REPAIR_BLOCKS, HURRY_BLOCKS = 20, 20
# How much of the schedule a violation may last, and a clash's first weight in temperatures.
PATIENCE, MILD_CLASH = 0.2, 5.0
MARGIN_STEP = 2


class Cycle:
    """`admission_margin` admits exams earlier, and grows whenever a late one finds no period.

    If a repair fails too, the cycle goes on from its parent, at the same temperature.
    """

    def __init__(self, annealer: Annealer, plan: Plan, admission_margin: float) -> None:
        self.annealer, self.plan, self.admission_margin = annealer, plan, admission_margin
        parent, scales = plan.parent, annealer.scales
        self._schedule = scales.schedule(parent.periods, parent.penalties)
        if plan.move_price:
            self._schedule = scales.schedule_near(plan.move_price)
        elif annealer.focus:
            self._schedule = scales.focused(self._schedule, parent.periods)
        warm = self._schedule.temperatures[1]
        self._start = self._schedule.position(plan.reheat * warm) if plan.reheat else 0.0
        self._overbooking = Overbooking() if overbooks(annealer, plan, admission_margin) else None
        jitter = np.random.default_rng(plan.serial).uniform(-1, 1, len(annealer.core))
        urgency = scales.urgency[annealer.core] * URGENCY_JITTER**jitter
        ranking = np.argsort(-urgency, kind="stable")
        self.order, self._ascending_urgency = annealer.core[ranking], urgency[ranking][::-1].copy()
        self.position = self._clean_at = self._start

    def begin(self) -> None:
        parent = self.plan.parent
        self.annealer.arrange(self.order[: self._due()], parent.periods, parent.seating)

    def step(self, progress: float, block: int) -> None:
        """Search one block, at `progress` from 0 to 1."""
        self._cool_to(self._start + (1 - self._start) * progress, block)

    def conclude(self, block: int) -> Candidate:
        """Cool what is left in a few blocks."""
        steps = 1 + ceil(HURRY_BLOCKS * (1 - self.position) - 0.5)
        for position in np.linspace(self.position, 1, steps + 1)[1:]:
            self._cool_to(float(position), block)
        candidate = self.annealer.complete(*self.annealer.best)
        return replace(
            candidate, lineage=self.plan.lineage, admission_ratio=self.plan.admission_ratio
        )

    def state(self) -> dict[str, Any]:
        seat_weight = self._overbooking.seat_weight if self._overbooking else None
        own = {"position": self.position, "clean_at": self._clean_at, "seat_weight": seat_weight}
        return own | {"caution": self.admission_margin, "annealer": self.annealer.state()}

    def restore(self, state: dict[str, Any]) -> None:
        self.position, self._clean_at = state["position"], state["clean_at"]
        self.admission_margin = state["caution"]
        seat_weight = state.get("seat_weight")
        self._overbooking = None if seat_weight is None else Overbooking(seat_weight)
        self.annealer.restore(state["annealer"], self.order)

    def _cool_to(self, position: float, block: int) -> None:
        annealer, step, self.position = self.annealer, position - self.position, position
        temperature = self._schedule.temperature(position)
        if self._overbooking:
            self._overbooking.adjust(annealer, position, step, temperature)
        if (due := self._due()) > annealer.admitted:
            annealer.admit(self.order[annealer.admitted : due], temperature)
        if self.plan.parent.violations or not self._has_violations():
            self._clean_at = position
            annealer.anneal(block, temperature)
        else:
            self._fit_newcomers(temperature, block)

    def _fit_newcomers(self, temperature: float, block: int) -> None:
        """A newcomer's clash grows slowly dearer, so that the cheapest cure is the one taken.

        A repair at once would be blind to cost, and undo much of what the cycle has gained.
        """
        annealer = self.annealer
        waited = self.position - min(self._clean_at, 1 - PATIENCE)
        impatience = min(1.0, waited / PATIENCE + (self.position >= 1))
        mild = MILD_CLASH * temperature
        annealer.anneal(block, temperature, mild * (annealer.scales.dominant / mild) ** impatience)
        if impatience >= 1 and self._has_violations():
            annealer.repair(
                REPAIR_BLOCKS * block, annealer.fresh_violation_weights(), seats_too=True
            )
            self.admission_margin *= MARGIN_STEP
            if self._has_violations():
                self.begin()
            annealer.anneal(block, temperature)
        if not self._has_violations():
            self._clean_at = self.position

    def _has_violations(self) -> bool:
        clashes, overflow, link_breaches = self.annealer.violations
        if self._overbooking and self.position < ENDS_AT:
            return bool(clashes or link_breaches)
        return bool(clashes or overflow or link_breaches)

    def _due(self) -> int:
        """How many exams are in by now."""
        plan = self.plan
        is_staged = self.annealer.admits_in_stages and not (
            plan.parent.violations or plan.move_price
        )
        if self.position >= ALL_ADMITTED_AT or not is_staged:
            return len(self.order)
        temperature = self._schedule.temperature(self.position)
        threshold = temperature / plan.admission_ratio / self.admission_margin
        return len(self.order) - int(self._ascending_urgency.searchsorted(threshold))
