"""Finding the Kempe chains between two periods."""

from solver.search.auto.kernels.moves import ONE, has_bit
from solver.search.auto.state import AnnealState, Pair, Workspace
from solver.search.auto.tables import ProblemTables
from solver.search.jit.compilation import inlined, signed, unite, unsigned


@inlined
def next_chain(tables: ProblemTables, now: AnnealState, work: Workspace, pair: Pair) -> int:
    """Move one connected set of joined exams to `work.chain`, and return its length."""
    side = unsigned(work.left[0] == 0)
    work.left[side] -= 1
    seed = work.chain[0] = work.joined[side, unsigned(work.left[side])]
    if len(tables.adjacent):
        return _grow_by_bits(tables, now, work, side)
    return 0 if work.is_marked[seed] else _grow_by_lists(tables, now, work, pair)


@inlined
def _grow_by_bits(tables: ProblemTables, now: AnnealState, work: Workspace, side: int) -> int:
    """Level by level. `work.reached` gathers the neighbours of the chain so far."""
    done, length = unsigned(0), ONE
    has_clashes = now.tally[0]["clashes"] > 0
    first_row = tables.adjacent[work.chain[0]]
    unite(work.reached, first_row, first_row)
    while True:
        side, done = ONE - side, length
        length = _pull_reached(work, side, length)
        if has_clashes:
            length = _pull_reached(work, ONE - side, length)
        if length == done or not (has_clashes or work.left[ONE - side]):
            return signed(length)
        for index in range(done, length):
            unite(work.reached, work.reached, tables.adjacent[work.chain[index]])


@inlined
def _pull_reached(work: Workspace, side: int, length: int) -> int:
    # Each exam is written to both lists and kept in one: a branch here could not be predicted.
    kept = unsigned(0)
    for index in range(work.left[side]):
        exam = work.chain[length] = work.joined[side, kept] = work.joined[side, index]
        is_reached = has_bit(work.reached, exam)
        length += is_reached
        kept += ONE - is_reached
    work.left[side] = kept
    return length


@inlined
def _grow_by_lists(tables: ProblemTables, now: AnnealState, work: Workspace, pair: Pair) -> int:
    done, length = 0, 1
    work.is_marked[work.chain[0]] = True
    while done < length:
        exam = work.chain[done]
        done += 1
        for edge in range(tables.edge_start[exam], now.live_end[exam]):
            other = now.live_neighbour[edge]
            is_in_pair = (now.period[other] == pair[0]) | (now.period[other] == pair[1])
            if is_in_pair and not work.is_marked[other]:
                work.is_marked[other], work.chain[length] = True, other
                length += 1
    return length
