"""How other people's timetables name a day, and a session of it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, time
from functools import cache
from typing import NamedTuple

from solver.errors import InputError
from solver.model.calendar import WEEKDAYS, Period
from solver.read.cells.sessions import PARTS
from solver.read.cells.values import (
    DATE_BEFORE_TIME,
    MIDNIGHT,
    date_readings,
    time_and_minutes,
    weekday_called,
)
from solver.read.cells.vocabulary import folded, topics_of
from solver.read.cells.when import moment_in

NUMERALS = ("1 i first 1st", "2 ii second 2nd", "3 iii third 3rd", "4 iv fourth 4th")
NUMBERS = {str(number): number for number in range(1, 13)} | {
    word: number for number, words in enumerate(NUMERALS, start=1) for word in words.split()
}
WORD = re.compile(r"[^\W\d_]+|\d+(?:st|nd|rd|th)?")
NUMBERED = re.compile(r"^[^\W\d]+[ -]?\d\d?\b(?![:.]\d| ?[ap]\.?m\b)|^\d(?:st|nd|rd|th)\b")
CLOCK = re.compile(r"(?<!\w)\d{1,4}(?:[:.h]\d\d(?::00)?)?(?: ?(?:[ap]\.?m\b\.?|noon|hrs|uhr|h))?")
LONGEST_LABEL = 60


class Session(NamedTuple):
    """One of a start, a part of the day and a number, which are ever less exact."""

    start: time | None = None
    part: str = ""
    number: int = 0

    @property
    def exactness(self) -> int:
        return 2 if self.start else 1 if self.part else 0


class Labels:
    """It remembers its answers, as a timetable says the same few things on many rows."""

    def __init__(self, periods: Sequence[Period]) -> None:
        self._periods = periods
        self._starts = {period.start.time() for period in periods if period.start}
        self.date, self.is_date = cache(self._date), cache(self._is_date)
        self.session, self.split = cache(self._session), cache(self._split)

    def is_day(self, text: str) -> bool:
        return self.is_date(text) or weekday_called(text) is not None

    def _date(self, text: str) -> date | None:
        """Raises `InputError` if the periods do not show whether the day or the month is first."""
        moment = moment_in(f"{_weekday_first(text)} 12:00", self._periods)
        return moment.date() if moment else None

    def _is_date(self, text: str) -> bool:
        if len(text) > LONGEST_LABEL or not re.search(r"\d[-/., ]|[-/., ]\d", text):
            return False
        try:
            return any(date_readings(_weekday_first(text))) or self.date(text) is not None
        except InputError:
            return True

    def _split(self, text: str) -> tuple[str, str]:
        """The day and the session of a cell that has both, such as `10/05/2027 FN`."""
        words = text.split() if len(text) <= LONGEST_LABEL and not self.is_date(text) else []
        for cut in reversed(range(1, len(words))):
            day, rest = " ".join(words[:cut]), " ".join(words[cut:])
            if self.is_date(day) and self.session(rest):
                return day, rest
        return text, ""

    def _session(self, text: str) -> Session | None:
        if len(text) > LONGEST_LABEL:
            return None
        plain = folded(DATE_BEFORE_TIME.sub("", text))
        numbered = NUMBERED.match(plain)
        is_numbered = numbered and (plain[0].isdigit() or "period" in topics_of(numbered[0]))
        if timed := self._timed(NUMBERED.sub("", plain) if is_numbered else plain):
            return timed
        words = [word for word in WORD.findall(plain) if "period" not in topics_of(word)]
        if part := PARTS.get("".join(words)):
            return Session(part=part)
        if len(words) == 2 and words[0] in NUMBERS and words[1] in PARTS and is_numbered:
            return Session(part=PARTS[words[1]])
        return (
            Session(number=NUMBERS[words[0]]) if len(words) == 1 and words[0] in NUMBERS else None
        )

    def _timed(self, text: str) -> Session | None:
        clocks = CLOCK.findall(text)
        if not 1 <= len(clocks) <= 2 or re.search(r"\d", CLOCK.sub("", text)):
            return None
        with suppress(InputError):
            return Session(time_and_minutes("-".join(clocks))[0])
        # The periods show what 2:00, 0900 and 9-12 mean.
        loose = re.fullmatch(r"(\d\d?)[:.h]?(\d\d)?(?::00)?", clocks[0])
        if not loose or (clocks[0].isdigit() and not (clocks[1:] or len(clocks[0]) == 4)):
            return None
        hour, minute = int(loose[1]), int(loose[2] or 0)
        starts = [
            start
            for start in self._starts
            if start.minute == minute and start.hour - hour in (0, 12)
        ]
        return Session(starts[0]) if len(starts) == 1 else None


def _weekday_first(text: str) -> str:
    """And in English, which is how `date_readings` checks it."""
    words = re.split(r"[\s,()]+", MIDNIGHT.sub("", text).strip("() "))
    for place in (0, -1):
        if words[1:] and (weekday := weekday_called(words[place])) is not None:
            del words[place]
            return " ".join((WEEKDAYS[weekday], *words))
    return " ".join(words)
