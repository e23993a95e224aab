"""Finding an earlier calendar's periods in a newer one."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from solver.errors import InputError
from solver.formats.when import read_when, when_items
from solver.model.calendar import Period
from solver.model.origin import GONE
from solver.model.rule_text import as_ranges

# A session that starts so much earlier or later is still the same session.
MOST_SHIFT = timedelta(minutes=90)
PERIOD_NUMBERS = re.compile(r"\d+(\.0)?( ?(\.\.|…) ?\d+)?")


def periods_at(starts: Sequence[datetime], periods: Sequence[Period]) -> list[int]:
    """For each start the nearest period, or `GONE`. No period is given to two."""
    near = sorted(
        (abs(period.start - start), old, new)
        for old, start in enumerate(starts)
        for new, period in enumerate(periods)
        if period.start and abs(period.start - start) <= MOST_SHIFT
    )
    found = [GONE] * len(starts)
    for _, old, new in near:
        if found[old] == GONE and new not in found:
            found[old] = new
    return found


class CalendarChange:
    """Periods go by their starts if both calendars have them, and else by their numbers."""

    def __init__(self, old: Sequence[Period], new: Sequence[Period]) -> None:
        self._old, self._new = old, new
        self.positions = [n if n < len(new) else GONE for n in range(len(old))]
        if (starts := [period.start for period in old if period.start]) and new[0].start:
            self.positions = periods_at(starts, new)

    def when(self, text: str) -> str:
        """A *when* for the same periods. It is empty if they are all gone."""
        items = when_items(text)
        carried = list(map(self._item, items))
        return text if carried == items else ";".join(filter(None, carried))

    def _item(self, text: str) -> str:
        before = read_when(text, self._old)
        after = tuple(sorted({self.positions[period] for period in before} - {GONE}))
        with suppress(InputError):
            now = read_when(text, self._new)
            # "Fri" takes in a new period on a Friday.
            is_wider = now and {*now} >= {*after} and not PERIOD_NUMBERS.fullmatch(text)
            if is_wider or (now == after and (now or not before)):
                return text
        return as_ranges(after)
