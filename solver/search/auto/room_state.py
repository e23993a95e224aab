"""How the rooms stand in an anneal.

A room may be overfull and a seating group may lack seats. Hard rules on rooms always hold, but for
`same room`, whose breaches are called strays and are tallied with those of the links.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import Ints
from solver.search.encoding.rooms import (
    COST,
    COUNT,
    GROUP_NEED,
    INDEX,
    UNCHOSEN,
    Records,
    RoomTables,
    Seating,
    parts_of,
    record,
)

NOBODY = -1
SeatingGroup = Any  # one record of `RoomState.groups`

GROUP = record(
    **{name: GROUP_NEED[name] for name in GROUP_NEED.names or ()},
    choice_row=INDEX,  # in `RoomState.choice_of_room`
    is_simple=np.bool_,  # it is plain, has one period, and is all of its node
    own_cost=COST,  # that no other seating group has a part in
    period=INDEX,  # where it sits, or else where it is to sit
    rooms=COUNT,
    unseated=COUNT,
    is_seated=np.bool_,
    # As it was before the move under trial.
    is_logged=np.bool_,
    old_period=INDEX,
    old_rooms=COUNT,
    best_rooms=COUNT,
)
SHARE = record(choice=INDEX, students=COUNT)
# One room in one period. It is barred while it is closed, or holds a group that must be alone.
# `late` counts the groups of earlier periods that still write in it.
CELL = record(
    sharing_price=COST, free=COUNT, occupants=COUNT, lengths=COUNT, bars=COUNT, late=COUNT
)
# Of all the rooms in one period. The last two depend on other periods too: its hard strays, and
# the penalised cost of all its strays and overruns.
LOAD = record(free=np.int64, lacking=np.int64, strays=np.int64, linked_cost=COST)
# `max_gain` is the most that a node could save on rooms by leaving, if nobody lacks a seat.
# A node that is one plain seating group, of one period and in one room, has that as `single_room`.
NODE_USAGE = record(
    max_gain=COST, students=np.int64, first_group=INDEX, end_group=INDEX, single_room=COUNT
)
CONTROL = record(
    split_price=COST,
    building_price=COST,
    open_price=COST,  # of a room in use for a period; after a change, arrange the timetable anew
    overrun_price=COST,
    dearest_sharing=COST,
    seat_weight=COST,
    logged=np.int64,
    refused=np.int64,  # a node that would have moved in this sweep, but for the rooms
    may_split=np.bool_,
)
NOW, OLD, BEST = range(3)


class RoomState(NamedTuple):
    """In records, and so in few arrays, because a call passes every field of every array."""

    groups: Records
    choices: Records
    choice_of_room: NDArray[np.int32]  # a row for each list of choices; NOBODY if it lacks the room
    rules: Records
    overruns: NDArray[np.uint32]
    shares: Records  # NOW, OLD and BEST
    cells: Records
    held: NDArray[np.int32]  # by period, length and room: how many seating groups
    loads: Records
    nodes: Records
    control: Records  # one record, with the prices and the length of the journal
    journal: NDArray[np.uint32]  # the seating groups that the move under trial has lifted
    # The anneal's own.
    tally: Records
    generator: NDArray[np.uint64]
    members: NDArray[np.uint32]
    member_count: Ints


def empty_room_state(room_tables: RoomTables, *of_the_anneal: NDArray[Any]) -> RoomState:
    needs, (periods, rooms) = room_tables.needs, room_tables.seats.shape
    groups, nodes = (
        np.zeros(len(needs), GROUP),
        np.zeros(len(room_tables.group_start) - 1, NODE_USAGE),
    )
    for name in GROUP_NEED.names or ():
        groups[name] = needs[name]
    nodes["first_group"], nodes["end_group"] = (
        room_tables.group_start[:-1],
        room_tables.group_start[1:],
    )
    nodes["students"] = np.bincount(needs["node"], needs["students"], len(nodes))
    is_only = np.diff(room_tables.group_start)[needs["node"]] == 1
    groups["is_simple"] = needs["is_plain"] & (needs["span"] == 1) & is_only
    nodes["single_room"] = NOBODY
    choice_of_room, groups["choice_row"] = _choices_by_room(room_tables)
    control = np.zeros(1, CONTROL)
    for name in ("split_price", "building_price", "open_price", "overrun_price", "may_split"):
        control[name] = getattr(room_tables, name)
    control["dearest_sharing"], control["refused"] = needs["sharing_price"].max(initial=0), NOBODY
    return RoomState(
        groups,
        room_tables.choices,
        choice_of_room,
        room_tables.rules,
        room_tables.overruns,
        np.zeros((3, needs["most_rooms"].sum()), SHARE),
        np.zeros((periods, rooms), CELL),
        np.zeros((periods, needs["length"].max(initial=0) + 1, rooms), np.int32),
        np.zeros(periods, LOAD),
        nodes,
        control,
        np.zeros(len(needs), np.uint32),
        *of_the_anneal,
    )


def _choices_by_room(room_tables: RoomTables) -> tuple[NDArray[np.int32], Ints]:
    """The table, and each seating group's row in it."""
    bounds = np.column_stack([room_tables.needs[name] for name in ("first_choice", "end_choice")])
    lists, rows = np.unique(bounds, axis=0, return_inverse=True)
    table = np.full((len(lists), room_tables.seats.shape[1]), NOBODY, np.int32)
    for row, (first, end) in zip(table, lists.tolist(), strict=True):
        row[room_tables.choices["room"][first:end]] = np.arange(first, end)
    return table, rows.ravel()


def clear_room_state(room_state: RoomState, room_tables: RoomTables) -> None:
    for table in (
        room_state.cells,
        room_state.held,
        room_state.loads,
        room_state.nodes["max_gain"],
    ):
        table.fill(0)
    room_state.cells["free"], room_state.cells["bars"] = room_tables.seats, room_tables.seats == 0
    room_state.loads["free"] = room_tables.seats.sum(axis=1)
    room_state.groups["is_seated"], room_state.groups["rooms"] = False, UNCHOSEN


def read_seating(room_state: RoomState, row: int) -> Seating:
    counts = _counts(room_state, row)
    shares = room_state.shares[row, _places(room_state, counts)]
    return tuple(np.concatenate((counts, shares["choice"], shares["students"])).tolist())


def write_seating(room_state: RoomState, row: int, seating: Seating) -> None:
    if seating:
        counts, choices, students = parts_of(seating, len(room_state.groups))
        _counts(room_state, row)[:], places = counts, _places(room_state, counts)
        room_state.shares["choice"][row, places] = choices
        room_state.shares["students"][row, places] = students


def _counts(room_state: RoomState, row: int) -> NDArray[Any]:
    return room_state.groups["best_rooms" if row == BEST else "rooms"]


def _places(room_state: RoomState, counts: NDArray[Any]) -> Any:
    counts = np.maximum(counts, 0).astype(np.int64)
    before = np.cumsum(counts) - counts
    return np.arange(counts.sum()) + np.repeat(room_state.groups["first_share"] - before, counts)
