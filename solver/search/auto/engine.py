"""The `auto` engine: it paces cycles through the budget, and keeps the best that they find."""

from dataclasses import replace
from math import inf
from random import Random
from time import perf_counter
from typing import Any

import numpy as np

from solver.search.auto.annealer import Annealer
from solver.search.auto.breakout.search import load_breakout_kernels
from solver.search.auto.cycle import Cycle
from solver.search.auto.decomposition import best_of_each_component, component_labels
from solver.search.auto.feasibility import FeasibilityCycle
from solver.search.auto.focus import FOCUSED_BLOCK, suits_admission_in_stages, suits_focused_moves
from solver.search.auto.pacing import Pacing
from solver.search.auto.plan import USUAL_ADMISSION_RATIO, Plan, draft_plan, near_plan, next_plan
from solver.search.auto.pool import Candidate, with_candidate
from solver.search.auto.shuffling import is_small, shuffled_parent
from solver.search.auto.tie_breaking import with_ties_broken
from solver.search.encoding.encoded import EncodedProblem
from solver.search.encoding.rooms import Seating, is_seating_of
from solver.search.settings import Settings
from solver.search.tabu.engine import polish

# Kernels run in blocks of about this many exams looked at, which is about 3 ms.
BLOCK_WORK, LINK_WORK = 200_000, 5
LEAST_BLOCKS = 200
# In sweeps for each exam and period: a draft, and per exam too, a cycle that is ample.
DRAFT_SWEEPS, AMPLE_SWEEPS = 10, 0.55
LEAST_CYCLE_BLOCKS = 40
# With focused moves and so many exams, slower cooling beats reheats for so many times longer.
LARGE_FROM, AMPLE_WHEN_LARGE = 400, 60
# A long cycle is now and then finished in a hurry on the side, to have a best so far.
INTERIM_BLOCKS, INTERIM_GROWTH, INTERIM_FROM = 600, 1.15, 0.4
# A reheat this young starts again if another job has found a better parent.
YOUNG = 0.15
POLISH_ITERATIONS = 100
# Cycles near an origin grow longer. With no move to spare, a few suffice to choose the best.
NEAR_GROWTH, NEAR_CYCLES = 1.2, 5
# Breaking ties takes this share of the iterations so far, within these numbers of blocks.
TIE_SHARE, TIE_BLOCKS, AMPLE_TIE_SWEEPS = 0.03, (30, 300), 100


class AutoEngine:
    """An `Engine` whose iterations are counted one by one but searched in whole blocks.

    So the search is the same however it is cut into steps, and is only ever saved between blocks.
    """

    def __init__(self, encoded: EncodedProblem, seed: int) -> None:
        graph, links, room_tables = encoded.graph, encoded.links, encoded.room_tables
        self._graph, self._seed, self._origin_penalty = graph, seed, encoded.origin_penalty
        self._annealer = annealer = Annealer(encoded, seed)
        exams, periods = len(annealer.core), len(graph.seats)
        links_each = len(links.member) // exams if links else 0
        sweep_work = 2 * exams // periods + periods // 2 + 15 + LINK_WORK * links_each
        self._usual_block = max(1, BLOCK_WORK // sweep_work)
        self._block = self._usual_block
        self._labels = (
            None
            if links or annealer.tables.has_seats or encoded.days.price
            else component_labels(graph)
        )
        self._least_cost = float(annealer.tables.slot_cost.min(axis=1).sum())
        self._least_cost += float(room_tables.needs["least_cost"].sum()) if room_tables else 0
        self._is_fixed = not (room_tables or graph.movable[annealer.core].any())
        self.iterations = 0
        self._pacing = Pacing()
        self._cycle: Cycle | None = None
        self._cycles = self._cycle_began = self._interim_at = 0
        self._has_draft = False
        self._admission_margin = 1.0
        self._breaks_ties, self._has_broken_ties = encoded.breaks_ties, False
        self._is_small = is_small(annealer) and not encoded.origin_penalty
        annealer.use_focused_moves(suits_focused_moves(encoded) and not self._is_small)
        annealer.admits_in_stages = self._is_small or suits_admission_in_stages(encoded)
        self._best = self._first_timetable()
        self._pool = [self._best]

    @property
    def best(self) -> tuple[int, ...]:
        return self._best.periods

    @property
    def best_seating(self) -> Seating:
        return self._best.seating

    @property
    def best_rank(self) -> tuple[float, float]:
        return self._best.rank

    @property
    def current_cost(self) -> float:
        # Between cycles, the annealer holds only what was last worked out on the side.
        return self._annealer.cost if self._cycle else self._best.rank[1]

    @property
    def shared_best(self) -> dict[str, Any]:
        return self._pool[0].as_json()

    def receive(self, shared_best: dict[str, Any]) -> None:
        leader, received = self._pool[0], Candidate.from_json(shared_best)
        if leader.seating and not received.seating:
            return  # left by a release that gave no rooms
        self._keep(received)
        cycle = self._cycle
        if cycle and self._pool[0].rank < leader.rank:
            is_young = cycle.plan.reheat and self._progress(cycle.plan) < YOUNG
            if is_young or self._pool[0].violations == 0 < leader.violations:
                self._cycle = None

    def adopt(self, periods: tuple[int, ...], seating: Seating = ()) -> None:
        self._cycle = None
        candidate = self._annealer.complete(periods, seating)
        self._keep(replace(candidate, admission_ratio=USUAL_ADMISSION_RATIO))

    def start_from(self, periods: tuple[int, ...], seating: Seating) -> None:
        """However bad it is. Exams with the period after the last are placed greedily."""
        annealer, given = self._annealer, np.array(periods)
        known_first = np.argsort(given == len(self._graph.seats), kind="stable").astype(np.uint32)
        annealer.arrange(known_first, given, seating)
        if links := annealer.links:
            given = annealer.now.period[links.head] + links.offset
        self._best = annealer.complete(given if links else annealer.now.period, seating)
        self._pool = [replace(self._best, admission_ratio=USUAL_ADMISSION_RATIO)]

    def run(self, iterations: int, settings: Settings, seconds: float) -> bool:
        """Search on, `seconds` into the budget. True means that no better timetable exists."""
        began, last = perf_counter(), self.iterations + iterations
        self._block = block = self._block_for(settings)
        while not self._is_unbeatable():
            self.iterations = min(last, (self.iterations // block + 1) * block)
            if self.iterations % block == 0:
                self._run_block(settings, seconds + perf_counter() - began)
            if self.iterations == last or self._pacing.spent >= 1:
                return self._is_unbeatable()
        return True

    def conclude(self) -> None:
        """The budget is spent. Any more is a new budget, in which the pool lives on."""
        if self._cycle:
            self._end_cycle(self._cycle)
        self._pacing = Pacing()
        if self._breaks_ties and not (self._has_broken_ties or self._best.violations):
            least, most = TIE_BLOCKS
            sweeps = max(least * self._block, int(TIE_SHARE * self.iterations))
            ample = AMPLE_TIE_SWEEPS * self._annealer.tables.slot_cost.size
            sweeps = min(sweeps, most * self._usual_block, ample)
            self._best = with_ties_broken(self._annealer, self._best, sweeps)
            self._has_broken_ties = True

    def state(self) -> dict[str, Any]:
        cycle = self._cycle
        return {
            "counters": [self.iterations, self._cycles, self._cycle_began, self._interim_at],
            "block": self._block,
            "has_draft": self._has_draft,
            "caution": self._admission_margin,
            "ties": [self._breaks_ties, self._has_broken_ties],
            "is_small": self._is_small,
            "is_focused": bool(self._annealer.focus),
            "admits_in_stages": self._annealer.admits_in_stages,
            "pacing": vars(self._pacing),
            "generator": self._annealer.now.generator.tolist(),
            "best": self._best.as_json(),
            "pool": [candidate.as_json() for candidate in self._pool],
            "plan": cycle and cycle.plan.as_json(),
            "cycle": cycle and cycle.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.iterations, self._cycles, self._cycle_began, self._interim_at = state["counters"]
        self._block, self._has_draft = state["block"], state["has_draft"]
        self._admission_margin, self._pacing = state["caution"], Pacing(**state["pacing"])
        # A search that an earlier release began goes on as that release would have.
        self._breaks_ties, self._has_broken_ties = state.get("ties", (False, False))
        self._is_small = state.get("is_small", False)
        self._annealer.use_focused_moves(state.get("is_focused", False))
        self._annealer.admits_in_stages = state.get("admits_in_stages", True)
        self._best = Candidate.from_json(state["best"])
        self._pool = [Candidate.from_json(each) for each in state["pool"]]
        self._cycle = None
        if plan := state["plan"]:
            self._cycle = self._new_cycle(Plan.from_json(plan))
            self._cycle.restore(state["cycle"])
        self._annealer.now.generator[:] = state["generator"]

    def restore_timetables(self, state: dict[str, Any]) -> None:
        """They are scored anew, and seated if need be. Any cycle ends where it stands."""
        self.iterations, room_tables = state["counters"][0], self._annealer.room_tables
        found = [
            (each["periods"], each.get("seating", ())) for each in (state["best"], *state["pool"])
        ]
        if (now := (state["cycle"] or {}).get("annealer")) and now["admitted"] >= len(
            now["period"]
        ):
            found.append((now["period"], now.get("seating", ())))
        for periods, seating in found:
            fits = room_tables and is_seating_of(room_tables, tuple(seating))
            self.adopt(tuple(periods), tuple(seating) if fits else ())

    def _first_timetable(self) -> Candidate:
        """Greedy. It also loads every kernel, so that compiling never counts as search time."""
        annealer = self._annealer
        edges = np.diff(self._graph.edge_start)[annealer.core]
        choices = self._graph.allowed.sum(axis=1)[annealer.core]
        if room_tables := annealer.room_tables:
            edges = edges + self._graph.size * edges.mean() / max(1, room_tables.seats.mean())
        hardest_first = annealer.core[np.argsort(-(edges + 1) / choices**2, kind="stable")]
        annealer.admit(hardest_first, annealer.scales.cool)
        if links := annealer.links:
            annealer.arrange(annealer.core, annealer.now.period[links.head] + links.offset)
        annealer.sweep(0, 0.0)
        if annealer.focus:
            annealer.move_focused(0, 0.0, annealer.core)
        annealer.repair(0, annealer.fresh_violation_weights())
        annealer.lessen_violations(0, 0.0)
        first = annealer.complete(*annealer.best)
        polish(self._graph, first.periods, self._seed, iterations=0)
        if annealer.links and (first.violations or self._is_small):
            load_breakout_kernels()
        return replace(first, admission_ratio=USUAL_ADMISSION_RATIO)

    def _block_for(self, settings: Settings) -> int:
        most = FOCUSED_BLOCK if self._annealer.focus else self._usual_block
        if self._is_small:  # short blocks make short cycles, and so many fresh starts
            most = min(most, self._annealer.tables.slot_cost.size)
        return max(1, int(min(most, (settings.iterations or inf) / LEAST_BLOCKS)))

    def _is_unbeatable(self) -> bool:
        is_settled = self._cycles - bool(self._cycle) >= NEAR_CYCLES and not self._best.violations
        if (
            self._origin_penalty
            and is_settled
            and self._origin_penalty.has_fewest_moves(self._best.periods)
        ):
            return True
        return self._is_fixed or self._best.rank <= (0, self._least_cost)

    def _run_block(self, settings: Settings, seconds: float) -> None:
        cycle = self._cycle or self._begin_cycle(settings, seconds)
        self._pacing = self._pacing.advanced(settings, self.iterations, seconds)
        progress = self._progress(cycle.plan)
        cycle.step(progress, self._block)
        self._admission_margin = cycle.admission_margin
        if progress >= 1 or (isinstance(cycle, FeasibilityCycle) and cycle.has_succeeded):
            self._has_draft |= progress >= 1
            self._end_cycle(cycle)
        elif self.iterations >= self._interim_at:
            self._keep_interim_result(cycle)

    def _progress(self, plan: Plan) -> float:
        by_budget = (self._pacing.spent - plan.begins) / max(plan.ends - plan.begins, 1e-12)
        by_iterations = (self.iterations - self._cycle_began) / (plan.most_iterations or inf)
        return min(1.0, max(by_budget, by_iterations, self._pacing.spent >= 1))

    def _begin_cycle(self, settings: Settings, seconds: float) -> Cycle:
        random, spent = Random(f"{self._seed} {self._cycles}"), self._pacing.spent
        exams, periods = len(self._annealer.core), len(self._graph.seats)
        least = LEAST_CYCLE_BLOCKS * self._block
        penalty, leader = self._origin_penalty, self._pool[0]
        # Where moves are cheap, the budget's second half may go far from the origin.
        cheap = self._annealer.scales.warm if spent >= 0.5 else 0
        if penalty and penalty.price > cheap and not leader.violations:
            growth = NEAR_GROWTH ** min(self._cycles, 99)
            length = (DRAFT_SWEEPS * exams * periods / 4 + least) * growth
            plan = near_plan(random, spent, leader, int(length), penalty.price)
        elif self._has_draft:
            budget = self._pacing.whole_budget(settings, self.iterations, seconds)
            ample_cycles = budget / (AMPLE_SWEEPS * exams**2 * periods + least)
            if self._annealer.focus and exams >= LARGE_FROM and not leader.violations:
                ample_cycles //= AMPLE_WHEN_LARGE
            plan = next_plan(random, spent, self._pool, ample_cycles)
            if self._is_small and not leader.violations:
                plan = replace(plan, parent=shuffled_parent(self._annealer, random, plan))
        else:
            plan = draft_plan(random, spent, self._pool[0], DRAFT_SWEEPS * exams * periods + least)
        self._cycles += 1
        self._cycle_began = self.iterations - self._block
        self._interim_at = self.iterations + INTERIM_BLOCKS * self._block
        self._cycle = self._new_cycle(plan)
        self._cycle.begin()
        return self._cycle

    def _new_cycle(self, plan: Plan) -> Cycle:
        return (FeasibilityCycle if plan.parent.violations else Cycle)(
            self._annealer, plan, self._admission_margin
        )

    def _end_cycle(self, cycle: Cycle) -> None:
        self._cycle, found = None, cycle.conclude(self._block)
        periods = np.array(found.periods)
        if self._labels is not None and self._labels.any():
            leader = np.array(self._pool[0].periods)
            periods = best_of_each_component(self._graph, self._labels, periods, leader)
            mixed = self._annealer.complete(periods)
            if mixed.rank < min(found.rank, self._pool[0].rank):
                self._keep(self._polished(mixed, like=min(found, self._pool[0], key=_rank)))
        self._keep(self._polished(found, like=found) if found.rank < self._best.rank else found)

    def _polished(self, candidate: Candidate, like: Candidate) -> Candidate:
        if self._annealer.links:
            return candidate  # the paper's search would break them
        periods = polish(self._graph, candidate.periods, self._seed, POLISH_ITERATIONS)
        return replace(
            self._annealer.complete(periods),
            lineage=like.lineage,
            admission_ratio=like.admission_ratio,
        )

    def _keep_interim_result(self, cycle: Cycle) -> None:
        soonest = self.iterations + INTERIM_BLOCKS * self._block
        self._interim_at = max(soonest, int(self.iterations * INTERIM_GROWTH))
        if cycle.position >= INTERIM_FROM or isinstance(cycle, FeasibilityCycle):
            state = cycle.state()
            self._keep_as_best(cycle.conclude(self._block))
            cycle.restore(state)

    def _keep(self, candidate: Candidate) -> None:
        self._pool = with_candidate(self._pool, candidate)
        self._keep_as_best(candidate)

    def _keep_as_best(self, candidate: Candidate) -> None:
        if candidate.rank < self._best.rank:
            self._best, self._has_broken_ties = candidate, False


def _rank(candidate: Candidate) -> tuple[float, float]:
    return candidate.rank
