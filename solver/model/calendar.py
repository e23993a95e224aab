"""The periods in which exams can sit."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import count, groupby, islice
from zoneinfo import ZoneInfo

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
NOON = 12


@dataclass(frozen=True)
class Period:
    """One sitting. What the input does not say is None; no `seats` means no limit."""

    day: int | None = None  # calendar days since a Monday
    morning: bool | None = None
    start: datetime | None = None  # local time
    minutes: int | None = None
    seats: int | None = None
    penalty: int = 0

    @property
    def weekday(self) -> int | None:
        return None if self.day is None else self.day % 7

    @property
    def end(self) -> datetime | None:
        if self.start is None or self.minutes is None:
            return None
        return self.start + timedelta(minutes=self.minutes)


class Clock:
    """The local time of a zone, or of the host. Its minutes are real ones, in summer time too."""

    def __init__(self, zone: str) -> None:
        self._zone = ZoneInfo(zone) if zone else None

    def minutes_between(self, earlier: datetime, later: datetime) -> int:
        try:
            passed = self._in_utc(later) - self._in_utc(earlier)
        except (OverflowError, ValueError):  # at the very ends of the calendar
            passed = later - earlier
        return passed // timedelta(minutes=1)

    def after(self, moment: datetime, minutes: int) -> datetime:
        """What it shows so many minutes later."""
        try:
            later = self._in_utc(moment) + timedelta(minutes=minutes)
            return later.astimezone(self._zone).replace(tzinfo=None)
        except (OverflowError, ValueError):
            return moment + timedelta(minutes=minutes)

    def _in_utc(self, moment: datetime) -> datetime:
        return moment.replace(tzinfo=self._zone).astimezone(UTC)


def dated_period(start: datetime, minutes: int, seats: int | None, penalty: int) -> Period:
    # Ordinal 1 is a Monday.
    return Period(start.toordinal() - 1, start.hour < NOON, start, minutes, seats, penalty)


def weekly_periods(periods: int, week: Sequence[int]) -> tuple[Period, ...]:
    """The first `periods` of a repeating week. The first half of a day's periods are morning."""
    endless = (
        Period(day, morning=position < max(1, week[day % 7] // 2))
        for day in count()
        for position in range(week[day % 7])
    )
    return tuple(islice(endless, periods))


def as_ranges(periods: Sequence[int]) -> str:
    """Positions as the numbers that people type, such as `1..3;7`."""
    runs = groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0])
    numbers = ([period + 1 for _, period in run] for _, run in runs)
    return ";".join(f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in numbers)


def start_label(start: datetime) -> str:
    return f"{start:%a %-d %b %H:%M}"
