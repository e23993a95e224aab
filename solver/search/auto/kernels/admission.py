"""Bringing exams into an arrangement."""

import numpy as np

from solver.search.auto.kernels.links import ties_felt_at
from solver.search.auto.kernels.moves import cost_at, enter, keep_if_best, tolerance
from solver.search.auto.kernels.room_moves import rooms_felt_at, seat_node, weigh_seats
from solver.search.auto.state import Arrangement, Climate, Exams
from solver.search.auto.tables import Terrain
from solver.search.jit.compilation import entry_point, inlined, unsigned
from solver.search.tabu.kernels.moves import seats_lacking


@entry_point
def admit(
    terrain: Terrain, now: Arrangement, climate: Climate, exams: Exams, periods: Exams
) -> None:
    """Each exam goes to its entry in `periods`, or to a cheap period if it has none."""
    tally = now.tally[0]
    weigh_seats(now.venue, climate.seat_weight)
    for exam in exams:
        _link(terrain, now, exam)
        is_given = len(periods) > 0 and periods[exam] < len(now.member_count)
        period = unsigned(periods[exam]) if is_given else _cheap_period(terrain, now, climate, exam)
        tally["soft"] += cost_at(terrain, now, exam, period)
        tally["clashes"] += now.shared[exam, period]
        if terrain.has_seats:
            tally["overflow"] += seats_lacking(now.free_seats[period], terrain.size[exam])
        enter(terrain, now, exam, period)
        seat_node(now.venue, exam, period, is_given)
        for edge in range(terrain.edge_start[exam], now.live_end[exam]):
            now.shared[now.live_neighbour[edge], period] += now.live_shared[edge]
    if climate.is_whole:
        keep_if_best(terrain, now)


@inlined
def _link(terrain: Terrain, now: Arrangement, exam: int) -> None:
    for edge in range(terrain.edge_start[exam], terrain.edge_start[exam + 1]):
        other, shared = terrain.neighbour[edge], terrain.shared[edge]
        if now.period[other] < len(now.member_count):
            now.shared[exam, now.period[other]] += shared
            _add_live_edge(now, exam, other, shared)
            _add_live_edge(now, other, exam, shared)


@inlined
def _add_live_edge(now: Arrangement, exam: int, other: int, shared: int) -> None:
    edge = now.live_end[exam]
    now.live_neighbour[edge], now.live_shared[edge] = other, shared
    now.live_end[exam] += 1


@inlined
def _cheap_period(terrain: Terrain, now: Arrangement, climate: Climate, exam: int) -> int:
    chosen, lowest = 0, np.inf
    for period in range(len(now.member_count)):
        felt = cost_at(terrain, now, exam, period) - tolerance(terrain, now, climate)
        felt += climate.clash_weight * now.shared[exam, period]
        felt += climate.seat_weight * seats_lacking(now.free_seats[period], terrain.size[exam])
        felt += ties_felt_at(now.knots, now, climate, exam, period)
        felt += rooms_felt_at(now.venue, exam, period) if felt < lowest else 0.0
        if felt < lowest:
            chosen, lowest = period, felt
    return unsigned(chosen)
