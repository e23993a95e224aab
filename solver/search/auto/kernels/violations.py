"""Annealing on the students affected alone, for problems whose hard rules cannot all be kept."""

import numpy as np

from solver.search.auto.kernels.acceptance import allows_move
from solver.search.auto.kernels.moves import keep_if_best, move_alone, overflow_change, tolerance
from solver.search.auto.kernels.room_moves import has_rooms, weigh_seats
from solver.search.auto.state import Arrangement, Climate, Workspace
from solver.search.auto.tables import Terrain
from solver.search.encoding.graph import CLASHES, SEATS
from solver.search.jit.compilation import entry_point, unsigned
from solver.search.random_numbers import random_below


@entry_point
def run_untangling(
    terrain: Terrain, now: Arrangement, work: Workspace, climate: Climate, count: int
) -> None:
    """An iteration offers one period to every exam of another. The temperature is in students."""
    # Rooms are priced with their costs, so all else is scaled up until those count for nothing.
    scale = climate.tie_weight if has_rooms(now.venue) else 1.0
    weigh_seats(now.venue, scale * terrain.is_hard[SEATS])
    for _ in range(count):
        source = unsigned(random_below(now.generator, len(now.member_count)))
        target = unsigned(random_below(now.generator, len(now.member_count)))
        for index in range(now.member_count[source] * (source != target) - 1, -1, -1):
            exam = now.members[source, index]
            felt = terrain.is_hard[CLASHES] * (now.shared[exam, target] - now.shared[exam, source])
            if terrain.has_seats:
                overflow = overflow_change(now.free_seats, source, target, terrain.size[exam])
                felt += terrain.is_hard[SEATS] * overflow
            slack = scale * (tolerance(terrain, now, climate) - felt)
            is_open = terrain.slot_cost[exam, target] < np.inf
            if is_open and allows_move(now.knots, now, work, (scale, 0.0), exam, target, slack):
                move_alone(terrain, now, exam, target)
        keep_if_best(terrain, now)
