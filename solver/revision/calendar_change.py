"""An earlier calendar's periods in a newer one."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from solver.errors import InputError
from solver.limits import MOST_PERIODS
from solver.model.calendar import Period, as_ranges
from solver.model.origin import GONE, periods_at
from solver.read.cells.when import read_when, when_items

PERIOD_NUMBERS = re.compile(r"\d+(\.0)?( ?(\.\.|…) ?\d+)?")


def renewed_periods(
    old: Sequence[Period], new: Sequence[Period], columns: Collection[str], *, add: bool
) -> tuple[Period, ...]:
    """Seats and penalties stay, unless `columns` has them. Only dated periods can be added to."""
    is_dated = bool(old[0].start and new[0].start)
    if add and is_dated:
        kept = (period for period in old if not any(_overlap(period, each) for each in new))
        new = sorted((*kept, *new), key=lambda period: period.start or datetime.min)
        if len(new) > MOST_PERIODS:
            raise InputError(f"There would be {len(new):,} periods. Keep at most {MOST_PERIODS}.")
    before = dict(zip(CalendarChange(old, new).positions, old, strict=True))
    limits = [period.seats for period in old if period.seats is not None]
    usual = Period(seats=max(limits) if len(limits) == len(old) else None)
    periods = []
    for position, period in enumerate(new):
        was = before.get(position, usual)
        seats = period.seats if "seats" in columns or period.seats is not None else was.seats
        penalty = period.penalty if "penalty" in columns else was.penalty
        periods.append(replace(period, seats=seats, penalty=penalty))
    return tuple(periods)


def _overlap(one: Period, other: Period) -> bool:
    pairs = (one.start, other.end), (other.start, one.end)
    return all(start and end and start < end for start, end in pairs)


class CalendarChange:
    """Periods go by their starts if both calendars have them, and else by their numbers."""

    def __init__(self, old: Sequence[Period], new: Sequence[Period]) -> None:
        self._old, self._new = old, new
        self.positions = [n if n < len(new) else GONE for n in range(len(old))]
        if (starts := [period.start for period in old if period.start]) and new[0].start:
            self.positions = periods_at(starts, new)

    def when(self, text: str, *, keep_idle: bool = False) -> str:
        """A *when* for the same periods. `keep_idle` keeps a time whose periods are all gone."""
        items = when_items(text)
        carried = [self._item(item, keep_idle) for item in items]
        return text if carried == items else ";".join(filter(None, carried))

    def _item(self, text: str, keep_idle: bool) -> str:
        before = read_when(text, self._old)
        after = tuple(sorted({self.positions[period] for period in before} - {GONE}))
        with suppress(InputError):
            now = read_when(text, self._new)
            # "Fri" takes in a new period on a Friday.
            is_wider = now and {*now} >= {*after} and not PERIOD_NUMBERS.fullmatch(text)
            if is_wider or (now == after and (now or keep_idle or not before)):
                return text
        return as_ranges(after)
