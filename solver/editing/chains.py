"""Short chains of moves: an exam takes a period, and those in its way give way in turn."""

from collections.abc import Collection, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from solver.editing.context import EditContext, Evaluation
from solver.editing.evaluator import Effect, effects_of_moving
from solver.editing.moves import Move

LONGEST, MOST_OFFERED, MOST_TRIALS = 4, 3, 30
# Where seats are lacking, so many of the exams that could free enough are tried.
MOST_DISPLACED = 2


class Chain(NamedTuple):
    moves: tuple[Move, ...]
    after: Evaluation


def find_chains(
    context: EditContext,
    now: Evaluation,
    exam: int,
    period: int | None = None,
    pins: Collection[int] = (),
) -> list[Chain]:
    """Shortest and then cheapest first. Each leaves the exams that move in no hard trouble.

    They begin with a move to `period`, or else each to another period. Pinned exams stay.
    """
    leaders, serials = context.problem.leaders, count()
    pinned = {leaders[pin] for pin in pins} - {leaders[exam]}
    queue: list[tuple[int, int, int, Chain, tuple[int, ...]]] = [(1, 0, 0, Chain((), now), (exam,))]
    found, trials = list[Chain](), 0
    while queue and len(found) < MOST_OFFERED:
        *_, chain, waiting = heappop(queue)
        if any(_is_like(chain, other, period) for other in found):
            continue
        trials += 1
        if trials > (MOST_TRIALS if waiting else MOST_TRIALS + MOST_OFFERED):
            continue
        effects = effects_of_moving(context, chain.after, waiting[0] if waiting else exam)
        if not waiting:
            is_no_worse = chain.after.score.violations <= now.score.violations
            if is_no_worse and not effects[chain.moves[0].period].trouble.is_hard:
                found.append(chain)
            continue
        fixed = pinned | {leaders[move.exam] for move in chain.moves}
        for target, effect in enumerate(effects):
            is_open = chain.moves or period in (None, target)
            if not is_open or target == chain.after.timetable.periods[waiting[0]]:
                continue
            longer = Chain((*chain.moves, Move(waiting[0], target)), effect.after)
            for blockers in _ways_to_clear(context, effect, waiting[0]):
                left = tuple(dict.fromkeys((*waiting[1:], *(leaders[each] for each in blockers))))
                if (length := len(longer.moves) + len(left)) <= LONGEST and fixed.isdisjoint(left):
                    heappush(queue, (length, effect.after.score.cost, next(serials), longer, left))
    return sorted(found, key=lambda chain: (len(chain.moves), chain.after.score.cost))


def _is_like(chain: Chain, other: Chain, period: int | None) -> bool:
    """With a period given, chains differ in their second move, and otherwise in their first."""
    depth = 1 if period is None else 2
    return chain.moves[:depth] == other.moves[:depth]


def _ways_to_clear(context: EditContext, effect: Effect, exam: int) -> Iterator[list[int]]:
    problem, trouble, periods = context.problem, effect.trouble, effect.after.timetable.periods
    if trouble.is_hopeless:
        return
    blockers, sizes = sorted(trouble.blockers), problem.exam_sizes
    lacking = trouble.lacking - sum(
        sizes[each] for each in blockers if periods[each] == periods[exam]
    )
    if lacking <= 0 or problem.weights.seats is not None:
        yield blockers
        return
    residents = (other for other, period in enumerate(periods) if period == periods[exam])
    others = (
        n for n in residents if problem.leaders[n] != problem.leaders[exam] and n not in blockers
    )
    large_enough = sorted((n for n in others if sizes[n] >= lacking), key=sizes.__getitem__)
    for other in large_enough[:MOST_DISPLACED]:
        yield [*blockers, other]
