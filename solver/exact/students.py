"""What binds the exams of one student: clashes, limits, and the seats of a period."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import groupby, permutations
from typing import assert_never

from solver.costs.core import Clashes, Seats
from solver.exact.model import Model, Term
from solver.model.problem import ExtraTime, Problem
from solver.model.sittings import Agenda, Codes, People, Sitting, sitting_of
from solver.rules.extra_time import RUNNING_ON, with_extra_time
from solver.rules.forms import ExamsInWindow, HoursPerDay, Limit, Spacing
from solver.rules.limits import LimitRule
from solver.rules.registry import rules_of_shape
from solver.rules.rooms import roomless_exams

# Those of a student's exams that are one sitting, and the student's extra time.
Commitment = tuple[Codes, ExtraTime]


class Commitments:
    """What students sit. It is worked out once, for all the models of a problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.of, self.sitting = cache(self._of), cache(self._sitting)
        self.limits = {
            index: (kind.limit(rule), _by_student(kind.limited(problem, rule)))
            for index, rule, kind in rules_of_shape(problem, LimitRule)
            if rule.weight is None
        }
        self.with_extra_time = _by_student(with_extra_time(problem))

    @cached_property
    def seated(self) -> Counter[Commitment]:
        """How many need a seat for each."""
        roomless = roomless_exams(self.problem)
        lists = (tuple(e for e in s.exams if e not in roomless) for s in self.problem.students)
        return Counter(commitment for exams in lists for commitment in self.of(Agenda(exams)))

    def _of(self, agenda: Agenda) -> tuple[Commitment, ...]:
        return tuple((codes, agenda.extra) for codes in agenda.codes(self.problem))

    def _sitting(self, commitment: Commitment, start: int) -> Sitting:
        return sitting_of(self.problem, commitment[0], start, commitment[1])


def constrain_students(model: Model, commitments: Commitments) -> None:
    problem, scope, constraints = model.problem, model.scope, _Constraints(model, commitments)

    def in_scope(agendas: dict[int, Agenda]) -> list[Agenda]:
        return [agendas[student] for student in scope.students if student in agendas]

    if Clashes.name in scope.parts:
        constraints.forbid_clashes(Agenda(problem.students[n].exams) for n in scope.students)
        constraints.limit(RUNNING_ON, in_scope(commitments.with_extra_time))
    for index in filter(commitments.limits.__contains__, scope.rules):
        limit, agendas = commitments.limits[index]
        constraints.limit(limit, in_scope(agendas))
    if Seats.name in scope.parts and any(each.seats is not None for each in problem.periods):
        constraints.limit_seats()


def _by_student(people: People) -> dict[int, Agenda]:
    return {student: agenda for agenda, students in people.items() for student in students}


class _Constraints:
    def __init__(self, model: Model, commitments: Commitments) -> None:
        self._model, self._commitments, self._problem = model, commitments, model.problem

    def forbid_clashes(self, agendas: Iterable[Agenda]) -> None:
        free_lists: dict[tuple[Commitment, ...], None] = {}
        # Exams that stay only take periods away, which makes all that follows smaller.
        busy = defaultdict[Commitment, set[int]](set)
        for its in self._lists(agendas):
            free_lists[free := tuple(filter(self._is_free, its))] = None
            taken = self._by_period({each: 1 for each in its if each not in free})
            for commitment in free:
                busy[commitment].update(taken)
        for commitment, periods in busy.items():
            barred = [
                s.first for s in self._options(commitment) if not periods.isdisjoint(_taken(s))
            ]
            self._model.forbid(_exam(commitment), barred)
        for free in (each for each in free_lists if len(each) > 1):
            for terms in self._by_period(dict.fromkeys(free, 1)).values():
                self._model.at_most(terms, 1)

    def limit_seats(self) -> None:
        seated = {each: n for each, n in self._commitments.seated.items() if self._counts(each)}
        for period, terms in self._by_period(seated).items():
            if (seats := self._problem.periods[period].seats) is not None:
                self._model.at_most(terms, seats)

    def limit(self, limit: Limit, agendas: Iterable[Agenda]) -> None:
        lists = self._lists(agendas)
        match limit:
            case Spacing():
                self._space(limit, lists)
            case ExamsInWindow():
                self._limit_exams(limit, lists)
            case HoursPerDay():
                self._limit_hours(limit, lists)
            case _:
                assert_never(limit)

    def _space(self, limit: Spacing, lists: Sequence[Sequence[Commitment]]) -> None:
        @cache
        def barred(commitment: Commitment) -> dict[int, range]:
            return {
                each.first: limit.barred(self._problem, each) for each in self._options(commitment)
            }

        for one, other in dict.fromkeys(two for its in lists for two in permutations(its, 2)):
            if self._is_free(one) or self._is_free(other):
                self._model.forbid_pairs(_exam(one), _exam(other), barred(one))

    def _limit_exams(self, limit: ExamsInWindow, lists: Sequence[Sequence[Commitment]]) -> None:
        @cache
        def moments(commitment: Commitment) -> list[tuple[int, int, Term]]:
            return [
                (*limit.moments(self._problem, each), (_exam(commitment), each.first, 1))
                for each in self._options(commitment)
            ]

        for commitments in (each for each in lists if len(each) > limit.most):
            options = sorted(each for commitment in commitments for each in moments(commitment))
            # An exam of several periods may end, for the limit, before it begins.
            slack = max((begin - end for begin, end, _ in options), default=0)
            earlier, place = set[Term](), 0
            for opens, same in groupby(options, lambda option: option[0]):
                closes, window = opens + limit.reach, []
                for begin, end, term in options[place:]:
                    if begin > closes + slack:
                        break
                    if end <= closes:
                        window.append(term)
                place += len(list(same))
                if not earlier.issuperset(window):
                    self._model.at_most(window, limit.most)
                    earlier = set(window)

    def _limit_hours(self, limit: HoursPerDay, lists: Sequence[Sequence[Commitment]]) -> None:
        for commitments in lists:
            by_day = defaultdict(list)
            for commitment in commitments:
                for each in self._options(commitment):
                    by_day[each.day].append((_exam(commitment), each.first, each.own_minutes))
            for terms in by_day.values():
                self._model.at_most(terms, limit.minutes)

    def _lists(self, agendas: Iterable[Agenda]) -> list[tuple[Commitment, ...]]:
        """What counts of each, once, unless all of that stays where it is."""
        lists: dict[tuple[Commitment, ...], None] = {}
        for agenda in agendas:
            self._model.spend(len(agenda.exams))
            lists[tuple(filter(self._counts, self._commitments.of(agenda)))] = None
        return [commitments for commitments in lists if any(map(self._is_free, commitments))]

    def _counts(self, commitment: Commitment) -> bool:
        return not self._model.exams.isdisjoint(commitment[0])

    def _is_free(self, commitment: Commitment) -> bool:
        return self._model.is_free(_exam(commitment))

    def _options(self, commitment: Commitment) -> list[Sitting]:
        return [
            self._commitments.sitting(commitment, start)
            for start in self._model.periods_of(_exam(commitment))
        ]

    def _by_period(self, amounts: dict[Commitment, int]) -> dict[int, list[Term]]:
        terms = defaultdict(list)
        for commitment, amount in amounts.items():
            for sitting in self._options(commitment):
                for period in _taken(sitting):
                    terms[period].append((_exam(commitment), sitting.first, amount))
        return terms


def _taken(sitting: Sitting) -> range:
    return range(sitting.first, sitting.last + 1)


def _exam(commitment: Commitment) -> int:
    """Any of its codes serves, as they have the same variables."""
    return commitment[0][0]
