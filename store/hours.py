"""Times of day in the server's time zone, as stored times, across changes of daylight saving."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from solver import InputError
from solver.errors import quoted
from solver.read.cells.values import clock_time

DEFAULT_NIGHT = (time(18), time(7))
DATE_AND_TIME = re.compile(r"2\d{3}-\d\d-\d\d[ T]\d.*")


@dataclass(frozen=True)
class Hours:
    zone: ZoneInfo = field(default_factory=lambda: ZoneInfo("UTC"))
    night: tuple[time, time] = DEFAULT_NIGHT
    # Runs with more search time than this are searched only at night.
    long_run: float | None = None

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.zone)

    def read_moment(self, text: str, what: str, after: float) -> float:
        """A date and time, or the next time after `after` that the clock shows a time of day."""
        if (of_day := clock_time(text.strip())) is not None:
            return min(moment for moment in self._daily(of_day, after) if moment > after)
        with suppress(ValueError):
            if DATE_AND_TIME.fullmatch(text.strip()):
                moment = datetime.fromisoformat(text.strip())
                return moment.replace(tzinfo=moment.tzinfo or self.zone).timestamp()
        raise InputError(f"{what} is {quoted(text)}. Give a time, as 18:00 or 2027-01-11 18:00.")

    def next_night(self, moment: float) -> float:
        """`moment` itself if it is night then, or else when the next night begins."""
        opens, closes = self.night
        of_day = self.local(moment).time()
        is_night = opens <= of_day < closes if opens < closes else not closes <= of_day < opens
        return moment if is_night else min(at for at in self._daily(opens, moment) if at >= moment)

    def _daily(self, of_day: time, around: float) -> Iterator[float]:
        """A time that occurs twice is given twice; one that is skipped comes an hour later."""
        for days in range(3):
            first = datetime.combine(self.local(around).date() + timedelta(days), of_day, self.zone)
            yield first.timestamp()
            yield max(first.timestamp(), first.replace(fold=1).timestamp())


def read_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (LookupError, OSError, ValueError):
        raise ValueError("Name a time zone, such as Europe/London.") from None


def read_night(text: str) -> tuple[time, time]:
    opens, _, closes = text.replace("..", "-").partition("-")
    start, end = clock_time(opens.strip()), clock_time(closes.strip())
    if start is None or end is None or start == end:
        raise ValueError("Give two different times, such as 18:00-07:00.")
    return start, end
