"""Pricing and moving one exam in an anneal."""

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.kernels.day_loads import count_on_day, has_day_price
from solver.search.auto.kernels.estimates import estimate_moved
from solver.search.auto.kernels.links import update_links
from solver.search.auto.kernels.room_moves import keep_best_rooms
from solver.search.auto.state import AnnealParams, AnnealState
from solver.search.auto.tables import QUANTILE_BITS, ProblemTables
from solver.search.encoding.graph import CLASHES, SEATS, Ints
from solver.search.jit.compilation import (
    dot,
    inlined,
    signed,
    unsigned,
)
from solver.search.random_numbers import random_bits

ONE = unsigned(1)


@inlined
def cost_at(tables: ProblemTables, now: AnnealState, exam: int, period: int) -> float:
    """The exam's spreading and slot cost if it sat in the period."""
    spread = tables.unit * dot(now.shared[exam], tables.pair_rows[period])
    return float(spread + tables.slot_cost[exam, period] if tables.has_slots else spread)


@inlined
def overflow_change(free_seats: Ints, source: int, target: int, students: int) -> int:
    """The change in students without a seat, if so many go from `source` to `target`."""
    before = min(0, free_seats[source]) + min(0, free_seats[target])
    after = min(0, free_seats[source] + students) + min(0, free_seats[target] - students)
    return int(before - after)


@inlined
def tolerance(tables: ProblemTables, now: AnnealState, params: AnnealParams) -> float:
    """Metropolis's rule: a move is made if it costs less than this."""
    draw = random_bits(now.generator) >> unsigned(64 - QUANTILE_BITS)
    return float(params.temperature * tables.log_quantiles[draw])


@inlined
def has_bit(bits: NDArray[np.uint64], exam: int) -> int:
    return unsigned(bits[unsigned(exam >> 6)] >> unsigned(exam & 63)) & ONE


@inlined
def edge_towards(tables: ProblemTables, exam: int, other: int) -> int:
    """The exam's edge to `other` if it has one, and else some other edge."""
    first = signed(tables.edge_start[exam])
    length = tables.edge_start[exam + 1] - first
    while length > 1:
        half = length >> 1
        first += half * (tables.neighbour[unsigned(first + half)] <= other)
        length -= half
    return int(first)


@inlined
def students_in_common(tables: ProblemTables, exam: int, other: int) -> float:
    edge = edge_towards(tables, other, exam)
    is_edge = edge < tables.edge_start[other + 1] and tables.neighbour[edge] == exam
    return float(tables.shared[edge]) if is_edge else 0.0


@inlined
def enter(tables: ProblemTables, now: AnnealState, exam: int, period: int) -> None:
    now.members[period, unsigned(now.member_count[period])] = exam
    now.position[exam], now.period[exam] = now.member_count[period], period
    now.member_count[period] += 1
    now.free_seats[period] -= tables.size[exam]
    if has_day_price(now):
        now.tally[0]["soft"] += count_on_day(now, period, now.days.students[exam])
    update_links(now.link_state, now, exam)


@inlined
def transfer(tables: ProblemTables, now: AnnealState, exam: int, target: int) -> None:
    """Move the exam. The caller keeps the tally, but for its links and days."""
    source = now.period[exam]
    now.member_count[source] -= 1
    now.free_seats[source] += tables.size[exam]
    if has_day_price(now):
        now.tally[0]["soft"] += count_on_day(now, source, -now.days.students[exam])
    last = now.members[source, unsigned(now.member_count[source])]
    now.members[source, now.position[exam]], now.position[last] = last, now.position[exam]
    enter(tables, now, exam, target)
    for edge in range(tables.edge_start[exam], now.live_end[exam]):
        other, shared = now.live_neighbour[edge], now.live_shared[edge]
        now.shared[other, source] -= shared
        now.shared[other, target] += shared
    if now.estimates.are_kept[0]:
        estimate_moved(tables, now, unsigned(exam), unsigned(source))


@inlined
def move_alone(tables: ProblemTables, now: AnnealState, exam: int, target: int) -> None:
    """Move the exam and keep the tally. Its rooms are the caller's to change."""
    source, tally = now.period[exam], now.tally[0]
    tally["soft"] += cost_at(tables, now, exam, target) - cost_at(tables, now, exam, source)
    tally["clashes"] += now.shared[exam, target] - now.shared[exam, source]
    if tables.has_seats:
        tally["overflow"] += overflow_change(now.free_seats, source, target, tables.size[exam])
    transfer(tables, now, exam, target)


@inlined
def violations(tables: ProblemTables, now: AnnealState) -> float:
    tally, is_hard = now.tally[0], tables.is_hard
    without_links = is_hard[CLASHES] * tally["clashes"] + is_hard[SEATS] * tally["overflow"]
    return float(without_links + tally["link_breaches"])


@inlined
def keep_if_best(tables: ProblemTables, now: AnnealState) -> None:
    tally, price = now.tally[0], tables.price
    cost = tally["soft"] + price[CLASHES] * tally["clashes"] + price[SEATS] * tally["overflow"]
    if (violations(tables, now), cost) < (tally["best_hard"], tally["best_cost"]):
        tally["best_hard"], tally["best_cost"] = violations(tables, now), cost
        for exam in range(len(now.period)):
            now.best[exam] = now.period[exam]
        keep_best_rooms(now.room_state)
