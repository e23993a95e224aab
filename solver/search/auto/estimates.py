"""A table of what each exam would cost in each period, for choosing which moves to try.

It has the spreading, the slot costs, and the limits of two exams in a window. Its entries are
whole numbers, so it is the same however the timetable was reached. They are in units of `scale`,
which is 1 unless costs are so large that they have to be rounded.
"""

from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import CLASHES, Floats, Graph, Ints, student_loads
from solver.search.encoding.links import MOMENT_BITS, LinkConstraints
from solver.search.jit.rows import vector_rows

# An entry holds this for each exam that it would clash with. Costs stay below half of it.
BLOCKED = 2**24
FORBIDDEN = BLOCKED // 2
# Of three exams that break a hard limit: out of reach, yet thousands of them still fit an entry.
HARD_TRIPLE = BLOCKED // 256

Rows = NDArray[np.int32]


class Triples(NamedTuple):
    """A limit of two exams is estimated by counting every three that lie in one window."""

    price: NDArray[np.int32]  # by link; 0 if it is not estimated
    window: NDArray[np.uint32]  # by link
    # By window and the periods of two exams: the row of periods in which a third breaks the limit.
    # Row 0 has none. A period after the last stands for an exam that is not admitted.
    row: NDArray[np.uint32]
    rows: Rows
    has_other_wishes: NDArray[np.bool_]  # by exam: some of its soft links are not estimated


class Estimates(NamedTuple):
    are_kept: NDArray[np.bool_]  # one value; after a change, arrange the timetable anew
    scale: float
    blocking: int  # `BLOCKED` if clashes are hard; if not, 0, and their price is in `pair_rows`
    cost: Rows  # by exam and period
    slot_cost: Rows  # the same before any exam is admitted
    pair_rows: Rows
    change: Rows  # scratch space
    triples: Triples


def empty_estimates(graph: Graph, links: LinkConstraints | None) -> Estimates:
    exams, periods = graph.allowed.shape
    slot_cost = np.where(graph.allowed, graph.slot_cost, 0)
    loads = student_loads(graph)
    dearest = loads * float(graph.pair_cost.max()) + slot_cost.max(axis=1)
    if links:
        dearest += _by_exam(links, links.price * (links.most == 2), exams)
    scale = ceil((dearest.max() + 1) / FORBIDDEN)
    cost, slots, pair_rows, change = (
        vector_rows(rows, periods, np.int32) for rows in (exams, exams, periods, 1)
    )
    slots[:, :periods] = np.where(graph.allowed, slot_cost // scale, FORBIDDEN)
    pair_rows[:, :periods] = graph.pair_cost // scale
    blocking = BLOCKED * int(graph.is_hard[CLASHES])
    if not blocking:
        most = FORBIDDEN // max(1, loads.max())
        np.fill_diagonal(pair_rows[:, :periods], min(graph.price[CLASHES] // scale, most))
    are_kept, triples = np.zeros(1, np.bool_), _triples(links, exams, periods, scale)
    return Estimates(are_kept, float(scale), blocking, cost, slots, pair_rows, change[0], triples)


def _by_exam(links: LinkConstraints, amounts: Floats, exams: int) -> Floats:
    by_member = amounts.repeat(np.diff(links.member_start))
    return np.bincount(links.member, by_member, exams).astype(float)


def _triples(links: LinkConstraints | None, exams: int, periods: int, scale: int) -> Triples:
    count = len(links.price) if links else 0
    price, window = np.zeros(count, np.int32), np.zeros(count, np.uint32)
    has_other_wishes, tables = np.zeros(exams, np.bool_), []
    if links and count:
        prices = np.where(links.hardness > 0, HARD_TRIPLE, links.price // scale)
        has_repeats = np.bincount(links.link, minlength=count) < np.diff(links.member_start)
        price[:] = np.where((links.most == 2) & ~has_repeats, prices, 0)
        has_other_wishes = _by_exam(links, links.price * (price == 0), exams) > 0
    if links and price.any():
        keys = np.column_stack((links.high, _shortest_rows(links)))[price > 0]
        windows, which = np.unique(keys, axis=0, return_inverse=True)
        window[price > 0] = which.ravel()
        tables = [(high, links.moments[row]) for high, row in windows.tolist()]
    return Triples(price, window, *_third_periods(tables, periods), has_other_wishes)


def _shortest_rows(links: LinkConstraints) -> Ints:
    """By link: the moments of its shortest exam, with which no estimate is too high."""
    lengths = (links.moments % 2**MOMENT_BITS - (links.moments >> MOMENT_BITS)).sum(axis=1)
    shortest_first = np.argsort(lengths, kind="stable")
    is_limit = (links.most > 0).repeat(np.diff(links.member_start))
    ranks = np.argsort(shortest_first)[np.where(is_limit, links.row, 0)]
    return shortest_first[np.minimum.reduceat(ranks, links.member_start[:-1])]


def _third_periods(
    windows: list[tuple[int, Ints]], periods: int
) -> tuple[NDArray[np.uint32], Rows]:
    """`Triples.row` and `Triples.rows`. Two exams in one period are left to the clashes."""
    row = np.zeros((len(windows), periods + 1, periods + 1), np.uint32)
    numbers = {bytes(periods): 0}
    for table, (reach, moments) in zip(row, windows, strict=True):
        begin, end = np.divmod(moments, 2**MOMENT_BITS)
        is_near = np.maximum.outer(end, end) - np.minimum.outer(begin, begin) <= reach
        np.fill_diagonal(is_near, False)
        for first, second in np.argwhere(is_near).tolist():
            thirds = (is_near[first] & is_near[second]).tobytes()
            table[first, second] = numbers.setdefault(thirds, len(numbers))
    rows = vector_rows(len(numbers), periods, np.int32)
    rows[:, :periods] = np.frombuffer(b"".join(numbers), np.bool_).reshape(-1, periods)
    return row, rows
