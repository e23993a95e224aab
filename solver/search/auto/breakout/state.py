"""What the kernels of the breakout search read, keep and change."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.breakout.blocks import Blocks, build_blocks
from solver.search.auto.breakout.conflicts import Conflicts, Relation, build_conflicts, other_links
from solver.search.auto.breakout.supplies import Supplies, build_supplies
from solver.search.auto.state import Exams, LinkState
from solver.search.encoding.encoded import EncodedProblem
from solver.search.encoding.graph import Floats, Ints
from solver.search.encoding.links import LinkConstraints
from solver.search.encoding.rooms import Records, record

# How many packings that failed are remembered. It is a power of 2.
REMEMBERED = 2**14
# One supply in one period.
USAGE = record(seats=np.int64, key=np.int64, weight=np.int64, is_packed=np.bool_)
# `clears` counts the moves that were made while no conflict or link was broken.
COUNTS = record(
    breaches=np.int64,
    fewest=np.int64,
    listed=np.int64,
    work=np.int64,
    clears=np.int64,
    raises=np.int64,
)
# A group that must be alone, or all those that share, in the packing under way.
CLAIM = record(
    need=np.int64, rooms=np.int64, most_rooms=np.int64, room_set=np.int64, group=np.int64
)


class Relaxation(NamedTuple):
    blocks: Blocks
    conflicts: Conflicts
    supplies: Supplies
    # Block b's links that are no conflicts are link[link_start[b]:link_start[b + 1]].
    link_start: Ints
    link: Ints


class BreakoutState(NamedTuple):
    period: Ints  # by block
    best: Ints
    node_period: Exams
    counts: Records  # one record
    # The weights, each less its first value of 1.
    conflict_weight: Ints
    link_weight: Ints
    pressure: Ints  # by block and period: the weight of the conflicts that it would have there
    link_breaches: Ints
    usage: Records
    occupant: Ints  # by period, supply and room: the group that has it alone, once packed
    failed_key: Ints
    failed_seats: Ints  # how many were lacking
    generator: NDArray[np.uint64]
    link_state: LinkState  # the anneal's, for its scratch space
    # Scratch space.
    violators: Ints
    is_listed: NDArray[np.bool_]
    correction: Floats  # by block: what `pressure` leaves out of the cost of a swap with it
    claims: Records
    claim_of_room: Ints


def relax(encoded: EncodedProblem, links: LinkConstraints, relations: list[Relation]) -> Relaxation:
    blocks = build_blocks(encoded.graph, links)
    supplies = build_supplies(encoded.graph, encoded.room_tables, blocks)
    conflicts = build_conflicts(relations, blocks)
    return Relaxation(blocks, conflicts, supplies, *other_links(links, blocks))


def empty_breakout_state(
    relaxation: Relaxation, link_state: LinkState, generator: NDArray[np.uint64]
) -> BreakoutState:
    blocks, conflicts, supplies = relaxation[:3]
    count, links, rooms = (
        len(blocks.allowed),
        len(link_state.breaches),
        supplies.room_seats.shape[1],
    )
    return BreakoutState(
        period=np.zeros(count, np.int64),
        best=np.zeros(count, np.int64),
        node_period=np.zeros(len(blocks.node), np.uint32),
        counts=np.zeros(1, COUNTS),
        conflict_weight=np.zeros(len(conflicts.other), np.int64),
        link_weight=np.zeros(links, np.int64),
        pressure=np.zeros(blocks.allowed.shape, np.int64),
        link_breaches=np.zeros(links, np.int64),
        usage=np.zeros(supplies.seats.shape, USAGE),
        occupant=np.zeros((*supplies.seats.shape, rooms), np.int64),
        failed_key=np.zeros(REMEMBERED, np.int64),
        failed_seats=np.zeros(REMEMBERED, np.int64),
        generator=generator,
        link_state=link_state,
        violators=np.zeros(count, np.int64),
        is_listed=np.zeros(count, np.bool_),
        correction=np.zeros(count),
        claims=np.zeros(len(supplies.demands) + 1, CLAIM),
        claim_of_room=np.zeros(rooms, np.int64),
    )
