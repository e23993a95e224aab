"""One timetable under search, and the kernels that change it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.search.auto.decomposition import free_exams
from solver.search.auto.kernels.admission import admit
from solver.search.auto.kernels.repair import run_repair
from solver.search.auto.kernels.sweeps import run_sweeps
from solver.search.auto.kernels.violations import run_untangling
from solver.search.auto.pool import Candidate
from solver.search.auto.room_state import BEST, NOW, clear_venue, read_seating, write_seating
from solver.search.auto.scales import Scales
from solver.search.auto.state import (
    Climate,
    Exams,
    Grudges,
    empty_arrangement,
    empty_workspace,
    no_grudges,
)
from solver.search.auto.tables import build_terrain
from solver.search.encoding.graph import CLASHES, SEATS, Graph, Ints
from solver.search.encoding.links import Ties
from solver.search.encoding.rooms import FloorPlan, Seating
from solver.search.jit.handles import handle

Periods = Sequence[int] | Ints | Exams

ANYWHERE = np.zeros(0, np.uint32)
# In a repair, an average exam without seats weighs as much as this many clashing pairs.
SEAT_BLAME = 0.5


class Annealer:
    def __init__(
        self, graph: Graph, seed: int, ties: Ties | None = None, floor_plan: FloorPlan | None = None
    ) -> None:
        self.terrain = terrain = build_terrain(graph)
        self.ties, self.scales = ties, Scales(graph, terrain, ties, floor_plan)
        self.floor_plan, self._counts_seats = floor_plan, terrain.has_seats or bool(floor_plan)
        self.now = empty_arrangement(terrain, ties, floor_plan, seed)
        self.tally = self.now.tally[0]
        self._handles = handle(terrain), handle(self.now), handle(empty_workspace(terrain))
        self._free = ANYWHERE if self._counts_seats else free_exams(graph, ties).astype(np.uint32)
        self.core: Exams = np.setdiff1d(np.arange(len(graph.size)), self._free).astype(np.uint32)
        clash_weight, seat_weight = np.where(terrain.is_hard, self.scales.dominant, terrain.price)
        self._weights = float(clash_weight), float(seat_weight), self.scales.dominant
        self.clear()

    @property
    def violations(self) -> tuple[float, float, float]:
        """Hard ones: clashes, students without a seat, and breaches of ties."""
        is_hard, tally = self.terrain.is_hard, self.tally
        clashes, overflow = is_hard[CLASHES] * tally["clashes"], is_hard[SEATS] * tally["overflow"]
        return clashes, overflow, tally["tied"]

    @property
    def best(self) -> tuple[Exams, Seating]:
        return self.now.best, self._seating(BEST)

    def no_grudges(self) -> Grudges:
        return no_grudges(self.terrain, self.ties)

    def climate(self, temperature: float) -> Climate:
        return Climate(temperature, *self._weights, is_whole=self.admitted >= len(self.core))

    def clear(self) -> None:
        now = self.now
        now.period.fill(len(now.member_count))
        now.member_count.fill(0)
        now.shared.fill(0)
        now.live_end[:] = self.terrain.edge_start[:-1]
        now.free_seats[:] = self.terrain.seats
        now.tally[0] = (0, 0, 0, 0, np.inf, np.inf)
        if knots := now.knots:
            knots.breaches[:] = knots.hard_blame[:] = knots.soft_blame[:] = 0
        if now.venue and self.floor_plan:
            clear_venue(now.venue, self.floor_plan)
        self.admitted = 0

    def admit(self, exams: Exams, temperature: float, periods: Exams = ANYWHERE) -> None:
        self.admitted += len(exams)
        admit(*self._handles[:2], self.climate(temperature), exams, periods)

    def arrange(self, exams: Exams, periods: Periods, seating: Seating = ()) -> None:
        """Start again with only these exams, and forget the best."""
        wanted = np.array(periods, np.uint32)
        self.clear()
        if self.now.venue:
            write_seating(self.now.venue, NOW, seating)
        self.admit(exams, 0.0, wanted)

    def sweep(self, count: int, temperature: float, hard_clash_weight: float | None = None) -> None:
        climate = self.climate(temperature)
        if hard_clash_weight and self.terrain.is_hard[CLASHES]:
            climate = climate._replace(clash_weight=hard_clash_weight)
        run_sweeps(*self._handles, climate, count)

    def repair(self, count: int, grudges: Grudges, *, seats_too: bool = False) -> None:
        terrain, seat_weight = self.terrain, 0.0
        if seats_too and self._counts_seats and terrain.is_hard[SEATS]:
            seat_weight = SEAT_BLAME / float(terrain.size.mean())
        run_repair(*self._handles, self.climate(0.0), grudges, count, seat_weight)

    def pack(self, count: int, students: float) -> None:
        """Sweeps too hot for soft costs and too cold for new clashes, so only seats count."""
        temperature = self.scales.dominant / 100
        climate = self.climate(temperature)._replace(seat_weight=temperature / students)
        run_sweeps(*self._handles, climate, count)

    def untangle(self, count: int, temperature: float) -> None:
        run_untangling(*self._handles, self.climate(temperature), count)

    def complete(self, periods: Periods, seating: Seating = ()) -> Candidate:
        """Arrange the core exams so, and add the free ones."""
        self.arrange(self.core, periods, seating)
        self.tally["best_hard"] = np.inf
        self.admit(self._free, 0.0)
        hard, cost, clashes, overflow = (
            float(self.tally[name]) for name in ("best_hard", "best_cost", "clashes", "overflow")
        )
        knots = self.now.knots
        tie_cost = float(knots.breaches @ knots.ties.price) if knots else 0.0
        tie_cost += float(venue.parties["own_cost"].sum()) if (venue := self.now.venue) else 0.0
        placed, penalties = tuple(self.now.period.tolist()), (clashes, overflow, tie_cost)
        return Candidate(hard, cost, placed, penalties, seating=self._seating(NOW))

    def _seating(self, row: int) -> Seating:
        return read_seating(self.now.venue, row) if self.now.venue else ()

    def state(self) -> dict[str, Any]:
        names = ("period", "position", "best", "generator")
        arrays = {name: getattr(self.now, name).tolist() for name in names}
        arrays |= {"seating": self._seating(NOW), "best_seating": self._seating(BEST)}
        return arrays | {"admitted": self.admitted, "tally": list(map(str, self.tally.tolist()))}

    def restore(self, state: dict[str, Any], order: Exams) -> None:
        """`order` is the one in which the exams were admitted."""
        now, exams = self.now, order[: state["admitted"]]
        self.arrange(exams, state["period"], state.get("seating", ()))
        if now.venue:
            write_seating(now.venue, BEST, state["best_seating"])
        for name in ("position", "best", "generator"):
            getattr(now, name)[:] = state[name]
        now.members[now.period[exams], now.position[exams]] = exams
        now.tally[0] = tuple(map(float, state["tally"]))
