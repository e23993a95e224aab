"""Proofs that some students have more exams than a limit lets anyone fit into the periods."""

from collections import defaultdict
from collections.abc import Iterator
from typing import assert_never

from solver.errors import counted, some_of
from solver.model.problem import ExtraTime, Problem
from solver.model.sittings import Codes, Lengths, People, Sitting, lengths_of, sitting_of
from solver.rules.forms import ExamsInWindow, HoursPerDay, Limit, Spacing
from solver.rules.lengths import length_words


def overloads(problem: Problem, limit: Limit, people: People) -> Iterator[str]:
    """Each is a clause."""
    capacity = _Capacity(problem)
    if isinstance(limit, HoursPerDay):
        yield from capacity.too_many_hours(limit, people)
        return
    by_most = defaultdict[int, list[str]](list)
    for agenda, students in people.items():
        sittings = agenda.codes(problem)
        if (most := capacity.most_sittings(limit, sittings, agenda.extra)) < len(sittings):
            by_most[most] += problem.student_names(students)
    for most, overloaded in sorted(by_most.items()):
        yield (
            f"these periods hold only {counted(most, 'exam')} for one student, "
            f"but {some_of(overloaded)} must sit more"
        )


class _Capacity:
    """What the periods have room for. Every figure is an upper bound."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._may_overlap = problem, problem.weights.clashes is not None
        self._places: dict[tuple[Lengths, ExtraTime], list[Sitting]] = {}
        self._most: dict[object, int] = {}

    def most_sittings(
        self, limit: ExamsInWindow | Spacing, sittings: list[Codes], extra: ExtraTime
    ) -> int:
        problem = self._problem
        match limit:
            case ExamsInWindow():
                if self._may_overlap and limit.unit == "hours":
                    return len(sittings)
                count = len(problem.periods)
                if limit.unit == "periods" and limit.most == 1:
                    # The window is counted from an exam's last period, so its others are lost.
                    count -= sum(max(problem.spans[e] for e in codes) - 1 for codes in sittings)
                if count not in self._most:
                    self._most[count] = self._in_windows(limit, max(1, count))
                return self._most[count]
            case Spacing():
                if self._may_overlap:
                    return len(sittings)
                kinds = {lengths_of(problem, codes): codes for codes in sittings}
                if (key := (frozenset(kinds), extra)) not in self._most:
                    self._most[key] = self._spaced(limit, list(kinds.values()), extra)
                # An exam that fits in no period is an obstacle of its own.
                return self._most[key] or len(sittings)
            case _:
                assert_never(limit)

    def too_many_hours(self, limit: HoursPerDay, people: People) -> Iterator[str]:
        problem = self._problem
        too_long, too_many = defaultdict[Codes, list[str]](list), list[str]()
        days = len({period.day for period in problem.periods})
        for agenda, students in people.items():
            least = {codes: self._shortest(codes, agenda.extra) for codes in agenda.codes(problem)}
            for codes in (codes for codes, minutes in least.items() if minutes > limit.minutes):
                too_long[codes] += problem.student_names(students)
            if max(least.values()) <= limit.minutes < sum(least.values()) / days:
                too_many += problem.student_names(students)
        for codes, overloaded in too_long.items():
            yield (
                f"{problem.exams[codes[0]].name} alone takes {some_of(overloaded)} more than "
                f"{length_words(limit.minutes)}, with any extra time"
            )
        if too_many:
            yield f"{some_of(too_many)} must write for longer than {counted(days, 'day')} can hold"

    def _shortest(self, codes: Codes, extra: ExtraTime) -> int:
        return min((each.own_minutes for each in self._fitting(codes, extra)), default=0)

    def _fitting(self, codes: Codes, extra: ExtraTime) -> list[Sitting]:
        """The sitting in each period that is long enough."""
        problem = self._problem
        if (key := (lengths_of(problem, codes), extra)) not in self._places:
            self._places[key] = [
                sitting_of(problem, codes, start, extra)
                for start in range(len(problem.periods))
                if all(problem.fits(exam, start) for exam in codes)
            ]
        return self._places[key]

    def _in_windows(self, limit: ExamsInWindow, periods: int) -> int:
        """Each sitting is as early as it may be, and fills one period."""
        problem, taken = self._problem, list[Sitting]()
        for index, period in enumerate(problem.periods[:periods]):
            minutes = period.minutes or 0
            end = problem.start_minutes[index] + minutes
            sitting = Sitting(index, end, None, index, None, period.day, (), minutes)
            for _ in range(limit.most if self._may_overlap else 1):
                if not any(limit.breaches(problem, [*taken[-limit.most :], sitting])):
                    taken.append(sitting)
        return len(taken)

    def _spaced(self, limit: Spacing, kinds: list[Codes], extra: ExtraTime) -> int:
        """If there were any number of each kind of sitting."""
        free_from = defaultdict(list)
        for sitting in (each for codes in kinds for each in self._fitting(codes, extra)):
            stop = limit.barred(self._problem, sitting).stop
            free_from[sitting.first].append(max(sitting.last + 1, stop))
        most = [0] * (len(self._problem.periods) + 1)  # from each period on
        for start in reversed(range(len(self._problem.periods))):
            most[start] = max([most[start + 1], *(1 + most[free] for free in free_from[start])])
        return most[0]
