"""The one model that every reader fills. Parts refer to each other by position."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from itertools import accumulate, combinations, pairwise
from math import ceil
from typing import NamedTuple, TypeVar

from solver.model.bookings import Booking
from solver.model.calendar import Clock, Period
from solver.model.rooms import Room
from solver.model.rules import ONE_SITTING, SPANS, Rule
from solver.model.weights import Weights

Value = TypeVar("Value")


@dataclass(frozen=True)
class Exam:
    name: str
    title: str = ""
    minutes: int | None = None
    department: str = ""
    staff: tuple[str, ...] = ()


class ExtraTime(NamedTuple):
    percent: float = 0
    minutes: int = 0

    def on(self, minutes: int) -> int:
        """In minutes, for an exam of this length."""
        return self.minutes + ceil(round(minutes * self.percent / 100, 2))


NO_EXTRA_TIME = ExtraTime()


@dataclass(frozen=True, slots=True)
class Student:
    name: str
    exams: tuple[int, ...]  # distinct and ascending
    group: str = ""
    extra_percent: float = 0
    extra_minutes: int = 0
    note: str = ""  # other arrangements, for the office alone

    @property
    def extra(self) -> ExtraTime:
        return ExtraTime(self.extra_percent, self.extra_minutes)

    def extra_time(self, minutes: int) -> int:
        """In minutes, for an exam of this length."""
        return self.extra.on(minutes)


@dataclass(frozen=True, repr=False)
class Problem:
    """What is to be timetabled. With no periods it can be inspected but not solved."""

    exams: tuple[Exam, ...]
    students: tuple[Student, ...]
    periods: tuple[Period, ...] = ()
    rules: tuple[Rule, ...] = ()
    rooms: tuple[Room, ...] = ()
    weights: Weights = field(default_factory=Weights)
    name: str = "problem"
    warnings: tuple[str, ...] = field(default=(), compare=False)
    time_zone: str = ""  # of the periods; empty for the host's
    is_itc2007: bool = False  # its score always has that competition's parts, by their names
    # For a revision, in which late enrolments may give them a use.
    unenrolled: tuple[Student, ...] = field(default=(), compare=False)
    cross_listings: tuple[tuple[str, ...], ...] = field(default=(), compare=False)
    # Those of the warnings that end when the rules are replaced.
    rule_warnings: tuple[str, ...] = field(default=(), compare=False)
    # These two are kept for its tables. The rooms' `closed` and `seats` allow for them already.
    bookings: tuple[Booking, ...] = field(default=(), compare=False)
    is_spaced: bool = False  # the rooms' spaced seats are in force

    def __repr__(self) -> str:
        sizes = f"{len(self.exams)} exams, {len(self.students)} students"
        return f"<Problem {self.name!r}: {sizes}, {len(self.periods)} periods>"

    @cached_property
    def exam_sizes(self) -> tuple[int, ...]:
        takers = Counter(exam for student in self.students for exam in student.exams)
        return tuple(takers[exam] for exam in range(len(self.exams)))

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.time_zone)

    @cached_property
    def start_minutes(self) -> tuple[int, ...]:
        """For each period, the real minutes since the first one started; 0 without dates."""
        starts = [period.start for period in self.periods if period.start]
        passed = [self.clock.minutes_between(starts[0], start) for start in starts]
        # A start within the hour that the clocks skip could otherwise follow the next one.
        return tuple(accumulate(passed, max)) or (0,) * len(self.periods)

    @cached_property
    def period_seats(self) -> tuple[int | None, ...]:
        """Each period's own limit or its open rooms' seats, whichever is less; None for neither."""
        limits = (
            (period.seats, sum(room.seats_in(index) for room in self.rooms) if self.rooms else None)
            for index, period in enumerate(self.periods)
        )
        return tuple(min((n for n in both if n is not None), default=None) for both in limits)

    @cached_property
    def leaders(self) -> tuple[int, ...]:
        """For each exam, the first of those that hard rules make one sitting with it."""
        leaders = list(range(len(self.exams)))

        def leader_of(exam: int) -> int:
            while leaders[exam] != exam:
                leaders[exam] = leaders[leaders[exam]]
                exam = leaders[exam]
            return exam

        for rule in self.rules:
            if rule.kind in ONE_SITTING and rule.weight is None:
                for pair in pairwise(self.exams_under(rule)):
                    first, second = sorted(map(leader_of, pair))
                    leaders[second] = first
        return tuple(map(leader_of, range(len(leaders))))

    @cached_property
    def spans(self) -> tuple[int, ...]:
        """For each exam, how many consecutive periods it takes."""
        spans = [1] * len(self.exams)
        for rule in self.rules:
            if rule.kind == SPANS:
                for exam in self.exams_under(rule):
                    spans[exam] = max(spans[exam], rule.count)
        return tuple(spans)

    @cached_property
    def staff_pairs(self) -> tuple[tuple[str, int, int], ...]:
        """Each member of staff with each two of their exams."""
        return tuple(
            (name, first, second)
            for name, exams in self.duties.items()
            for first, second in combinations(exams, 2)
            if self.leaders[first] != self.leaders[second]
        )

    @cached_property
    def duties(self) -> dict[str, list[int]]:
        """Each member of staff's exams."""
        duties = defaultdict(list)
        for position, exam in enumerate(self.exams):
            for name in exam.staff:
                duties[name].append(position)
        return dict(duties)

    @cached_property
    def hard_rules(self) -> tuple[int, ...]:
        """Their positions."""
        return tuple(index for index, rule in enumerate(self.rules) if rule.weight is None)

    def student_names(self, positions: Iterable[int]) -> list[str]:
        return [self.students[position].name for position in positions]

    def exams_under(self, rule: Rule) -> list[int]:
        """In the rule's order."""
        exams = list(rule.exams or range(len(self.exams)))
        if rule.students:
            taken = {exam for student in rule.students for exam in self.students[student].exams}
            exams = [exam for exam in exams if exam in taken]
        if rule.staff:
            exams = [exam for exam in exams if not {*rule.staff}.isdisjoint(self.exams[exam].staff)]
        if rule.larger_than is not None:
            exams = [exam for exam in exams if self.exam_sizes[exam] > rule.larger_than]
        return exams

    def periods_taken(self, exam: int, start: int) -> range:
        return range(start, start + self.spans[exam])

    def fits(self, exam: int, start: int) -> bool:
        """Whether the periods that it would take from `start` exist, and are long enough."""
        span, needed = self.spans[exam], self.exams[exam].minutes or 0
        offered = [period.minutes or needed for period in self.periods[start : start + span]]
        return len(offered) == span and needed <= sum(offered)

    def minutes_of(self, exam: int, start: int) -> int | None:
        """From the exam's start to its end: its own duration, or else that of its periods."""
        periods = self.periods[start : start + self.spans[exam]]
        starts, left = self.start_minutes[start : start + len(periods)], self.exams[exam].minutes
        if periods[0].start is None:
            return left
        # An exam of several periods pauses between them.
        for period, minute in zip(periods[:-1], starts, strict=False):
            if left and period.minutes:
                if left <= period.minutes:
                    return minute - starts[0] + left
                left -= period.minutes
        return starts[-1] - starts[0] + (left or periods[-1].minutes or 0)


def once_per_problem(derive: Callable[[Problem], Value]) -> Callable[[Problem], Value]:
    """A `cached_property` of a problem, for what a higher layer derives from it."""
    key = f"{derive.__module__}.{derive.__name__}"

    @wraps(derive)
    def cached(problem: Problem) -> Value:
        if key not in vars(problem):
            vars(problem)[key] = derive(problem)
        value: Value = vars(problem)[key]
        return value

    return cached
