"""Whether ties and rooms allow a move that leaves some slack. If so, the rooms are changed.

A problem with rooms always has knots, which saves compiling the kernels a fourth way.
"""

from solver.search.auto.kernels.links import Weights, slack_after_ties, tie_hope
from solver.search.auto.kernels.room_moves import room_hope, rooms_allow
from solver.search.auto.state import Arrangement, Climate, Knots, Pair, Workspace
from solver.search.jit.compilation import boolean, inlined, signed


@inlined
def allows_moves(
    now: Arrangement, work: Workspace, weights: Weights, length: int, slack: float, whole: bool
) -> bool:
    """Of `work.chain` to `work.refuge`. If it is `whole` periods, each exam keeps its rooms."""
    hope = room_hope(now.venue, now, work, length)
    left = slack_after_ties(now.knots, now, work, weights, length, slack + hope)
    return left > 0 and rooms_allow(now.venue, work, length, left - hope, whole)


@inlined
def allows_move(
    knots: Knots | None,
    now: Arrangement,
    work: Workspace,
    weights: Weights,
    exam: int,
    target: int,
    slack: float,
) -> bool:
    if knots is None:
        return slack > 0
    work.chain[0], work.refuge[0] = exam, target
    return allows_moves(now, work, weights, signed(1), slack, boolean(False))


@inlined
def allows_swap(
    knots: Knots | None,
    now: Arrangement,
    work: Workspace,
    climate: Climate,
    pair: Pair,
    length: int,
    slack: float,
) -> bool:
    if knots is None:
        return slack > 0
    weights = climate.tie_weight, 1.0
    hope = tie_hope(knots, work, weights, length) + room_hope(now.venue, now, work, length)
    if slack + hope <= 0:
        return False
    for index in range(length):
        work.refuge[index] = pair[0] + pair[1] - now.period[work.chain[index]]
    whole = length == now.member_count[pair[0]] + now.member_count[pair[1]] and length > 2
    return allows_moves(now, work, weights, length, slack, whole)
