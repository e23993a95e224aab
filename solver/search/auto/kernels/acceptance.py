"""Whether links and rooms allow a move that leaves some slack. If so, the rooms are changed.

A problem with rooms always has a link state, which saves compiling the kernels a fourth way.
"""

from solver.search.auto.kernels.links import Weights, max_link_gain, slack_after_links
from solver.search.auto.kernels.room_moves import max_room_gain, rooms_allow
from solver.search.auto.state import AnnealParams, AnnealState, LinkState, Pair, Workspace
from solver.search.jit.compilation import boolean, inlined, signed


@inlined
def allows_moves(
    now: AnnealState, work: Workspace, weights: Weights, length: int, slack: float, whole: bool
) -> bool:
    """Of `work.chain` to `work.target_period`. If `whole` periods swap, exams keep their rooms."""
    max_gain = max_room_gain(now.room_state, now, work, length)
    left = slack_after_links(now.link_state, now, work, weights, length, slack + max_gain)
    return left > 0 and rooms_allow(now.room_state, work, length, left - max_gain, whole)


@inlined
def allows_move(
    link_state: LinkState | None,
    now: AnnealState,
    work: Workspace,
    weights: Weights,
    exam: int,
    target: int,
    slack: float,
) -> bool:
    if link_state is None:
        return slack > 0
    work.chain[0], work.target_period[0] = exam, target
    return allows_moves(now, work, weights, signed(1), slack, boolean(False))


@inlined
def allows_swap(
    link_state: LinkState | None,
    now: AnnealState,
    work: Workspace,
    params: AnnealParams,
    pair: Pair,
    length: int,
    slack: float,
) -> bool:
    if link_state is None:
        return slack > 0
    weights = params.link_weight, 1.0
    max_gain = max_link_gain(link_state, work, weights, length)
    max_gain += max_room_gain(now.room_state, now, work, length)
    if slack + max_gain <= 0:
        return False
    for index in range(length):
        work.target_period[index] = pair[0] + pair[1] - now.period[work.chain[index]]
    whole = length == now.member_count[pair[0]] + now.member_count[pair[1]] and length > 2
    return allows_moves(now, work, weights, length, slack, whole)
