"""Annealing on the students affected alone, for problems whose hard rules cannot all be kept."""

import numpy as np

from solver.search.auto.kernels.acceptance import allows_move
from solver.search.auto.kernels.moves import keep_if_best, move_alone, overflow_change, tolerance
from solver.search.auto.kernels.room_moves import has_rooms, weigh_seats
from solver.search.auto.state import AnnealParams, AnnealState, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.encoding.graph import CLASHES, SEATS
from solver.search.jit.compilation import entry_point, unsigned
from solver.search.random_numbers import random_below


@entry_point
def anneal_violations(
    tables: ProblemTables, now: AnnealState, work: Workspace, params: AnnealParams, count: int
) -> None:
    """An iteration offers one period to every exam of another. The temperature is in students."""
    # Rooms are priced with their costs, so all else is scaled up until those count for nothing.
    scale = params.link_weight if has_rooms(now.room_state) else 1.0
    weigh_seats(now.room_state, scale * tables.is_hard[SEATS])
    for _ in range(count):
        source = unsigned(random_below(now.generator, len(now.member_count)))
        target = unsigned(random_below(now.generator, len(now.member_count)))
        offered = now.member_count[source] if source != target else 0
        for index in range(offered - 1, -1, -1):
            exam = now.members[source, index]
            penalised_cost = tables.is_hard[CLASHES] * (
                now.shared[exam, target] - now.shared[exam, source]
            )
            if tables.has_seats:
                overflow = overflow_change(now.free_seats, source, target, tables.size[exam])
                penalised_cost += tables.is_hard[SEATS] * overflow
            slack = scale * (tolerance(tables, now, params) - penalised_cost)
            is_open = tables.slot_cost[exam, target] < np.inf
            if is_open and allows_move(
                now.link_state, now, work, (scale, 0.0), exam, target, slack
            ):
                move_alone(tables, now, exam, target)
        keep_if_best(tables, now)
