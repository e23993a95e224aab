"""Supplies: a period's own seats, and those of each set of rooms that some exams are held to.

They are a relaxation. Groups that may share rooms count only by the sum of their students.
"""

from collections import Counter
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.breakout.blocks import Blocks, starts_by_block
from solver.search.encoding.graph import SEATS, Graph, Ints
from solver.search.encoding.rooms import Records, RoomTables, record

MOST_SETS_OF_ROOMS = 12
# A packing is known by the sum of its groups' keys, which must fit in 63 bits.
KEY_BITS, KEY_BITS_OF_A_STUDENT = 46, 38
SHARES = -1

# One period's seats that a node or a seating group takes.
DEMAND = record(
    block=np.int64,
    offset=np.int64,
    supply=np.int64,
    students=np.int64,
    seats=np.int64,  # with those that it must leave empty
    key=np.int64,  # the same for groups that pack alike; 0 if the supply needs no packing
    group=np.int64,  # if it must be alone, or else SHARES
    room_set=np.int64,
    most_rooms=np.int64,
)


class Supplies(NamedTuple):
    start: Ints  # block b's demands are start[b]:start[b + 1]
    demands: Records
    seats: Ints  # by period and supply
    first_key: Ints  # the same; equal where the same rooms are open, and 0 for no packing
    usual_demand: NDArray[np.float64]  # by supply
    room_seats: Ints  # by period and room
    room_sets: NDArray[np.bool_]  # by set and room; a supply's own has its number


def build_supplies(graph: Graph, room_tables: RoomTables | None, blocks: Blocks) -> Supplies:
    periods = len(graph.seats)
    room_seats, room_sets = np.zeros((periods, 0), np.int64), np.zeros((0, 0), bool)
    rows: list[tuple[int, ...]] = []
    seats: list[Ints] = []
    if graph.is_hard[SEATS] and room_tables:
        room_seats = room_tables.seats[:periods].astype(np.int64)
        room_sets, set_of_group = _room_sets(room_tables)
        for supply, rooms in enumerate(room_sets[:MOST_SETS_OF_ROOMS]):
            seats.append(room_seats @ rooms)
            rows += _demands_on_rooms(room_tables, room_sets, set_of_group, supply)
    if graph.is_hard[SEATS] and graph.seats.min() < graph.size.sum():
        sizes = enumerate(graph.size.tolist())
        rows += [(node, 0, len(seats), size, size, 0, SHARES, 0, 0) for node, size in sizes]
        seats.append(graph.seats)
    demands = np.array(rows, DEMAND)
    demands["offset"] += blocks.offset[demands["block"]]
    demands["block"] = blocks.of_node[demands["block"]]
    demands = demands[np.argsort(demands["block"], kind="stable")]
    first_key = np.zeros((periods, len(seats)), np.int64)
    for supply in np.unique(demands["supply"][demands["key"] > 0]).tolist():
        first_key[:, supply] = [_key(supply, each.tolist()) for each in room_seats]
    totals, counts = (
        np.bincount(demands["supply"], each, len(seats)) for each in (demands["seats"], None)
    )
    return Supplies(
        starts_by_block(demands["block"], blocks),
        demands,
        np.array(seats, np.int64).reshape(-1, periods).T.copy(),
        first_key,
        np.maximum(1.0, totals / np.maximum(1, counts)),
        room_seats,
        room_sets,
    )


def _room_sets(room_tables: RoomTables) -> tuple[NDArray[np.bool_], list[int]]:
    """Those that seating groups may use, with the most students first; and each group's."""
    needs, rooms = room_tables.needs, room_tables.choices["room"]
    lists = needs[["first_choice", "end_choice"]].tolist()
    as_sets = {(first, end): frozenset(rooms[first:end].tolist()) for first, end in set(lists)}
    students = Counter[frozenset[int]]()
    for each, size in zip(lists, needs["students"].tolist(), strict=True):
        students[as_sets[each]] += size
    numbers = {each: number for number, (each, _) in enumerate(students.most_common())}
    every_room = np.arange(room_tables.seats.shape[1])
    room_sets = np.array([np.isin(every_room, list(each)) for each in numbers], bool)
    return room_sets.reshape(-1, len(every_room)), [numbers[as_sets[each]] for each in lists]


def _demands_on_rooms(
    room_tables: RoomTables, room_sets: NDArray[np.bool_], set_of_group: list[int], supply: int
) -> list[tuple[int, ...]]:
    """Of the groups that have no room outside the supply's. Their blocks are still nodes."""
    needs, room_seats = room_tables.needs, room_tables.seats.max(axis=0)
    is_within = room_sets.any(axis=1) & ~(room_sets & ~room_sets[supply]).any(axis=1)
    groups = np.flatnonzero(is_within[set_of_group])
    needs_packing = bool(needs["is_exclusive"][groups].any())
    sums = _subset_sums(room_seats[room_sets[supply]].tolist()) if needs_packing else 0
    key_of_a_student = _key(bits=KEY_BITS_OF_A_STUDENT) * needs_packing
    rows: list[tuple[int, ...]] = []
    fields = needs[["node", "students", "span", "most_rooms", "is_exclusive"]][groups].tolist()
    for group, (node, size, span, most, is_alone) in zip(groups.tolist(), fields, strict=True):
        demand = size, size, size * key_of_a_student, SHARES, supply, most
        if is_alone:
            least, room_set = max(1, size), set_of_group[group]
            larger = sums >> least
            seats = least + max(0, (larger & -larger).bit_length() - 1)
            demand = least, seats, _key(least, room_set, most), group, room_set, most
        rows += [(node, offset, supply, *demand) for offset in range(span)]
    return rows


def _subset_sums(seats: list[int]) -> int:
    """Bit n is set if some of the rooms have exactly n seats together."""
    sums = 1
    for each in seats:
        sums |= sums << each
    return sums


def _key(*facts: object, bits: int = KEY_BITS) -> int:
    return Random(repr(facts)).getrandbits(bits) | 1
