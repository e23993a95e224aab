"""Students' sittings in arrays, for several variants of a timetable at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.problem import NO_EXTRA_TIME, ExtraTime, Problem
from solver.model.sittings import People
from solver.rules.rooms import roomless_exams

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
# Periods × students × pairs of their exams can be billions, so no array gets more cells than this.
MOST_CELLS = 2**17


class ExamTimes:
    """When an exam would end, by the period that it begins in. Times are in minutes."""

    def __init__(self, problem: Problem) -> None:
        periods, shapes = problem.periods, dict[tuple[int, int | None], int]()
        offered = np.array([period.minutes or 0 for period in periods])
        self.begin = np.array(problem.start_minutes)
        self.period_end = self.begin + offered
        self.day = np.array([period.day or 0 for period in periods])
        keys = zip(problem.spans, (exam.minutes for exam in problem.exams), strict=True)
        examples = [shapes.setdefault(key, exam) for exam, key in enumerate(keys)]
        exams, self.shape = np.unique(examples, return_inverse=True)
        starts = range(len(periods))
        lengths = [[problem.minutes_of(exam, start) or 0 for start in starts] for exam in exams]
        self.end = self.begin + np.array(lengths)
        lasts = np.array(problem.spans)[exams, None] + np.array(starts) - 1
        self.last = np.minimum(lasts, len(periods) - 1)
        own = np.array([problem.exams[exam].minutes or 0 for exam in exams])[:, None]
        so_far = offered.cumsum()
        self.writing = np.where(own, own, so_far[self.last] - so_far + offered)
        self.needs_seats = ~np.isin(np.arange(len(problem.exams)), list(roomless_exams(problem)))
        # By period: how it follows the one before.
        steps = list(zip(periods[-1:] + periods, periods, strict=False))
        self.follows_at_once = np.array([before.day == after.day for before, after in steps])
        self.follows_overnight = np.array(
            [(a.day or 0) + 1 == b.day and bool(b.morning) and not a.morning for a, b in steps]
        )


class SittingArrays(NamedTuple):
    """Lists of one length. From `first` to `counts`, they go by variant, list and place in it."""

    who: list[Sequence[int]]
    students: Ints
    exams: Ints
    first: Ints
    last: Ints
    seat_free: Ints  # the period from which it takes no seat
    end: Ints
    writing: Ints  # minutes
    counts: Flags  # not for a further code of one sitting
    pairs: tuple[Ints, Ints]  # of places
    extra: ExtraTime  # that all these people have; `end` and `writing` are without it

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

    def extra_minutes(self) -> Ints:
        """By variant, list and place."""
        if self.extra == NO_EXTRA_TIME:
            return np.zeros_like(self.writing)
        lengths, which = np.unique(self.writing, return_inverse=True)
        return np.array([*map(self.extra.on, lengths.tolist())])[which].reshape(self.writing.shape)


class Agendas:
    def __init__(self, problem: Problem, times: ExamTimes, people: People) -> None:
        self._times, self._leaders, alike = times, np.array(problem.leaders), defaultdict(list)
        for agenda in people:
            alike[len(agenda.exams), agenda.extra].append(agenda)
        self._groups = []
        for (_, extra), its in alike.items():
            who, exams = [people[each] for each in its], np.array([each.exams for each in its])
            self._groups.append((exams, who, np.array([*map(len, who)]), extra))

    def sittings(self, periods: Ints, movers: Flags | None = None) -> Iterator[SittingArrays]:
        """With `movers`, only their students: a variant for each period, and last as things are."""
        variants = 1 if movers is None else len(self._times.day) + 1
        for exams, who, students, extra in self._groups:
            if movers is not None:
                rows = np.flatnonzero(movers[exams].any(axis=1))
                exams, who, students = exams[rows], [who[row] for row in rows], students[rows]
            length = exams.shape[1]
            for part in _slices(len(exams), variants * max(length, comb(length, 2))):
                first = self._starts(exams[part], periods, movers)
                yield self._arrays(who[part], students[part], exams[part], first, extra)

    def _starts(self, exams: Ints, periods: Ints, movers: Flags | None) -> Ints:
        now = periods[exams][None]
        if movers is None:
            return now
        starts = np.arange(len(self._times.day))[:, None, None]
        return np.concatenate((np.where(movers[exams], starts, now), now))

    def _arrays(
        self, who: list[Sequence[int]], students: Ints, exams: Ints, first: Ints, extra: ExtraTime
    ) -> SittingArrays:
        times, pairs = self._times, _pairs(exams.shape[1])
        at, counts = (times.shape[exams], first), np.ones(first.shape, bool)
        last, end, writing = times.last[at], times.end[at], times.writing[at]
        seat_free = np.where(times.needs_seats[exams], last + 1, first)
        sittings = SittingArrays(
            who, students, exams, first, last, seat_free, end, writing, counts, pairs, extra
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
            for moments in (sittings.last, sittings.seat_free, sittings.end, sittings.writing):
                moments[..., one] = np.maximum(moments[..., one], moments[..., other] * is_same)
            sittings.counts[..., other] &= ~is_same


def _slices(count: int, cells_each: int) -> Iterator[slice]:
    step = max(1, MOST_CELLS // cells_each)
    return (slice(start, start + step) for start in range(0, count, step))


@lru_cache(32)
def _pairs(length: int) -> tuple[Ints, Ints]:
    one, other = np.triu_indices(length, 1)
    return one, other
