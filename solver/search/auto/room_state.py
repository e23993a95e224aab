"""How the rooms stand in an arrangement.

A room may be overfull, and a party may lack seats, but no hard rule on rooms is ever broken.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import Ints
from solver.search.encoding.rooms import (
    COST,
    COUNT,
    INDEX,
    NEED,
    UNCHOSEN,
    FloorPlan,
    Records,
    Seating,
    parts_of,
    record,
)

NOBODY = -1

PARTY = record(
    **{name: NEED[name] for name in NEED.names or ()},
    own_cost=COST,  # that no other party has a part in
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
# One room in one period. It is barred while it is closed, or holds a party that must be alone.
CELL = record(sharing_price=COST, free=COUNT, guests=COUNT, lengths=COUNT, bars=COUNT)
LOAD = record(free=np.int64, lacking=np.int64)  # of all the rooms in one period
# The most that a node could save on rooms by leaving, if nobody lacks a seat.
GUEST = record(stake=COST, size=np.int64, first_party=INDEX, end_party=INDEX)
DESK = record(
    split_price=COST,
    building_price=COST,
    dearest_sharing=COST,
    seat_weight=COST,
    logged=np.int64,
    refused=np.int64,  # a node that would have moved in this sweep, but for the rooms
    may_split=np.bool_,
)
NOW, OLD, BEST = range(3)


class Venue(NamedTuple):
    """In records, and so in few arrays, because a call passes every field of every array."""

    parties: Records
    choices: Records
    shares: Records  # NOW, OLD and BEST
    cells: Records
    held: NDArray[np.int32]  # by period, length and room: how many parties
    loads: Records
    guests: Records  # by node
    desk: Records  # one
    journal: NDArray[np.uint32]  # the parties that the move under trial has lifted
    # The arrangement's own.
    tally: Records
    generator: NDArray[np.uint64]
    members: NDArray[np.uint32]
    member_count: Ints


def empty_venue(plan: FloorPlan, *arrangements_own: NDArray[Any]) -> Venue:
    needs, (periods, rooms) = plan.needs, plan.seats.shape
    parties, guests = np.zeros(len(needs), PARTY), np.zeros(len(plan.party_start) - 1, GUEST)
    for name in NEED.names or ():
        parties[name] = needs[name]
    guests["first_party"], guests["end_party"] = plan.party_start[:-1], plan.party_start[1:]
    guests["size"] = np.bincount(needs["node"], needs["size"], len(guests))
    prices = plan.split_price, plan.building_price, needs["sharing_price"].max()
    return Venue(
        parties,
        plan.choices,
        np.zeros((3, needs["most_rooms"].sum()), SHARE),
        np.zeros((periods, rooms), CELL),
        np.zeros((periods, needs["length"].max() + 1, rooms), np.int32),
        np.zeros(periods, LOAD),
        guests,
        np.array([(*prices, 0, 0, NOBODY, plan.may_split)], DESK),
        np.zeros(len(needs), np.uint32),
        *arrangements_own,
    )


def clear_venue(venue: Venue, plan: FloorPlan) -> None:
    for table in (venue.cells, venue.held, venue.loads["lacking"], venue.guests["stake"]):
        table.fill(0)
    venue.cells["free"], venue.cells["bars"] = plan.seats, plan.seats == 0
    venue.loads["free"] = plan.seats.sum(axis=1)
    venue.parties["is_seated"], venue.parties["rooms"] = False, UNCHOSEN


def read_seating(venue: Venue, row: int) -> Seating:
    counts = _counts(venue, row)
    shares = venue.shares[row, _places(venue, counts)]
    return tuple(np.concatenate((counts, shares["choice"], shares["students"])).tolist())


def write_seating(venue: Venue, row: int, seating: Seating) -> None:
    if seating:
        counts, choices, students = parts_of(seating, len(venue.parties))
        _counts(venue, row)[:], places = counts, _places(venue, counts)
        venue.shares["choice"][row, places] = choices
        venue.shares["students"][row, places] = students


def _counts(venue: Venue, row: int) -> NDArray[Any]:
    return venue.parties["best_rooms" if row == BEST else "rooms"]


def _places(venue: Venue, counts: NDArray[Any]) -> Any:
    counts = np.maximum(counts, 0).astype(np.int64)
    before = np.cumsum(counts) - counts
    return np.arange(counts.sum()) + np.repeat(venue.parties["first_share"] - before, counts)
