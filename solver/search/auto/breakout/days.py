"""Days, as the commonest hard rule sees them: the sets of periods that it treats alike.

Under clashes alone, each period is a day of its own.
"""

from typing import NamedTuple

import numpy as np

from solver.search.auto.breakout.blocks import Blocks
from solver.search.auto.breakout.conflicts import Relation, numbered
from solver.search.encoding.graph import Ints


class Days(NamedTuple):
    of_period: Ints
    place: Ints  # by period: how many of its day's come before it
    period: Ints  # by day and place
    length: Ints


def build_days(relations: list[Relation], periods: int) -> Days:
    most = max((len(each.first) for each in relations), default=0)
    divisions = (numbered(each.table) for each in relations if 2 * len(each.first) > most)
    of_period = min(divisions, key=np.max, default=np.arange(periods))
    place = np.tril(of_period[:, None] == of_period, -1).sum(axis=1)
    period = np.zeros((of_period.max() + 1, place.max() + 1), np.int64)
    period[of_period, place] = np.arange(periods)
    return Days(of_period, place, period, np.bincount(of_period))


def within_a_day(blocks: Blocks, days: Days) -> Blocks:
    """A block that can lie within one day is allowed nowhere else."""
    periods = np.arange(len(days.of_period))
    length = np.maximum.reduceat(blocks.offset[blocks.node], blocks.node_start[:-1])
    last_day = days.of_period[np.minimum(periods + length[:, None], periods[-1])]
    allowed = blocks.allowed & (last_day == days.of_period)
    return blocks._replace(allowed=np.where(allowed.any(axis=1)[:, None], allowed, blocks.allowed))
