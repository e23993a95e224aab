"""Which of a day's periods a word such as "Morning" or "Session 2" means."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, time

from solver.model.calendar import NOON, Period
from solver.read.cells.sessions import AFTER_NOON, AFTERNOON, EVENING, MORNING
from solver.read.timetables.labels import Session

EVENING_FROM = time(17)


class Sessions:
    """A word's meaning depends on the others that the timetable `uses`."""

    def __init__(self, periods: Sequence[Period], uses: Iterable[Session]) -> None:
        self.days: defaultdict[date, list[time]] = defaultdict(list)
        for start in (period.start for period in periods if period.start):
            self.days[start.date()].append(start.time())
        self.most_in_a_day = max(map(len, self.days.values()), default=0)
        self._usual = sorted({start for starts in self.days.values() for start in starts})
        used = set(uses)
        self._parts = {session.part for session in used}
        self._highest = max((session.number for session in used), default=0)

    def starts(self, day: date, session: Session) -> list[time] | None:
        """Those that it could mean, or None if there is no telling."""
        starts = self.days.get(day, [])
        if not starts:
            return []
        if session.number:
            return self._numbered(starts, session.number)
        half = [start for start in starts if (start.hour < NOON) == (session.part == MORNING)]
        return half if session.part in (MORNING, AFTER_NOON) else self._late(half, session.part)

    def _numbered(self, starts: list[time], number: int) -> list[time] | None:
        if self._highest != self.most_in_a_day:
            return None
        if len(starts) == self.most_in_a_day:
            return [starts[number - 1]]
        if len(self._usual) == self.most_in_a_day:
            return [start for start in starts if start == self._usual[number - 1]]
        return None

    def _late(self, starts: list[time], part: str) -> list[time] | None:
        """Many offices call any session after noon the evening, whatever its hour."""
        usual = [start for start in self._usual if start.hour >= NOON]
        is_evening = part == EVENING
        by_clock = [start for start in starts if (start >= EVENING_FROM) == is_evening]
        if not starts or (EVENING not in self._parts and len(starts) == 1):
            return starts
        if usual[0] < EVENING_FROM <= usual[-1]:
            return by_clock
        if not (EVENING in self._parts and self._parts & {AFTERNOON, AFTER_NOON}):
            return starts
        if len(usual) == 1:
            return by_clock
        pair = usual if len(usual) == 2 else starts
        return [start for start in starts if start == pair[is_evening]] if len(pair) == 2 else None
