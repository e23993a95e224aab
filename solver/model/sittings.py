"""What each student sits, and when."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence, Sized
from datetime import datetime
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from solver.model.problem import NO_EXTRA_TIME, ExtraTime, Problem, once_per_problem

Codes = tuple[int, ...]  # the exams of one sitting
Lengths = frozenset[tuple[int, int | None]]  # their spans and durations


class Sitting(NamedTuple):
    """One exam, or several codes that sit together, which a student sits once."""

    first: int
    end_minute: int  # as in `Problem.start_minutes`
    end: datetime | None
    last: int
    start: datetime | None
    day: int | None
    exams: Codes
    minutes: int  # of writing; 0 if they are not known
    extra: int = 0  # minutes, which only the two properties include

    @property
    def own_end_minute(self) -> int:
        return self.end_minute + self.extra

    @property
    def own_minutes(self) -> int:
        return self.minutes + self.extra


class Agenda(NamedTuple):
    """All that sets one student's sittings apart from another's."""

    exams: tuple[int, ...]
    extra: ExtraTime = NO_EXTRA_TIME

    def codes(self, problem: Problem) -> list[Codes]:
        """By sitting, in any timetable that keeps together the exams that must be."""
        by_leader = defaultdict(list)
        for exam in self.exams:
            by_leader[problem.leaders[exam]].append(exam)
        return list(map(tuple, by_leader.values()))


People = Mapping[Agenda, Sequence[int]]  # the positions of the students who have each


def by_agenda(
    problem: Problem,
    students: tuple[int, ...] = (),
    exams: frozenset[int] | None = None,
    *,
    counts_extra_time: bool = False,
) -> People:
    """These students, or else all, by what they take of these exams, or else of all."""
    known = _groupings(problem)
    if (key := (students, exams, counts_extra_time)) not in known:
        alike = defaultdict(list)
        for position in students or range(len(problem.students)):
            student = problem.students[position]
            taken = student.exams
            if exams is not None:
                taken = tuple(filter(exams.__contains__, taken))
            if taken:
                alike[taken, student.extra if counts_extra_time else NO_EXTRA_TIME].append(position)
        known[key] = {Agenda(*agenda): its for agenda, its in alike.items()}
    return known[key]


@once_per_problem
def _groupings(problem: Problem) -> dict[object, People]:
    return {}


class Sittings:
    """Of one timetable."""

    def __init__(self, problem: Problem, periods: Sequence[int]) -> None:
        self._leaders = problem.leaders
        self.of_exam: list[Sitting] = []
        alike: dict[tuple[int, int, int | None], Sitting] = {}  # clocks are slow to read
        for exam, first in enumerate(periods):
            if (key := (first, problem.spans[exam], problem.exams[exam].minutes)) not in alike:
                alike[key] = _sitting(problem, exam, first)
            self.of_exam.append(alike[key]._replace(exams=(exam,)))

    def of(self, exams: Iterable[int], extra: ExtraTime = NO_EXTRA_TIME) -> list[Sitting]:
        """In order of time."""
        found: dict[tuple[int, int], Sitting] = {}
        for exam in exams:
            sitting = self.of_exam[exam]
            key = self._leaders[exam], sitting.first
            found[key] = _joined(found[key], sitting) if key in found else sitting
        if extra == NO_EXTRA_TIME:
            return sorted(found.values())
        return sorted(_lengthened(sitting, extra) for sitting in found.values())


def sitting_of(
    problem: Problem, codes: Codes, first: int, extra: ExtraTime = NO_EXTRA_TIME
) -> Sitting:
    """If it starts in the period `first`."""
    return _lengthened(reduce(_joined, (_sitting(problem, exam, first) for exam in codes)), extra)


def lengths_of(problem: Problem, codes: Codes) -> Lengths:
    """Sittings of equal lengths take the same time, wherever they start."""
    return frozenset((problem.spans[exam], problem.exams[exam].minutes) for exam in codes)


def pairs_of_sittings(
    problem: Problem, agendas: Mapping[Agenda, Sized]
) -> Counter[tuple[Codes, Codes, ExtraTime]]:
    """How many people sit each two. `agendas` gives the people who have each."""
    pairs = Counter[tuple[Codes, Codes, ExtraTime]]()
    for agenda, people in agendas.items():
        for one, other in combinations(agenda.codes(problem), 2):
            pairs[one, other, agenda.extra] += len(people)
    return pairs


def overlap(one: Sitting, other: Sitting) -> bool:
    return one.first <= other.last and other.first <= one.last


def _sitting(problem: Problem, exam: int, first: int) -> Sitting:
    periods = problem.periods[first : first + problem.spans[exam]]
    start, last = periods[0].start, first + len(periods) - 1
    lasting = (problem.minutes_of(exam, first) or 0) if start else 0
    end_minute = problem.start_minutes[first] + lasting
    end = start and problem.clock.after(start, lasting)
    minutes = problem.exams[exam].minutes or sum(period.minutes or 0 for period in periods)
    return Sitting(first, end_minute, end, last, start, periods[0].day, (exam,), minutes)


def _joined(one: Sitting, other: Sitting) -> Sitting:
    return max(one, other)._replace(
        last=max(one.last, other.last),
        exams=one.exams + other.exams,
        minutes=max(one.minutes, other.minutes),
    )


def _lengthened(sitting: Sitting, extra: ExtraTime) -> Sitting:
    return sitting._replace(extra=extra.on(sitting.minutes))
