"""The breaches of limits among sittings in arrays. It is written apart from their definitions."""

from functools import cached_property

import numpy as np

from solver.editing.agendas import ExamTimes, Flags, Ints, SittingArrays
from solver.rules.extra_time import RunningOn
from solver.rules.forms import ExamsInWindow, HoursPerDay, LeastRest, Spacing
from solver.rules.hardships import BackToBack, EveningThenMorning, TwoInADay

NEVER = 2**62
KEY_SHIFT = 2**40


def crowded_runs(times: ExamTimes, sittings: SittingArrays, limit: ExamsInWindow) -> Ints:
    """By variant and list."""
    first, last, most = sittings.first, sittings.last, limit.most
    if limit.unit == "periods":
        begins, ends, reach = last, first, limit.window - 1
    elif limit.unit == "days":
        begins, ends, reach = times.day[last], times.day[first], limit.window - 1
    else:
        begins, ends, reach = times.begin[last], sittings.end, 60 * limit.window
        if (spans := first < last).any():
            ends = np.where(spans, np.minimum(ends, times.period_end[first]), ends)
    keys = np.sort(np.where(sittings.counts, begins * KEY_SHIFT + ends, NEVER), axis=-1)
    ends, runs = keys % KEY_SHIFT, max(0, keys.shape[-1] - most)
    latest = np.maximum.reduce([ends[..., place : place + runs] for place in range(most + 1)])
    lengths = latest - keys[..., :-most] // KEY_SHIFT
    return np.asarray(((keys[..., most:] < NEVER) & (lengths <= reach)).sum(axis=-1))


def overloaded_days(times: ExamTimes, sittings: SittingArrays, limit: HoursPerDay) -> Ints:
    """By variant and list."""
    minutes = (sittings.writing + sittings.extra_minutes()) * sittings.counts
    days, overloaded = times.day[sittings.first], np.zeros(minutes.shape[:2], np.int64)
    for place in range(minutes.shape[2]):
        # A day is counted at the exam that takes it over the limit.
        is_that_day = days[..., :place] == days[..., place, None]
        before = (minutes[..., :place] * is_that_day).sum(axis=-1)
        overloaded += (before <= limit.minutes) & (before + minutes[..., place] > limit.minutes)
    return overloaded


class SittingPairs:
    """All goes by variant, list and pair."""

    def __init__(self, times: ExamTimes, sittings: SittingArrays) -> None:
        self._times, self._sittings = times, sittings
        one, other = self._of_both(sittings.first)
        self._is_in_order, self._later = one <= other, np.maximum(one, other)
        self._both_count = np.logical_and(*self._of_both(sittings.counts))

    def breaking(self, spacing: Spacing) -> Flags:
        times, sittings, later = self._times, self._sittings, self._later
        match spacing:
            case BackToBack():
                broken = self._touch & times.follows_at_once[later]
            case EveningThenMorning():
                broken = self._touch & times.follows_overnight[later]
            case TwoInADay():
                broken = np.equal(*self._of_both(times.day[sittings.first]))
            case LeastRest():
                broken = times.begin[later] < self._own_end() + spacing.minutes
            case RunningOn():
                last = self._of_earlier(sittings.last)
                fits = self._of_earlier(sittings.end) <= times.period_end[last]
                broken = fits & (last < later) & (times.begin[later] < self._own_end())
            case _:
                raise NotImplementedError(f"Previews do not know {type(spacing).__name__}.")
        return np.asarray(broken & self._both_count)

    @cached_property
    def _touch(self) -> Flags:
        return np.asarray(np.minimum(*self._of_both(self._sittings.last)) + 1 == self._later)

    def _own_end(self) -> Ints:
        return self._of_earlier(self._sittings.end + self._sittings.extra_minutes())

    def _of_both(self, by_place: Ints | Flags) -> tuple[Ints, Ints]:
        one, other = self._sittings.pairs
        return np.asarray(by_place[..., one]), np.asarray(by_place[..., other])

    def _of_earlier(self, by_place: Ints) -> Ints:
        return np.where(self._is_in_order, *self._of_both(by_place))
