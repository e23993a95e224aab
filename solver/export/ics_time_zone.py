"""A time zone as iCalendar. Outlook ignores RDATE there, and understands yearly rules."""

from calendar import monthcalendar
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple
from zoneinfo import ZoneInfo

if TYPE_CHECKING:
    from icalendar import Component

DAY, YEAR, STEP = timedelta(days=1), timedelta(days=364), timedelta(minutes=15)
WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")


class Transition(NamedTuple):
    onset: datetime  # by the clock that it ends
    before: timedelta
    after: timedelta
    name: str


@lru_cache(32)
def time_zone_bytes(key: str, first: date, last: date) -> bytes:
    """A VTIMEZONE that is right from the `first` day to the `last`."""
    from icalendar import Timezone

    zone, component = ZoneInfo(key), Timezone(tzid=key)
    until = datetime.combine(last, time(), UTC) + 3 * DAY
    since = datetime.combine(first, time(), UTC) - 2 * DAY
    transitions = list(_transitions(zone, min(since, until - YEAR), until))
    is_yearly = len(transitions) == 2 and transitions[0].before == transitions[1].after
    if not is_yearly or until - since > YEAR - 7 * DAY:
        offset, name = _offset(zone, since), since.astimezone(zone).tzname() or key
        opening = Transition(datetime(first.year - 1, 1, 1), offset, offset, name)
        transitions, is_yearly = [opening, *_transitions(zone, since, until)], False
    for transition in transitions:
        component.add_component(_observance(transition, is_yearly))
    return bytes(component.to_ical())


def _transitions(zone: ZoneInfo, since: datetime, until: datetime) -> Iterator[Transition]:
    days = (since + n * DAY for n in range((until - since).days + 1))
    for moment, next_day in pairwise(days):
        before, after = _offset(zone, moment), _offset(zone, next_day)
        if before != after:
            while _offset(zone, moment) == before:
                moment += STEP
            name = moment.astimezone(zone).tzname() or zone.key
            yield Transition((moment + before).replace(tzinfo=None), before, after, name)


def _offset(zone: ZoneInfo, moment: datetime) -> timedelta:
    return moment.astimezone(zone).utcoffset() or timedelta()


def _observance(transition: Transition, is_yearly: bool) -> "Component":
    from icalendar import TimezoneDaylight, TimezoneStandard

    onset, before, after, name = transition
    observance = TimezoneDaylight() if after > before else TimezoneStandard()
    if is_yearly:
        days = _days_like(onset, onset.year)
        nth = -1 if onset.day == days[-1] else days.index(onset.day) + 1
        weekday = f"{nth}{WEEKDAYS[onset.weekday()]}"
        observance.add("rrule", {"freq": "yearly", "bymonth": onset.month, "byday": weekday})
        # From a year earlier, so that some rule is in force on the first day.
        day = _days_like(onset, onset.year - 1)[nth - 1 if nth > 0 else nth]
        onset = onset.replace(year=onset.year - 1, day=day)
    fields = {"dtstart": onset, "tzoffsetfrom": before, "tzoffsetto": after, "tzname": name}
    for field, content in fields.items():
        observance.add(field, content)
    return observance


def _days_like(onset: datetime, year: int) -> list[int]:
    """Those of its month that have its weekday."""
    return [day for week in monthcalendar(year, onset.month) if (day := week[onset.weekday()])]
