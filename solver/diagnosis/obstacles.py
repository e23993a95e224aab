"""Quick proofs that no timetable can keep all the hard rules, each with a cure."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import islice, pairwise
from typing import NamedTuple

from solver.diagnosis.bounds import periods_for_exams_and_rules, periods_for_seats
from solver.diagnosis.cliques import large_clique
from solver.diagnosis.phrases import period_names
from solver.diagnosis.room_obstacles import RoomDiagnosis
from solver.diagnosis.spacings import Spacings
from solver.diagnosis.withheld_seats import causes
from solver.errors import counted, some_of
from solver.model.problem import Problem
from solver.model.rules import ONE_SITTING, Rule
from solver.rules.extra_time import RUNNING_ON, with_extra_time
from solver.rules.overloads import overloads
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of, rules_of_shape
from solver.rules.wording import describe_rule
from solver.seating.shares import pool_sizes

MOST_OF_A_KIND, MOST_COUNTED, MOST_REASONS = 10, 1000, 8
RELAX = "Drop one, or give it a weight."


class Link(NamedTuple):
    """Two exams that a hard rule relates."""

    kind: PairRule
    rule: Rule
    first: int
    second: int
    reason: str


class Diagnosis:
    """Exams that must sit together count as one, under their leader."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._leaders = problem, problem.leaders
        self._members: defaultdict[int, list[int]] = defaultdict(list)
        for exam, leader in enumerate(problem.leaders):
            self._members[leader].append(exam)
        lists = (student.exams for student in problem.students)
        has_groups = len(self._members) < len(problem.exams)
        self._lists = Counter(map(self._sat, lists) if has_groups else lists)
        self._describe = cache(lambda index: describe_rule(problem, index))
        self._links = self._hard_links()
        self._rivals = self._rivals_by_students()
        self.clique = large_clique(self._rivals, max(self._lists, key=len, default=()))

    @cached_property
    def least_periods(self) -> int:
        """No shorter season is free of clashes and keeps the hard rules."""
        problem = self._problem
        return max(
            len(self.clique), periods_for_seats(problem), periods_for_exams_and_rules(problem)
        )

    def obstacles(self) -> list[str]:
        weights, kinds = self._problem.weights, [self._contradictions()]
        if self._problem.periods:
            kinds += [self._exams_with_no_period(), self._rules_own_obstacles()]
            if weights.clashes is None:
                kinds += [
                    self._too_few_periods(),
                    self._fixed_clashes(),
                    self._too_much_extra_time(),
                ]
        found = [obstacle for kind in kinds for obstacle in _first_of(kind)]
        if self._problem.periods and weights.seats is None:
            found += self._lack_of_seats()
        # Any fault above would come back from these in vaguer words.
        return found or list(self._dead_ends())

    def _sat(self, exams: Iterable[int]) -> tuple[int, ...]:
        return tuple(sorted({self._leaders[exam] for exam in exams}))

    def _name(self, exam: int) -> str:
        names = [self._problem.exams[each].name for each in self._members[self._leaders[exam]]]
        return "+".join(names if len(names) <= 4 else [*names[:3], "…"])

    def _hard_links(self) -> list[Link]:
        problem = self._problem
        links = [
            Link(kind, rule, *pair, self._describe(index))
            for index, rule, kind in rules_of_shape(problem, PairRule)
            if rule.weight is None and rule.kind not in ONE_SITTING
            for pair in kind.pairs(problem, rule)
        ]
        if problem.weights.staff is None:
            for name, first, second in problem.staff_pairs:
                links.append(Link(*STAFF_APART, first, second, f"the duties of {name}"))
        return links

    def _rivals_by_students(self) -> list[set[int]]:
        rivals: list[set[int]] = [set() for _ in self._leaders]
        for exams in self._lists:
            for exam in exams:
                rivals[exam].update(exams)
        for exam, others in enumerate(rivals):
            others.discard(exam)
        return rivals

    def _contradictions(self) -> Iterator[str]:
        earlier: defaultdict[int, dict[int, str]] = defaultdict(dict)
        for kind, _, a, b, reason in self._links:
            if kind.separates and self._leaders[a] == self._leaders[b]:
                names = " and ".join(self._problem.exams[exam].name for exam in (a, b))
                yield f"{names} must sit together, but {reason} keeps them apart. {RELAX}"
            elif kind.is_ordered:
                earlier[self._leaders[b]][self._leaders[a]] = reason
        try:
            TopologicalSorter(earlier).prepare()
        except CycleError as error:
            circle = error.args[1]
            reasons = dict.fromkeys(earlier[b][a] for a, b in pairwise(circle))
            yield (
                f"The rules form a circle: {' before '.join(map(self._name, circle))}, "
                f"by {some_of(reasons)}. {RELAX}"
            )

    @cached_property
    def _open(self) -> dict[int, set[int]]:
        """By leader, the first periods that durations and the rules on single exams leave."""
        problem, starts = self._problem, range(len(self._problem.periods))
        fitting: dict[tuple[int, int | None], set[int]] = {}
        left = {leader: set(starts) for leader in self._members}
        for exam, leader in enumerate(self._leaders):
            if (shape := (problem.spans[exam], problem.exams[exam].minutes)) not in fitting:
                fitting[shape] = {start for start in starts if problem.fits(exam, start)}
            left[leader] &= fitting[shape]
        for _, rule, kind in self._hard_period_rules():
            spans = {(self._leaders[e], problem.spans[e]) for e in problem.exams_under(rule)}
            barred = {
                span: _places(kind.breaches_by_start(problem, rule, span))
                for span in {span for _, span in spans}
            }
            for leader, span in spans:
                left[leader] -= barred[span]
        return left

    @cached_property
    def _placed(self) -> defaultdict[int, list[int]]:
        """By leader, the hard rules on the periods of its exams."""
        placed = defaultdict(list)
        for index, rule, _ in self._hard_period_rules():
            for exam in self._problem.exams_under(rule):
                placed[self._leaders[exam]].append(index)
        return placed

    def _hard_period_rules(self) -> Iterator[tuple[int, Rule, PeriodRule]]:
        rules = rules_of_shape(self._problem, PeriodRule)
        return ((index, rule, kind) for index, rule, kind in rules if rule.weight is None)

    def _rules_on(self, *leaders: int) -> list[str]:
        indices = {index for leader in leaders for index in self._placed[leader]}
        return [self._describe(index) for index in sorted(indices)]

    def _exams_with_no_period(self) -> Iterator[str]:
        problem, starts = self._problem, range(len(self._problem.periods))
        for leader in (leader for leader, left in self._open.items() if not left):
            members = self._members[leader]
            long = [e for e in members if not any(problem.fits(e, start) for start in starts)]
            if not long:
                reasons = some_of(self._rules_on(leader))
                yield f"The hard rules leave {self._name(leader)} no period: {reasons}. {RELAX}"
            for exam in (problem.exams[each] for each in long):
                length = f"lasts {exam.minutes} minutes" if exam.minutes else "spans many periods"
                yield (
                    f"{exam.name} {length}, longer than any period allows. "
                    'Lengthen one, or change what the exam "spans".'
                )

    def _too_few_periods(self) -> Iterator[str]:
        if (needed := len(self.clique)) > (periods := len(self._problem.periods)):
            yield (
                f"{needed} exams all share students with each other, so they cannot fit in "
                f"{counted(periods, 'period')}: {some_of(map(self._name, self.clique), most=30)}. "
                f"Use at least {self.least_periods} periods."
            )

    def _fixed_clashes(self) -> Iterator[str]:
        for exam, left in self._open.items():
            if len(left) != 1:
                continue
            for other in sorted(self._rivals[exam]):
                if exam < other and self._open[other] == left:
                    reasons = some_of(self._rules_on(exam, other))
                    period = period_names(self._problem, sorted(left))
                    yield (
                        f"{self._name(exam)} and {self._name(other)} share students and can each "
                        f"sit only in {period}{reasons and ', by ' + reasons}. "
                        "Free one of them."
                    )

    def _too_much_extra_time(self) -> Iterator[str]:
        problem = self._problem
        if not any(self._too_few_periods()):
            for fault in overloads(problem, RUNNING_ON, with_extra_time(problem)):
                yield (
                    f"If extra time is not to run into the next exam, {fault}. "
                    "Add periods, or leave longer between them."
                )

    def _lack_of_seats(self) -> list[str]:
        """The last also says if bookings or spaced seats are a cause."""
        if not (lacks := self._seat_obstacles(self._problem)):
            return []
        *first, last = _first_of(iter(lacks))
        why = causes(self._problem, lambda other: len(self._seat_obstacles(other)) < len(lacks))
        return [*first, " ".join((last, *why))]

    def _seat_obstacles(self, problem: Problem) -> list[str]:
        """Of this problem, or of one that differs from it only in its rooms."""
        found = list(self._too_few_seats(problem))
        if problem.rooms and not found:
            return list(RoomDiagnosis(problem, self._open).obstacles())
        return found

    def _too_few_seats(self, problem: Problem) -> Iterator[str]:
        sizes = Counter[int]()
        if all(limit is None for limit in problem.period_seats):
            return
        for exam, leader in enumerate(self._leaders):
            sizes[leader] += sum(pool_sizes(problem, exam).values())
        shortest = {
            leader: min(problem.spans[e] for e in its) for leader, its in self._members.items()
        }
        needed = sum(size * shortest[exam] for exam, size in sizes.items())
        seats = [needed if limit is None else limit for limit in problem.period_seats]
        if needed > sum(seats):
            yield (
                f"The exams need {needed:,} seats in all, and the periods have {sum(seats):,}. "
                "Add seats or periods."
            )
        fixed = Counter[int]()
        for exam, size in sorted(sizes.items()):
            most = max((seats[period] for period in self._open[exam]), default=size)
            if size > most:
                rules = some_of(self._rules_on(exam)) if size <= max(seats) else ""
                yield (
                    f"{self._name(exam)} has {size:,} students, and no period open to it has more "
                    f"than {counted(most, 'seat')}. Add seats, or split the exam"
                    f"{rules and ', or loosen ' + rules}."
                )
            elif len(self._open[exam]) == 1:
                fixed[min(self._open[exam])] += size
        if needed > sum(seats):
            return
        for period, size in sorted(fixed.items()):
            if size > seats[period]:
                names = some_of(self._name(e) for e, left in self._open.items() if left == {period})
                yield (
                    f"The exams fixed in {period_names(problem, [period])} have {size:,} students "
                    f"for {counted(seats[period], 'seat')}: {names}. "
                    "Add seats, or free one of them."
                )

    def _rules_own_obstacles(self) -> Iterator[str]:
        for index, rule in enumerate(self._problem.rules):
            if rule.weight is None:
                yield from kind_of(rule).obstacles(self._problem, rule, self._describe(index))

    def _dead_ends(self) -> Iterator[str]:
        """Strike out periods that another exam's remaining ones rule out, until none is left."""
        if not self._problem.periods:
            return
        left = {exam: set(its) for exam, its in self._open.items()}
        links, reasons = defaultdict(list), defaultdict[int, dict[str, None]](dict)
        for link in self._links:
            for exam in (link.first, link.second):
                links[self._leaders[exam]].append(link)
        waiting, spacings = list(left), Spacings(self._problem, self._describe)
        while waiting:
            exam = waiting.pop()
            narrowed = [_narrowed(self._problem, link, exam, left) for link in links[exam]]
            if len(left[exam]) == 1 and self._problem.weights.clashes is None:
                reason = f"the students of {self._name(exam)}"
                narrowed += [(each, left[each] - left[exam], reason) for each in self._rivals[exam]]
            if len(left[exam]) == 1:
                narrowed += spacings.narrowed(exam, min(left[exam]))
            earlier = [*reasons[exam], *self._rules_on(exam)][:MOST_REASONS] if narrowed else []
            for other, kept, reason in narrowed:
                if not kept >= left[other]:
                    left[other] &= kept
                    reasons[other] |= dict.fromkeys((reason, *earlier))
                    waiting.append(other)
                if not left[other]:
                    named = some_of(
                        dict.fromkeys(self._rules_on(other)) | reasons[other], MOST_REASONS
                    )
                    yield (
                        f"No period is left for {self._name(other)}, given {named}. "
                        "Add periods, or drop a rule or give it a weight."
                    )
                    return


def _first_of(kind: Iterator[str]) -> list[str]:
    """With a count of the rest, which has a limit, as every two exams may make an obstacle."""
    found = list(islice(kind, MOST_OF_A_KIND + MOST_COUNTED + 1))
    if (rest := len(found) - MOST_OF_A_KIND) <= 1:
        return found
    count = f"over {MOST_COUNTED:,}" if rest > MOST_COUNTED else f"{rest:,}"
    more = f"There are {count} more obstacles like the last {MOST_OF_A_KIND}."
    return [*found[:MOST_OF_A_KIND], f"{more} They are listed as these are cured."]


def _places(amounts: list[int]) -> set[int]:
    return {place for place, amount in enumerate(amounts) if amount}


def _narrowed(
    problem: Problem, link: Link, leader: int, left: dict[int, set[int]]
) -> tuple[int, set[int], str]:
    """The link's other leader, with those of its periods that suit some period of this one."""
    kind, rule, a, b, reason = link
    is_first = problem.leaders[a] == leader
    other = problem.leaders[b if is_first else a]

    def suits(here: int, there: int) -> bool:
        first, second = (here, there) if is_first else (there, here)
        return kind.is_kept(
            problem, rule, problem.periods_taken(a, first), problem.periods_taken(b, second)
        )

    return other, {p for p in left[other] if any(suits(q, p) for q in left[leader])}, reason
