"""The search for a timetable that keeps tight hard rules. It can be stepped, saved and restored.

The breakout search has the first turn. If it cannot end the conflicts, the heat bath finds which
exams can share a day. Rare rules, such as `order`, would hinder that, so they weigh nothing at
first. They then grow to their full weight while whole days change places.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.calendar import Period
from solver.model.problem import Exam, Problem, Student
from solver.model.rules import Rule
from solver.search.auto.breakout.conflicts import build_conflicts, hard_relations
from solver.search.auto.breakout.days import build_days, within_a_day
from solver.search.auto.breakout.heat_bath import (
    FIRST_WEIGHT,
    build_heat_bath,
    colour_like,
    periods_of,
    set_weights,
)
from solver.search.auto.breakout.kernels.breakout import pack_all, run_breakout
from solver.search.auto.breakout.kernels.day_order import order_days
from solver.search.auto.breakout.kernels.heat_bath import run_heat_bath
from solver.search.auto.breakout.seating import packed_seating
from solver.search.auto.breakout.state import empty_breakout_state, relax
from solver.search.auto.state import LinkState, empty_link_state
from solver.search.encoding.encoded import EncodedProblem, encode
from solver.search.encoding.graph import Ints
from solver.search.encoding.rooms import Seating
from solver.search.jit.compilation import handle

# So that an iteration takes about as long as a sweep of the anneal.
WORK_OF_AN_ITERATION = 1000
NONE_YET = 2**62
# A rule is common if it has this share of the pairs of exams that the commonest has.
COMMON = 0.1
BREAKING_OUT, GROUPING, ORDERING = range(3)
# By stage, in iterations for each block.
STAGE_LENGTHS = 40, 1000, 300
# The breakout search lasts so many times as long while only seats are lacking.
PATIENCE_FOR_SEATS = 10
# The rounds of grouping alternate between these temperatures and memories. Weights that learn are
# best where many timetables exist, and fixed weights where there is nearly only one.
GROUPINGS = ((0.15, 30), (0.21, 0), (0.17, 10))
ORDERING_TEMPERATURE = 0.19


class Breakout:
    def __init__(
        self, encoded: EncodedProblem, link_state: LinkState, generator: NDArray[np.uint64]
    ) -> None:
        relations = list(hard_relations(encoded.graph, link_state.links))
        self._room_tables = encoded.room_tables
        self._relaxation = relaxation = relax(encoded, link_state.links, relations)
        self._now = now = empty_breakout_state(relaxation, link_state, generator)
        self._handles = handle(relaxation), handle(now)
        self._days = build_days(relations, len(encoded.graph.seats))
        most = max((len(each.first) for each in relations), default=0)
        common = [each for each in relations if len(each.first) >= COMMON * most]
        rare = [each for each in relations if len(each.first) < COMMON * most]
        blocks = within_a_day(relaxation.blocks, self._days)
        conflicts = build_conflicts(common, blocks), build_conflicts(rare, blocks)
        self._bath = bath = build_heat_bath(blocks, *conflicts, generator)
        self._bath_handle = handle(bath)
        self._stage, self._iterations_in_stage, self._rounds = BREAKING_OUT, 0.0, 0
        # What cannot be worked out from the rest. Each is mostly zeros, or short.
        self._saved = {
            "period": now.period,
            "best": now.best,
            "fewest": now.counts["fewest"],
            "raises": now.counts["raises"],
            "conflict_weight": now.conflict_weight,
            "link_weight": now.link_weight,
            "seat_weight": now.usage["weight"],
            "is_packed": now.usage["is_packed"],
            "occupant": now.occupant,
            "failed_key": now.failed_key,
            "failed_seats": now.failed_seats,
            "colour": bath.colour,
            "gained": bath.gained,
            "sweeps": bath.counts["sweeps"],
        }
        self._recount()

    @property
    def has_succeeded(self) -> bool:
        """In the relaxation, which leaves out some of what rooms require."""
        return bool(self._now.counts[0]["fewest"] == 0)

    def conclude(self) -> tuple[Ints, Seating]:
        """The best periods by node, with rooms for the groups that must be alone and have some."""
        blocks, now = self._relaxation.blocks, self._now
        if not self.has_succeeded:
            now.period[:], now.usage["is_packed"] = now.best, False
            self._recount()
            pack_all(*self._handles)
        rooms = self._room_tables
        seating = packed_seating(rooms, self._relaxation.supplies, now) if rooms else ()
        return now.best[blocks.of_node] + blocks.offset, seating

    def begin(self, periods: Ints, serial: int = 0) -> None:
        """From these periods by node, or the nearest allowed. The serial picks the first round."""
        blocks, now = self._relaxation.blocks, self._now
        for array in self._saved.values():
            array[...] = 0
        self._stage, self._iterations_in_stage, self._rounds = BREAKING_OUT, 0, serial
        self._place((periods - blocks.offset)[blocks.node[blocks.node_start[:-1]]])
        now.best[:], now.counts["fewest"] = now.period, NONE_YET
        self._recount()

    def run(self, iterations: int) -> None:
        counts, work = self._now.counts[0], iterations * WORK_OF_AN_ITERATION
        self._iterations_in_stage += iterations
        if self._stage == BREAKING_OUT:
            fewest, counts["clears"] = int(counts["fewest"]), 0
            run_breakout(*self._handles, work, False)
            if counts["fewest"] < fewest:
                self._iterations_in_stage = 0
            elif counts["clears"]:
                self._iterations_in_stage -= iterations - iterations / PATIENCE_FOR_SEATS
        else:
            if self._stage == ORDERING:
                self._order_days(work // 2)
            run_heat_bath(self._bath_handle, work, self._bath_settings[1], False)
        is_clear = self._bath.counts[0]["broken_weight"] == 0
        if self._stage == GROUPING and is_clear and self._bath.is_rare.any():
            self._begin_stage(ORDERING)
        elif self._stage == BREAKING_OUT and self._progress >= 1 and not self.has_succeeded:
            self._rounds += 1
            self._begin_stage(GROUPING)
        elif self._stage != BREAKING_OUT and (is_clear or self._progress >= 1):
            self._begin_stage(BREAKING_OUT)

    def call_each_kernel(self) -> None:
        self._order_days(0)
        pack_all(*self._handles)

    def state(self) -> dict[str, Any]:
        arrays = {
            name: (np.flatnonzero(array).tolist(), array[array != 0].tolist())
            for name, array in self._saved.items()
        }
        return arrays | {"stage": [self._stage, self._iterations_in_stage, self._rounds]}

    def restore(self, state: dict[str, Any]) -> None:
        self._stage, self._iterations_in_stage, self._rounds = state["stage"]
        for name, array in self._saved.items():
            array[...] = 0
            array.flat[state[name][0]] = state[name][1]
        self._recount()

    @property
    def _progress(self) -> float:
        return self._iterations_in_stage / (STAGE_LENGTHS[self._stage] * len(self._now.period))

    @property
    def _bath_settings(self) -> tuple[float, int, int]:
        """Its temperature, its memory, and the weight of a rare conflict."""
        if self._stage == ORDERING:
            return (
                ORDERING_TEMPERATURE,
                0,
                min(FIRST_WEIGHT, 1 + int(FIRST_WEIGHT * self._progress)),
            )
        return *GROUPINGS[self._rounds % len(GROUPINGS)], 0

    def _begin_stage(self, stage: int) -> None:
        now, bath = self._now, self._bath
        self._stage, self._iterations_in_stage, bath.gained[:] = stage, 0, 0
        if stage == GROUPING:
            colour_like(bath, now.period)
        elif stage == BREAKING_OUT:
            now.period[:] = periods_of(bath)
            now.conflict_weight[:] = now.link_weight[:] = now.usage["weight"] = 0
            now.usage["is_packed"] = now.failed_key[:] = now.failed_seats[:] = 0
        self._recount()

    def _order_days(self, work: int) -> None:
        now, (relaxation, state) = self._now, self._handles
        work_of_a_swap = 4 * (len(now.period) + len(now.conflict_weight) // len(self._days.length))
        temperature, _, rare_weight = self._bath_settings
        now.period[:] = periods_of(self._bath)
        tolerance = 2 * temperature * FIRST_WEIGHT / max(1, rare_weight)
        order_days(relaxation, handle(self._days), state, work // work_of_a_swap, tolerance)
        colour_like(self._bath, now.period)
        self._place(now.period)
        self._recount_bath()

    def _place(self, periods: Ints) -> None:
        allowed = self._relaxation.blocks.allowed
        distance = abs(np.arange(allowed.shape[1]) - periods[:, None])
        self._now.period[:] = np.where(allowed, distance, np.inf).argmin(axis=1)

    def _recount(self) -> None:
        now = self._now
        now.pressure[:] = now.link_breaches[:] = now.usage["seats"] = 0
        now.usage["key"] = self._relaxation.supplies.first_key
        run_breakout(*self._handles, 0, True)
        self._recount_bath()

    def _recount_bath(self) -> None:
        temperature, _, rare_weight = self._bath_settings
        set_weights(self._bath, temperature, rare_weight)
        run_heat_bath(self._bath_handle, 0, 0, True)


@cache
def load_breakout_kernels() -> None:
    """On a tiny problem, since the tables of a large one take seconds and may not be needed."""
    exams, students = (Exam("a"), Exam("b")), (Student("s", (0, 1)),)
    encoded = encode(Problem(exams, students, (Period(),) * 2, (Rule("order", exams=(0, 1)),)))
    assert encoded.links
    link_state = empty_link_state(encoded.links, len(exams))
    Breakout(encoded, link_state, np.zeros(1, np.uint64)).call_each_kernel()
