"""Conflicts: hard rules as tables of the pairs of periods that two blocks must not have.

A limit of one exam in a window is a conflict between each two of a student's exams. Thousands of
students' links so become one table for each pair of exams, which is as quick to search as a clash.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.breakout.blocks import Blocks, starts_by_block
from solver.search.encoding.graph import CLASHES, Graph, Ints, edge_owners
from solver.search.encoding.links import DISTANCE, MOMENT_BITS, PAIR_TABLE, LinkConstraints

Table = NDArray[np.bool_]


class Relation(NamedTuple):
    """Pairs of nodes that have the same table."""

    first: Ints
    second: Ints
    table: Table


class Conflicts(NamedTuple):
    # Block b's are start[b]:start[b + 1]. Each is listed from both its ends.
    start: Ints
    other: Ints
    table: Ints
    reverse: Ints
    tables: NDArray[np.bool_]  # by table, the block's period and the other's
    reach: Ints  # by table and period: the first period in conflict, and the one after the last


def build_conflicts(relations: list[Relation], blocks: Blocks) -> Conflicts:
    """Two blocks have one conflict, however many rules relate them."""
    (count, periods), tables = blocks.allowed.shape, list[Table]()
    rows = [np.zeros((0, 3), np.int64)]
    for first, second, table in relations:
        offsets = np.column_stack((blocks.offset[first], blocks.offset[second]))
        for (down, right), chosen in alike(offsets):
            shifted = np.pad(table, ((0, down), (0, right)))[down:, right:]
            ends = blocks.of_node[first[chosen]], blocks.of_node[second[chosen]]
            for (one, other), its in ((ends, shifted), (ends[::-1], shifted.T)):
                rows.append(np.column_stack(np.broadcast_arrays(one, other, len(tables))))
                tables.append(its)
    owner, other, number = np.concatenate(rows).T
    keys, edge = np.unique((owner * count + other)[owner != other], return_inverse=True)
    table_of_edge, sets = sets_by_owner(edge, number[owner != other], len(keys))
    joined = [np.any([tables[each] for each in numbers], axis=0) for numbers in sets]
    stacked = np.array(joined, bool).reshape(-1, periods, periods)
    owner, other = np.divmod(keys, count)
    return Conflicts(
        starts_by_block(owner, blocks),
        other,
        table_of_edge,
        keys.searchsorted(other * count + owner),
        stacked,
        reach_of(stacked),
    )


def reach_of(tables: NDArray[np.bool_]) -> Ints:
    end = (tables.shape[2] - tables[:, :, ::-1].argmax(axis=2)) * tables.any(axis=2)
    return np.stack((tables.argmax(axis=2), end), axis=2)


def sets_by_owner(owner: Ints, item: Ints, owners: int) -> tuple[Ints, list[tuple[int, ...]]]:
    """For each owner the number of its set of items, and those sets."""
    owner, item = distinct_pairs(owner, item)
    starts = np.searchsorted(owner, np.arange(owners + 1))
    set_of_owner, sets = np.zeros(owners, np.int64), list[tuple[int, ...]]()
    for (length,), chosen in alike(np.diff(starts)[:, None]):
        for items, same in alike(item[starts[chosen, None] + np.arange(length)]):
            set_of_owner[chosen[same]] = len(sets)
            sets.append(tuple(items))
    return set_of_owner, sets


def distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """In order. It is many times quicker than `np.unique` on rows."""
    bound = int(second.max(initial=0)) + 1
    keys = np.sort(first * bound + second)
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], bound)


def numbered(rows: NDArray[np.bool_] | Ints) -> Ints:
    """Equal rows get equal numbers, in order of their first."""
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows], np.int64)


def alike(rows: NDArray[Any]) -> Iterator[tuple[list[int], Ints]]:
    """Each distinct row, with the positions that have it."""
    if len(rows):
        order = np.lexsort(rows.T) if rows.shape[1] else np.arange(len(rows))
        changes = np.flatnonzero(np.diff(rows[order], axis=0).any(axis=1)) + 1
        yield from ((rows[each[0]].tolist(), each) for each in np.split(order, changes))


def hard_relations(graph: Graph, links: LinkConstraints) -> Iterator[Relation]:
    periods = np.arange(len(graph.seats))
    apart = periods - periods[:, None]
    if graph.is_hard[CLASHES]:
        owner, neighbour = edge_owners(graph), graph.neighbour.astype(np.int64)
        yield Relation(owner[owner < neighbour], neighbour[owner < neighbour], apart == 0)
    member, is_hard = links.member.astype(np.int64), links.hardness > 0

    distances = np.flatnonzero(is_hard & (links.most == DISTANCE))
    terms = np.column_stack((links.low, links.high, links.is_forbidden))[distances]
    for (low, high, is_forbidden), chosen in alike(terms):
        place = links.member_start[distances[chosen]]
        yield Relation(
            member[place], member[place + 1], ((low <= apart) & (apart <= high)) == is_forbidden
        )

    places = links.member_start[np.flatnonzero(is_hard & (links.most == PAIR_TABLE))]
    for (row,), chosen in alike(links.row[places, None].astype(np.int64)):
        yield Relation(member[places[chosen]], member[places[chosen] + 1], links.pair_tables[row])

    yield from _limits_of_one(links, np.flatnonzero(is_hard & (links.most == 1)))


def _limits_of_one(links: LinkConstraints, chosen: Ints) -> Iterator[Relation]:
    rows = len(links.moments)
    # A member is told by its node and its row of moments.
    member = links.member.astype(np.int64) * rows + links.row
    for (window,), same in alike(links.high[chosen, None]):
        found = [np.zeros((2, 0), np.int64)]
        for (length,), its in alike(np.diff(links.member_start)[chosen[same], None]):
            start = links.member_start[chosen[same][its], None]
            one, other = (member[start + each].ravel() for each in np.triu_indices(length, 1))
            found.append(np.array(distinct_pairs(one, other)))
        (first, second), their_rows = np.divmod(distinct_pairs(*np.concatenate(found, 1)), rows)
        for (row, other_row), pairs in alike(their_rows.T):
            ours, theirs = links.moments[row][:, None], links.moments[other_row]
            end = np.maximum(ours, theirs) & (2**MOMENT_BITS - 1)
            table = end - (np.minimum(ours, theirs) >> MOMENT_BITS) <= window
            yield Relation(first[pairs], second[pairs], table)


def other_links(links: LinkConstraints, blocks: Blocks) -> tuple[Ints, Ints]:
    """The hard ones that no tables can hold, by block, after where each block's begin."""
    link = np.repeat(np.arange(len(links.most)), np.diff(links.member_start))
    is_other = (links.hardness > 0) & ~np.isin(links.most, (DISTANCE, PAIR_TABLE, 1))
    kept = is_other[link]
    owner, link = distinct_pairs(blocks.of_node[links.member[kept]], link[kept])
    return starts_by_block(owner, blocks), link
