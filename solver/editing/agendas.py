"""Students' sittings in arrays, for several variants of a timetable at once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import Problem
from solver.model.rules import Unit

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
NEVER = 2**62
KEY_SHIFT = 2**40
# Periods × students × pairs of their exams can be billions, so no array gets more cells than this.
MOST_CELLS = 2**17


class ExamTimes:
    """When an exam would end, by the period that it begins in. Times are in minutes."""

    def __init__(self, problem: Problem) -> None:
        periods, shapes = problem.periods, dict[tuple[int, int | None], int]()
        dawn = min((period.start for period in periods if period.start), default=None)
        self.begin = np.array([period.minutes_since(dawn) if dawn else 0 for period in periods])
        self.day = np.array([period.day or 0 for period in periods])
        keys = zip(problem.spans, (exam.minutes for exam in problem.exams), strict=True)
        examples = [shapes.setdefault(key, exam) for exam, key in enumerate(keys)]
        exams, self.shape = np.unique(examples, return_inverse=True)
        starts = range(len(periods))
        lengths = [[problem.minutes_of(exam, start) or 0 for start in starts] for exam in exams]
        self.end = self.begin + np.array(lengths)
        lasts = np.array(problem.spans)[exams, None] + np.array(starts) - 1
        self.last = np.minimum(lasts, len(periods) - 1)


class SittingArrays(NamedTuple):
    """Lists of one length. From `first` to `counts`, they go by variant, list and place in it."""

    who: list[Sequence[int]]
    students: Ints
    exams: Ints
    first: Ints
    last: Ints
    end: Ints
    counts: Flags  # not for a further code of one sitting
    pairs: tuple[Ints, Ints]  # of places

    def in_parts(self) -> Iterator["SittingArrays"]:
        """The same sittings, each time with as many of the pairs as fit in an array."""
        (one, other), (variants, lists, _) = self.pairs, self.first.shape
        for part in _slices(len(one), variants * lists):
            yield self._replace(pairs=(one[part], other[part]))

    def overlaps(self) -> Ints:
        """By variant, list and pair: the periods in which both are sat."""
        one, other = self.pairs
        shared = np.minimum(self.last[..., one], self.last[..., other]) + 1
        shared -= np.maximum(self.first[..., one], self.first[..., other])
        return np.asarray(np.maximum(shared, 0) * (self.counts[..., one] & self.counts[..., other]))

    def pair_costs(self, sums: Ints) -> Ints:
        """Likewise. `sums[a, b]` is the total of a table's rows before a and columns before b."""
        one, other = self.pairs
        top, bottom = self.first[..., one], self.last[..., one] + 1
        left, right = self.first[..., other], self.last[..., other] + 1
        costs = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
        return np.asarray(costs * (self.counts[..., one] & self.counts[..., other]))

    def crowded_runs(self, times: ExamTimes, most: int, window: int, unit: Unit) -> Ints:
        """By variant and list."""
        second = self.last if unit == "periods" else self.end
        keys = np.sort(np.where(self.counts, self.first * KEY_SHIFT + second, NEVER), axis=-1)
        is_run = keys[..., most:] < NEVER
        begins, _ = np.divmod(keys[..., :-most] * is_run, KEY_SHIFT)
        last_begins, ends = np.divmod(keys[..., most:] * is_run, KEY_SHIFT)
        if unit == "periods":
            is_run &= ends - begins < window
        elif unit == "days":
            is_run &= times.day[last_begins] - times.day[begins] < window
        else:
            is_run &= ends - times.begin[begins] <= 60 * window
        return np.asarray(is_run.sum(axis=-1))


class Agendas:
    def __init__(
        self, problem: Problem, times: ExamTimes, lists: Mapping[tuple[int, ...], Sequence[int]]
    ) -> None:
        """`lists` of exams, each with its students."""
        self._times, self._leaders, by_length = times, np.array(problem.leaders), defaultdict(list)
        for exams in lists:
            by_length[len(exams)].append(exams)
        self._groups = [
            (np.array(its), who := [lists[each] for each in its], np.array([*map(len, who)]))
            for length, its in by_length.items()
            if length
        ]

    def sittings(self, periods: Ints, movers: Flags | None = None) -> Iterator[SittingArrays]:
        """With `movers`, only their students: a variant for each period, and last as things are."""
        variants = 1 if movers is None else len(self._times.day) + 1
        for exams, who, students in self._groups:
            if movers is not None:
                rows = np.flatnonzero(movers[exams].any(axis=1))
                exams, who, students = exams[rows], [who[row] for row in rows], students[rows]
            length = exams.shape[1]
            for part in _slices(len(exams), variants * max(length, comb(length, 2))):
                first = self._starts(exams[part], periods, movers)
                yield self._arrays(who[part], students[part], exams[part], first)

    def _starts(self, exams: Ints, periods: Ints, movers: Flags | None) -> Ints:
        now = periods[exams][None]
        if movers is None:
            return now
        starts = np.arange(len(self._times.day))[:, None, None]
        return np.concatenate((np.where(movers[exams], starts, now), now))

    def _arrays(
        self, who: list[Sequence[int]], students: Ints, exams: Ints, first: Ints
    ) -> SittingArrays:
        times, pairs = self._times, _pairs(exams.shape[1])
        at, counts = (times.shape[exams], first), np.ones(first.shape, bool)
        sittings = SittingArrays(
            who, students, exams, first, times.last[at], times.end[at], counts, pairs
        )
        self._join(sittings)
        return sittings

    def _join(self, sittings: SittingArrays) -> None:
        """Codes that sit together are one sitting, which lasts as long as the longest."""
        leaders, (ones, others) = self._leaders[sittings.exams], sittings.pairs
        for pair in np.flatnonzero((leaders[:, ones] == leaders[:, others]).any(axis=0)):
            one, other = ones[pair], others[pair]
            is_same = (leaders[:, one] == leaders[:, other]) & sittings.counts[..., one]
            is_same &= sittings.first[..., one] == sittings.first[..., other]
            for moments in (sittings.last, sittings.end):
                moments[..., one] = np.maximum(moments[..., one], moments[..., other] * is_same)
            sittings.counts[..., other] &= ~is_same


def _slices(count: int, cells_each: int) -> Iterator[slice]:
    step = max(1, MOST_CELLS // cells_each)
    return (slice(start, start + step) for start in range(0, count, step))


@lru_cache(32)
def _pairs(length: int) -> tuple[Ints, Ints]:
    one, other = np.triu_indices(length, 1)
    return one, other
