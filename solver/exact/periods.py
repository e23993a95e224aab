"""What binds the periods of a model's exams, whoever takes them."""

from collections.abc import Iterable
from functools import cache
from typing import assert_never

from solver.costs.core import DURATION, Staff
from solver.exact.model import Model
from solver.model.rules import ONE_SITTING, Rule
from solver.rules.limits import LimitRule
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule


def constrain_periods(model: Model) -> None:
    problem, scope = model.problem, model.scope
    starts = range(len(problem.periods))
    for exam in scope.exams:
        model.forbid(exam, starts[max(0, len(starts) - problem.spans[exam] + 1) :])
        if DURATION.name in scope.parts:
            model.forbid(exam, (start for start in starts if not problem.fits(exam, start)))
    for exam, period in scope.pins:
        if exam in model.exams:
            model.forbid(exam, (start for start in starts if start != period))
    for rule in (problem.rules[index] for index in scope.rules):
        match kind := kind_of(rule):
            case PeriodRule():
                _restrict(model, kind, rule)
            case PairRule():
                # Exams of one sitting have the same variables.
                if rule.kind not in ONE_SITTING:
                    _relate(model, kind, rule, kind.pairs(problem, rule))
            case LimitRule() | RoomRule():
                pass  # see `students` and `rooms`
            case _:
                assert_never(kind)
    if Staff.name in scope.parts:
        _relate(model, *STAFF_APART, (pair[1:] for pair in problem.staff_pairs))


def _restrict(model: Model, kind: PeriodRule, rule: Rule) -> None:
    if model.exams.isdisjoint(model.problem.exams_under(rule)):
        return
    for exam, breaches in kind.breaches_by_exam(model.problem, rule).items():
        if exam in model.exams and model.is_free(exam):
            model.forbid(exam, (start for start, amount in enumerate(breaches) if amount))


def _relate(model: Model, kind: PairRule, rule: Rule, pairs: Iterable[tuple[int, int]]) -> None:
    problem, starts = model.problem, range(len(model.problem.periods))

    @cache
    def barred(span: int, other_span: int) -> dict[int, list[int]]:
        model.spend(len(starts) ** 2 // 4)
        return {
            p: [
                q
                for q in starts
                if not kind.is_kept(problem, rule, range(p, p + span), range(q, q + other_span))
            ]
            for p in starts
        }

    for first, second in pairs:
        if {first, second} <= model.exams and (model.is_free(first) or model.is_free(second)):
            model.forbid_pairs(first, second, barred(problem.spans[first], problem.spans[second]))
