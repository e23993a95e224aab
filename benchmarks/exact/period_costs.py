"""Every part of the score that the periods alone decide."""

from collections import Counter
from collections.abc import Sequence
from functools import cache, partial
from itertools import combinations, product
from typing import assert_never

import numpy as np

from benchmarks.exact.cost_model import CostModel
from solver import Problem
from solver.costs.days import LEVEL_DAYS
from solver.costs.registry import PERIOD_COSTS, part_of
from solver.costs.spreads import SPREADS
from solver.model.rules import Rule
from solver.model.sittings import Agenda, sitting_of
from solver.rules.extra_time import RUNNING_ON, with_extra_time
from solver.rules.forms import Limit
from solver.rules.limits import LimitRule
from solver.rules.pairs import STAFF_APART, PairRule
from solver.rules.periods import PeriodRule
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule, roomless_exams


def charge_periods(model: CostModel) -> None:
    problem, weights = model.problem, model.problem.weights
    for exam in range(len(problem.exams)):
        _charge_exam(model, exam)
    for rule in problem.rules:
        _charge_rule(model, rule, part_of(problem, rule)[1])
    for _, *exams in problem.staff_pairs:
        model.charge_starts(exams, partial(_is_broken, problem, *STAFF_APART, exams), weights.staff)
    for agenda, people in with_extra_time(problem).items():
        _charge_limit(model, RUNNING_ON, agenda, _times(weights.clashes, len(people)))
    papers = (Agenda(each.exams).codes(problem) for each in problem.students)
    pairs = Counter(two for its in papers for two in combinations(its, 2))
    for two, students in pairs.items():
        _charge_closeness(model, two, students)
    _charge_seats(model)
    if LEVEL_DAYS.applies_to(problem):
        _charge_days(model)


def _times(weight: int | None, people: int) -> int | None:
    return None if weight is None else weight * people


def _span(problem: Problem, codes: Sequence[int]) -> int:
    return max(problem.spans[code] for code in codes)


def _charge_exam(model: CostModel, exam: int) -> None:
    problem, span = model.problem, model.problem.spans[exam]
    model.charge_starts([exam], lambda start: not problem.fits(exam, start), None)
    for cost in PERIOD_COSTS:
        amounts = [cost.amount(problem.periods[p : p + span]) for p in range(len(problem.periods))]
        model.charge_starts([exam], amounts.__getitem__, cost.weight(problem.weights))


def _charge_rule(model: CostModel, rule: Rule, weight: int | None) -> None:
    problem = model.problem
    match kind := kind_of(rule):
        case PeriodRule():
            for exam, breaches in kind.breaches_by_exam(problem, rule).items():
                model.charge_starts([exam], breaches.__getitem__, weight)
        case PairRule():
            for exams in kind.pairs(problem, rule):
                model.charge_starts(exams, partial(_is_broken, problem, kind, rule, exams), weight)
        case LimitRule():
            for agenda, people in kind.limited(problem, rule).items():
                _charge_limit(model, kind.limit(rule), agenda, _times(weight, len(people)))
        case RoomRule():
            pass
        case _:
            assert_never(kind)


def _is_broken(
    problem: Problem, kind: PairRule, rule: Rule, exams: Sequence[int], *starts: int
) -> bool:
    return not kind.is_kept(problem, rule, *map(problem.periods_taken, exams, starts))


def _charge_limit(model: CostModel, limit: Limit, agenda: Agenda, weight: int | None) -> None:
    problem, papers = model.problem, agenda.codes(model.problem)
    sitting = cache(lambda codes, start: sitting_of(problem, codes, start, agenda.extra))

    def breaches(*starts: int) -> int:
        return len(list(limit.breaches(problem, sorted(map(sitting, papers, starts)))))

    model.charge_starts([codes[0] for codes in papers], breaches, weight)


def _charge_closeness(model: CostModel, two: Sequence[Sequence[int]], students: int) -> None:
    problem, exams = model.problem, [codes[0] for codes in two]
    spans, count = [_span(problem, codes) for codes in two], len(problem.periods)
    costs = (weight * SPREADS[name].table(problem) for name, weight in problem.weights.spreads)
    table = sum(costs, np.zeros((count, count), np.int64))

    def periods(*starts: int) -> list[tuple[int, ...]]:
        taken = (range(p, min(p + span, count)) for p, span in zip(starts, spans, strict=True))
        return list(product(*taken))

    clashes = _times(problem.weights.clashes, students)
    model.charge_starts(exams, lambda *at: sum(p == q for p, q in periods(*at)), clashes)
    model.charge_starts(exams, lambda *at: sum(table[each] for each in periods(*at)), students)


def _charge_seats(model: CostModel) -> None:
    problem, roomless = model.problem, roomless_exams(model.problem)
    lists = (tuple(e for e in each.exams if e not in roomless) for each in problem.students)
    papers = Counter(its for exams in lists for its in Agenda(exams).codes(problem))
    for index, period in enumerate(problem.periods):
        if period.seats is not None:
            present = sum(
                students * model.is_on(codes[0], _span(problem, codes), index)
                for codes, students in papers.items()
            )
            model.charge(model.excess(present - period.seats), problem.weights.seats)


def _charge_days(model: CostModel) -> None:
    problem = model.problem
    for day, share in LEVEL_DAYS.shares(problem).items():
        sittings = sum(
            size * is_then
            for size, starts in zip(problem.exam_sizes, model.starts, strict=True)
            for period, is_then in zip(problem.periods, starts, strict=True)
            if period.day == day
        )
        model.charge(model.excess(sittings - share), problem.weights.level_days)
