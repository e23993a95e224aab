"""Bringing exams into an anneal."""

import numpy as np

from solver.search.auto.kernels.day_loads import day_cost_of
from solver.search.auto.kernels.estimates import estimate_admitted
from solver.search.auto.kernels.links import link_cost_at
from solver.search.auto.kernels.moves import cost_at, enter, keep_if_best, tolerance
from solver.search.auto.kernels.room_moves import room_cost_at, seat_node, weigh_seats
from solver.search.auto.state import AnnealParams, AnnealState, Exams
from solver.search.auto.tables import ProblemTables
from solver.search.jit.compilation import entry_point, inlined, unsigned
from solver.search.tabu.kernels.moves import seats_lacking


@entry_point
def admit(
    tables: ProblemTables, now: AnnealState, params: AnnealParams, exams: Exams, periods: Exams
) -> None:
    """Each exam goes to its entry in `periods`, or to a cheap period if it has none."""
    tally = now.tally[0]
    weigh_seats(now.room_state, params.seat_weight)
    for exam in exams:
        _link(tables, now, exam)
        is_given = len(periods) > 0 and periods[exam] < len(now.member_count)
        period = unsigned(periods[exam]) if is_given else _cheap_period(tables, now, params, exam)
        tally["soft"] += cost_at(tables, now, exam, period)
        tally["clashes"] += now.shared[exam, period]
        if tables.has_seats:
            tally["overflow"] += seats_lacking(now.free_seats[period], tables.size[exam])
        enter(tables, now, exam, period)
        seat_node(now.room_state, exam, period, is_given)
        for edge in range(tables.edge_start[exam], now.live_end[exam]):
            now.shared[now.live_neighbour[edge], period] += now.live_shared[edge]
        if now.estimates.are_kept[0]:
            estimate_admitted(tables, now, unsigned(exam))
    if params.is_whole:
        keep_if_best(tables, now)


@inlined
def _link(tables: ProblemTables, now: AnnealState, exam: int) -> None:
    for edge in range(tables.edge_start[exam], tables.edge_start[exam + 1]):
        other, shared = tables.neighbour[edge], tables.shared[edge]
        if now.period[other] < len(now.member_count):
            now.shared[exam, now.period[other]] += shared
            _add_live_edge(now, exam, other, shared)
            _add_live_edge(now, other, exam, shared)


@inlined
def _add_live_edge(now: AnnealState, exam: int, other: int, shared: int) -> None:
    edge = now.live_end[exam]
    now.live_neighbour[edge], now.live_shared[edge] = other, shared
    now.live_end[exam] += 1


@inlined
def _cheap_period(tables: ProblemTables, now: AnnealState, params: AnnealParams, exam: int) -> int:
    chosen, lowest = 0, np.inf
    for period in range(len(now.member_count)):
        penalised_cost = cost_at(tables, now, exam, period) - tolerance(tables, now, params)
        penalised_cost += params.clash_weight * now.shared[exam, period]
        penalised_cost += params.seat_weight * seats_lacking(
            now.free_seats[period], tables.size[exam]
        )
        penalised_cost += day_cost_of(now, period, now.days.students[exam])
        penalised_cost += link_cost_at(now.link_state, now, params, exam, period)
        penalised_cost += (
            room_cost_at(now.room_state, exam, period) if penalised_cost < lowest else 0.0
        )
        if penalised_cost < lowest:
            chosen, lowest = period, penalised_cost
    return unsigned(chosen)
