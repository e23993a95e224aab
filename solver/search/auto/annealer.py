"""One timetable under search, and the kernels that change it."""

from collections.abc import Sequence
from functools import cached_property
from math import ceil
from typing import Any

import numpy as np

from solver.search.auto.breakout.search import Breakout
from solver.search.auto.decomposition import free_exams
from solver.search.auto.focus import MOVES_EACH, Focus
from solver.search.auto.kernels.admission import admit
from solver.search.auto.kernels.focused_moves import run_focused_moves
from solver.search.auto.kernels.repair import run_repair
from solver.search.auto.kernels.sweeps import run_sweeps
from solver.search.auto.kernels.violations import anneal_violations
from solver.search.auto.pool import Candidate
from solver.search.auto.room_state import BEST, NOW, clear_room_state, read_seating, write_seating
from solver.search.auto.scales import Scales
from solver.search.auto.state import (
    AnnealParams,
    Exams,
    ViolationWeights,
    empty_state,
    empty_workspace,
    fresh_violation_weights,
)
from solver.search.auto.tables import build_tables
from solver.search.encoding.encoded import EncodedProblem
from solver.search.encoding.graph import CLASHES, SEATS, Ints
from solver.search.encoding.rooms import Seating
from solver.search.jit.compilation import handle

Periods = Sequence[int] | Ints | Exams

ANYWHERE = np.zeros(0, np.uint32)
# In a repair, an average exam without seats weighs as much as this many clashing pairs.
SEAT_VIOLATION = 0.5


class Annealer:
    def __init__(self, encoded: EncodedProblem, seed: int) -> None:
        graph, links, room_tables = encoded.graph, encoded.links, encoded.room_tables
        self.tables = tables = build_tables(graph)
        self._encoded, self.links, days = encoded, links, encoded.days
        self.scales = Scales(graph, tables, links, room_tables, days.price * days.students)
        self.room_tables, self._counts_seats = room_tables, tables.has_seats or bool(room_tables)
        self.now = empty_state(tables, encoded, seed)
        self.tally = self.now.tally[0]
        self._handles = handle(tables), handle(self.now), handle(empty_workspace(tables))
        self._free = (
            ANYWHERE
            if self._counts_seats or days.price
            else free_exams(graph, links).astype(np.uint32)
        )
        self.core: Exams = np.setdiff1d(np.arange(len(graph.size)), self._free).astype(np.uint32)
        clash_weight, seat_weight = np.where(tables.is_hard, self.scales.dominant, tables.price)
        self._weights = float(clash_weight), float(seat_weight), self.scales.dominant
        self._admitted: Exams = np.zeros(len(graph.size), np.uint32)
        self.focus: Focus | None = None
        self.admits_in_stages = True
        self.clear()

    def use_focused_moves(self, are_used: bool) -> None:
        """It takes effect when the timetable is next arranged."""
        self.focus = Focus(self._encoded) if are_used else None
        self.now.estimates.are_kept[0] = are_used

    @property
    def violations(self) -> tuple[float, float, float]:
        """Hard ones: clashes, students without a seat, and breaches of links."""
        is_hard, tally = self.tables.is_hard, self.tally
        clashes, overflow = is_hard[CLASHES] * tally["clashes"], is_hard[SEATS] * tally["overflow"]
        return clashes, overflow, tally["link_breaches"]

    @property
    def cost(self) -> float:
        """Of the exams admitted so far."""
        price, tally = self.tables.price, self.tally
        crowding = price[CLASHES] * tally["clashes"] + price[SEATS] * tally["overflow"]
        return float(tally["soft"] + crowding)

    @property
    def best(self) -> tuple[Exams, Seating]:
        return self.now.best, self._seating(BEST)

    @cached_property
    def breakout(self) -> Breakout:
        """Only for a problem with links or rooms."""
        assert self.now.link_state
        return Breakout(self._encoded, self.now.link_state, self.now.generator)

    def fresh_violation_weights(self) -> ViolationWeights:
        return fresh_violation_weights(self.tables, self.links)

    def params(self, temperature: float) -> AnnealParams:
        clash_weight, _, link_weight = self._weights
        is_whole = self.admitted >= len(self.core)
        return AnnealParams(temperature, clash_weight, self.seat_weight, link_weight, is_whole)

    def clear(self) -> None:
        now = self.now
        now.period.fill(len(now.member_count))
        now.member_count.fill(0)
        now.shared.fill(0)
        if self.focus:
            now.estimates.cost[:] = now.estimates.slot_cost
        now.live_end[:] = self.tables.edge_start[:-1]
        now.free_seats[:] = self.tables.seats
        now.days.left[:] = self._encoded.days.share
        now.tally[0] = (0, 0, 0, 0, np.inf, np.inf)
        if link_state := now.link_state:
            link_state.breaches[:] = link_state.hard_by_exam[:] = link_state.soft_by_exam[:] = 0
        if now.room_state and self.room_tables:
            clear_room_state(now.room_state, self.room_tables)
        self.admitted, self.seat_weight = 0, self._weights[1]

    def admit(self, exams: Exams, temperature: float, periods: Exams = ANYWHERE) -> None:
        self._admitted[self.admitted : self.admitted + len(exams)] = exams
        self.admitted += len(exams)
        admit(*self._handles[:2], self.params(temperature), exams, periods)

    def arrange(self, exams: Exams, periods: Periods, seating: Seating = ()) -> None:
        """Start again with only these exams, and forget the best."""
        wanted = np.array(periods, np.uint32)
        self.clear()
        if self.now.room_state:
            write_seating(self.now.room_state, NOW, seating)
        self.admit(exams, 0.0, wanted)

    def sweep(self, count: int, temperature: float, hard_clash_weight: float | None = None) -> None:
        params = self.params(temperature)
        if hard_clash_weight and self.tables.is_hard[CLASHES]:
            params = params._replace(clash_weight=hard_clash_weight)
        run_sweeps(*self._handles, params, count)

    def anneal(
        self, count: int, temperature: float, hard_clash_weight: float | None = None
    ) -> None:
        """So many iterations, each of which is a sweep, or else mostly focused moves."""
        if not (self.focus and self.admitted):
            self.sweep(count, temperature, hard_clash_weight)
            return
        self.sweep(self.focus.sweeps_in(count), temperature, hard_clash_weight)
        self.move_focused(count, temperature, self.focus.weighted(self._admitted[: self.admitted]))

    def move_focused(self, count: int, temperature: float, exams: Exams) -> None:
        params = self.params(temperature)
        for kind, each in enumerate(MOVES_EACH):
            run_focused_moves(*self._handles, params, exams, kind, ceil(each * count))

    def repair(
        self, count: int, violation_weights: ViolationWeights, *, seats_too: bool = False
    ) -> None:
        tables, seat_weight = self.tables, 0.0
        if seats_too and self._counts_seats and tables.is_hard[SEATS]:
            seat_weight = SEAT_VIOLATION / (float(tables.size.mean()) or 1.0)
        run_repair(*self._handles, self.params(0.0), violation_weights, count, seat_weight)

    def pack(self, count: int, students: float) -> None:
        """Sweeps too hot for soft costs and too cold for new clashes, so only seats count."""
        temperature = self.scales.dominant / 100
        params = self.params(temperature)._replace(seat_weight=temperature / students)
        run_sweeps(*self._handles, params, count)

    def lessen_violations(self, count: int, temperature: float) -> None:
        anneal_violations(*self._handles, self.params(temperature), count)

    def adopt_breakout(self, order: Exams) -> None:
        """Arrange its best. Those to whom it gave rooms come first, so that nobody takes them."""
        periods, seating = self.breakout.conclude()
        has_rooms = np.zeros(len(periods), bool)
        if self.room_tables and seating:
            needs = self.room_tables.needs
            has_rooms[needs["node"][np.array(seating[: len(needs)]) > 0]] = True
        self.arrange(order[np.argsort(~has_rooms[order], kind="stable")], periods, seating)
        self.arrange(order, *self.best)

    def complete(
        self, periods: Periods, seating: Seating = (), *, keeps_free_exams: bool = False
    ) -> Candidate:
        """Arrange the core exams so, and add the free ones."""
        given = np.array(periods, np.uint32)
        self.arrange(self.core, given, seating)
        self.tally["best_hard"] = np.inf
        self.admit(self._free, 0.0, given if keeps_free_exams else ANYWHERE)
        hard, cost, clashes, overflow = (
            float(self.tally[name]) for name in ("best_hard", "best_cost", "clashes", "overflow")
        )
        link_state = self.now.link_state
        link_cost = float(link_state.breaches @ link_state.links.price) if link_state else 0.0
        link_cost += (
            float(room_state.groups["own_cost"].sum())
            if (room_state := self.now.room_state)
            else 0.0
        )
        placed, penalties = tuple(self.now.period.tolist()), (clashes, overflow, link_cost)
        return Candidate(hard, cost, placed, penalties, seating=self._seating(NOW))

    def _seating(self, row: int) -> Seating:
        return read_seating(self.now.room_state, row) if self.now.room_state else ()

    def state(self) -> dict[str, Any]:
        names = ("period", "position", "best", "generator")
        arrays = {name: getattr(self.now, name).tolist() for name in names}
        arrays |= {"seating": self._seating(NOW), "best_seating": self._seating(BEST)}
        return arrays | {"admitted": self.admitted, "tally": list(map(str, self.tally.tolist()))}

    def restore(self, state: dict[str, Any], order: Exams) -> None:
        """`order` is the one in which the exams were admitted."""
        now, exams = self.now, order[: state["admitted"]]
        self.arrange(exams, state["period"], state.get("seating", ()))
        if now.room_state:
            write_seating(now.room_state, BEST, state["best_seating"])
        for name in ("position", "best", "generator"):
            getattr(now, name)[:] = state[name]
        now.members[now.period[exams], now.position[exams]] = exams
        now.tally[0] = tuple(map(float, state["tally"]))
