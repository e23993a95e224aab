"""A heat bath on the conflicts alone, for those that are too tight for the breakout search.

Periods that all of a block's common conflicts treat alike are one *colour* for it. Under a
limit of one exam a day, most blocks' colours are the days.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.search.auto.breakout.blocks import Blocks
from solver.search.auto.breakout.conflicts import (
    Conflicts,
    alike,
    numbered,
    reach_of,
    sets_by_owner,
)
from solver.search.encoding.graph import Floats, Ints
from solver.search.encoding.rooms import Records, record

FIRST_WEIGHT = 16
# A colour that is so much better or worse than a block's own is as good as certain, or impossible.
WIDEST_GAP = 32 * FIRST_WEIGHT
FORBIDDEN = -1
COUNTS = record(broken_weight=np.int64, sweeps=np.int64)


class HeatBath(NamedTuple):
    # As in `Conflicts`, but by colours.
    start: Ints
    other: Ints
    table: Ints
    tables: NDArray[np.bool_]
    reach: Ints
    sole_rival: Ints  # by table and colour: the one colour in conflict with it, or -1
    is_rare: NDArray[np.bool_]  # by conflict
    colour_of: Ints  # by block and period, or FORBIDDEN
    colours: Ints  # by block: how many it has
    colour: Ints
    weight: Ints  # by conflict
    gained: Ints  # the part of its weight that was learnt
    pressure: NDArray[np.int32]  # by block and colour
    counts: Records  # one record
    generator: NDArray[np.uint64]
    odds: Floats  # by the gap in pressure, plus WIDEST_GAP
    summed_odds: Floats  # scratch space


def build_heat_bath(
    blocks: Blocks, common: Conflicts, rare: Conflicts, generator: NDArray[np.uint64]
) -> HeatBath:
    count, colour_of = len(blocks.allowed), _colours_of_periods(blocks, common)
    owner = np.concatenate((_owners(common), _owners(rare)))
    order = np.argsort(owner, kind="stable")
    owner, other = owner[order], np.concatenate((common.other, rare.other))[order]
    table = np.concatenate((common.table, rare.table + len(common.tables)))[order]
    by_periods, most = np.concatenate((common.tables, rare.tables)), int(colour_of.max()) + 1
    pattern = numbered(colour_of)
    patterns = colour_of[np.unique(pattern, return_index=True)[1]]
    has_period = (patterns[:, None, :] == np.arange(most)[:, None]).astype(np.float32)
    kinds = list(alike(np.column_stack((table, pattern[owner], pattern[other]))))
    tables = np.zeros((len(kinds), most, most), bool)
    for number, ((old, ours, theirs), edges) in enumerate(kinds):
        # Two colours are in conflict only if all their periods are.
        broken, kept = (
            has_period[ours] @ each @ has_period[theirs].T
            for each in (by_periods[old], ~by_periods[old])
        )
        tables[number], table[edges] = (broken > 0) & (kept == 0), number
    return HeatBath(
        common.start + rare.start,
        other,
        table,
        tables,
        reach_of(tables),
        sole_rival=np.where(tables.sum(axis=2) == 1, tables.argmax(axis=2), -1),
        is_rare=order >= len(common.other),
        colour_of=colour_of,
        colours=colour_of.max(axis=1) + 1,
        colour=np.zeros(count, np.int64),
        weight=np.zeros(len(table), np.int64),
        gained=np.zeros(len(table), np.int64),
        pressure=np.zeros((count, most), np.int32),
        counts=np.zeros(1, COUNTS),
        generator=generator,
        odds=np.zeros(2 * WIDEST_GAP + 1),
        summed_odds=np.zeros(most),
    )


def _owners(conflicts: Conflicts) -> Ints:
    return np.repeat(np.arange(len(conflicts.start) - 1), np.diff(conflicts.start))


def _colours_of_periods(blocks: Blocks, conflicts: Conflicts) -> Ints:
    count, periods = blocks.allowed.shape
    set_of_block, sets = sets_by_owner(_owners(conflicts), conflicts.table, count)
    rows = np.array([numbered(table) for table in conflicts.tables], np.int64).reshape(-1, periods)
    colour_of = np.full((count, periods), FORBIDDEN)
    for (number, *allowed), chosen in alike(np.column_stack((set_of_block, blocks.allowed))):
        its = np.flatnonzero(allowed)
        colour_of[chosen[:, None], its] = numbered(rows[list(sets[number])][:, its].T)
    return colour_of


def set_weights(bath: HeatBath, temperature: float, rare_weight: int) -> None:
    """The temperature is in common conflicts. The kernel must then count the pressure anew."""
    bath.weight[:] = np.where(bath.is_rare, rare_weight, FIRST_WEIGHT) + bath.gained
    bath.pressure[:] = 0
    # Rounded, so that hosts whose exponentials differ in the last bit search alike.
    ratio = np.exp(-1 / (temperature * FIRST_WEIGHT)).round(6)
    bath.odds[:] = np.cumprod(np.full(len(bath.odds), ratio))


def colour_like(bath: HeatBath, periods: Ints) -> None:
    """A block in a period that the bath forbids it takes its first colour."""
    bath.colour[:] = np.maximum(0, bath.colour_of[np.arange(len(periods)), periods])


def periods_of(bath: HeatBath) -> Ints:
    """By block. Those of one colour take its periods in turn."""
    is_of_colour = bath.colour_of == bath.colour[:, None]
    place = np.arange(len(bath.colour)) % is_of_colour.sum(axis=1)
    return np.asarray((is_of_colour.cumsum(axis=1) > place[:, None]).argmax(axis=1))
