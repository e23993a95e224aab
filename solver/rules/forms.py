"""The three forms that a limit on one student's sittings can take."""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby

from solver.model.problem import Problem
from solver.model.rules import Unit
from solver.model.sittings import Sitting

Breaches = Iterator[Sequence[Sitting]]


@dataclass(frozen=True)
class ExamsInWindow:
    """One breach is a run of one exam too many within the window. Extra time does not count."""

    most: int
    window: int
    unit: Unit

    counts_extra_time = False

    @property
    def least_exams(self) -> int:
        """Nobody with fewer can break it."""
        return self.most + 1

    @property
    def reach(self) -> int:
        """A run lies within the window if it ends no later than this after it begins."""
        return 60 * self.window if self.unit == "hours" else self.window - 1

    def moments(self, problem: Problem, sitting: Sitting) -> tuple[int, int]:
        """When a run begins that starts with this sitting, and when one ends that ends with it.

        An exam counts in each of its periods, so it begins a run with its last period and ends one
        with its first.
        """
        first, last, periods = sitting.first, sitting.last, problem.periods
        if self.unit == "periods":
            return last, first
        if self.unit == "days":
            day_one = periods[0].day or 0
            return (periods[last].day or 0) - day_one, (periods[first].day or 0) - day_one
        end = sitting.end_minute
        if first < last:
            end = min(end, problem.start_minutes[first] + (periods[first].minutes or 0))
        return problem.start_minutes[last], end

    def horizon(self, problem: Problem, sitting: Sitting) -> int:
        """If the sitting is the earliest of a breach, all of that starts before this period."""
        if self.unit == "periods":
            return sitting.last + self.window
        if self.unit == "days":
            day = problem.periods[sitting.last].day or 0
            return bisect_right(problem.periods, day + self.reach, key=lambda each: each.day or 0)
        starts = problem.start_minutes
        return bisect_right(starts, starts[sitting.last] + self.reach)

    def breaches(self, problem: Problem, sittings: Sequence[Sitting]) -> Breaches:
        if len(sittings) <= self.most:
            return
        timed = sorted((*self.moments(problem, each), each) for each in sittings)
        for index in range(len(timed) - self.most):
            run = timed[index : index + self.most + 1]
            if max(end for _, end, _ in run) - run[0][0] <= self.reach:
                yield sorted(sitting for _, _, sitting in run)


@dataclass(frozen=True)
class HoursPerDay:
    """One breach is a day with too much writing. An exam counts on the day when it starts."""

    minutes: int

    counts_extra_time = True
    least_exams = 1

    def horizon(self, problem: Problem, sitting: Sitting) -> int:
        return len(problem.periods)

    def breaches(self, problem: Problem, sittings: Sequence[Sitting]) -> Breaches:
        for _, its in groupby(sittings, lambda sitting: sitting.day):
            that_day = list(its)
            if sum(sitting.own_minutes for sitting in that_day) > self.minutes:
                yield that_day


class Spacing(ABC):
    """One breach is two sittings, of which one starts in a period that the other bars."""

    counts_extra_time = False
    least_exams = 2

    @abstractmethod
    def barred(self, problem: Problem, sitting: Sitting) -> range:
        """The periods in which another exam must not start. They begin with the sitting's first
        period, or right after its last."""

    def horizon(self, problem: Problem, sitting: Sitting) -> int:
        return self.barred(problem, sitting).stop

    def breaches(self, problem: Problem, sittings: Sequence[Sitting]) -> Breaches:
        """The sittings are in order of time."""
        barring = [(sitting, self.barred(problem, sitting)) for sitting in sittings]
        for (earlier, barred), (later, _) in combinations(barring, 2):
            if later.first in barred:
                yield earlier, later


@dataclass(frozen=True)
class LeastRest(Spacing):
    minutes: int

    counts_extra_time = True

    def barred(self, problem: Problem, sitting: Sitting) -> range:
        rested = sitting.own_end_minute + self.minutes
        return range(sitting.first, bisect_left(problem.start_minutes, rested))


Limit = ExamsInWindow | HoursPerDay | Spacing
