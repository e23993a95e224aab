"""Giving the exact solver ever more of a problem, until it has a repair or a proof.

A repair holds the other exams where they are, so its failure proves nothing. A proof leaves the
other exams out, so its failure repairs nothing. With the whole problem the two are the same.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from solver.costs.core import Seats
from solver.exact import nearness
from solver.exact.budget import Budget, GaveUpError
from solver.exact.explanation import explain, explain_refusals
from solver.exact.model import Model
from solver.exact.neighbourhood import exams_at_fault, nearest_first
from solver.exact.periods import constrain_periods
from solver.exact.rooms import RoomModel
from solver.exact.scope import Scope, scope_of
from solver.exact.shrinking import Shrinker
from solver.exact.students import Commitments, constrain_students
from solver.exact.verdict import Verdict
from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.rules.registry import RULE_KINDS
from solver.rules.rooms import RoomRule
from solver.scoring.score import Scorer
from solver.seating.seater import with_rooms

FIRST_EXAMS, WIDENING = 12, 3
# Shares of the budget: for all tries, which leaves time to explain; for one try at a part of the
# problem; and for one question on the way to a smallest set.
DECIDING, ONE_TRY, ONE_QUESTION = 0.8, 0.15, 0.1
# Parts of the score that no choice of rooms can mend.
PARTS_OF_PERIODS = {kind.hard_part for kind in RULE_KINDS.values()} - {RoomRule.hard_part}


class Prover:
    def __init__(
        self, problem: Problem, timetable: Timetable, origin: Origin | None, budget: Budget
    ) -> None:
        self._problem, self._origin, self._budget = problem, origin, budget
        self._given, self._timetable = timetable, with_rooms(problem, timetable)
        self._commitments, self._scorer = Commitments(problem), Scorer(problem)

    def verdict(self) -> Verdict:
        problem, last = self._problem, DECIDING * self._budget.seconds
        at_fault = exams_at_fault(problem, self._timetable)
        waiting, exams = nearest_first(problem, self._timetable, at_fault), list[int]()
        size, found = FIRST_EXAMS, None
        if at_fault and size < len(problem.exams):
            found = self._repair(sorted(at_fault), self._after(ONE_TRY, DECIDING))
        while not (found or self._budget.is_past(last)) and size < len(problem.exams):
            exams += islice(waiting, len(at_fault) + size - len(exams))
            scope = scope_of(problem, self._origin, exams[:size])
            found = (
                self._prove(replace(scope, rooms=()))
                or self._repair(exams, self._after(ONE_TRY, DECIDING))
                or (self._prove(scope) if problem.rooms else None)
            )
            size *= WIDENING
        if not (found or self._budget.is_past(last)):
            everything = list(range(len(problem.exams)))
            if problem.rooms:
                found = self._prove(replace(scope_of(problem, self._origin, everything), rooms=()))
            found = found or self._repair(everything, last)
        return found or Verdict(self._given, impossible=None)

    def _after(self, share: float, latest: float = 1) -> float:
        seconds = self._budget.seconds
        return min(self._budget.spent + share * seconds, latest * seconds)

    def _prove(self, scope: Scope) -> Verdict | None:
        """A scope without rooms is quicker to judge."""
        has_rooms, until = bool(scope.rooms), self._after(ONE_TRY, DECIDING)
        if self._is_possible(self._commitments, scope, until, has_rooms=has_rooms) is False:
            return self._explained(scope)
        return None

    def _is_possible(
        self, commitments: Commitments, scope: Scope, until: float, *, has_rooms: bool
    ) -> bool | None:
        with suppress(GaveUpError):
            model = self._model(commitments, scope, until)
            # Where nobody need have a seat, having no rooms keeps every rule on them.
            rooms = RoomModel(model) if has_rooms and Seats.name in scope.parts else None
            nearness.hint(model, rooms, self._timetable)
            return model.solve(until)
        return None

    def _model(
        self, commitments: Commitments, scope: Scope, until: float, near: Timetable | None = None
    ) -> Model:
        model = Model(commitments.problem, scope, self._budget, until, near)
        constrain_periods(model)
        constrain_students(model, commitments)
        return model

    def _explained(self, scope: Scope) -> Verdict:
        is_possible = partial(self._is_possible, has_rooms=bool(scope.rooms))
        shrinker = Shrinker(
            self._problem,
            scope,
            lambda smaller: is_possible(self._commitments, smaller, self._after(ONE_QUESTION)),
            lambda: self._budget.is_past(self._budget.seconds),
        )
        shrinker.shrink()
        core = shrinker.scope
        proof = explain(
            self._problem,
            core,
            lambda changed: is_possible(Commitments(changed), core, self._after(ONE_QUESTION)),
            is_smallest=shrinker.is_smallest,
        )
        return Verdict(self._given, True, proof)

    def _repair(self, exams: list[int], until: float) -> Verdict | None:
        problem = self._problem
        leaders = {problem.leaders[exam] for exam in exams}
        free = (exam for exam, leader in enumerate(problem.leaders) if leader in leaders)
        scope = scope_of(problem, self._origin, free)
        with suppress(GaveUpError):
            model = self._model(self._commitments, scope, until, self._timetable)
            return self._search(model, RoomModel(model) if problem.rooms else None, until)
        return None

    def _search(self, model: Model, rooms: RoomModel | None, until: float) -> Verdict | None:
        """The scorer has the last word, so a condition that the model lacks misleads nobody."""
        nearness.hint(model, rooms, self._timetable)
        refusals = set[str]()
        while is_solved := model.solve(until):
            candidate = self._chosen(model, rooms)
            if not (broken := self._broken(candidate)):
                return Verdict(self._nearest(model, rooms) or candidate, impossible=False)
            refusals |= broken
            chosen = [model.start(exam, candidate.periods[exam]) for exam in model.starts]
            if rooms and broken.isdisjoint(PARTS_OF_PERIODS):
                for options in rooms.options.values():
                    chosen += [each for o in options for each in (o.is_used, o.students)]
            model.rule_out(chosen)
        if is_solved is None or model.is_partial:
            return None
        if refusals:
            return Verdict(
                self._given, True, explain_refusals(model.problem, model.scope, refusals)
            )
        return self._explained(model.scope)

    def _nearest(self, model: Model, rooms: RoomModel | None) -> Timetable | None:
        distance = nearness.distance(model, rooms, self._timetable, self._origin)
        if not model.improve(distance, self._after(2 * ONE_TRY)):
            return None
        nearest = self._chosen(model, rooms)
        return None if self._broken(nearest) else nearest

    def _chosen(self, model: Model, rooms: RoomModel | None) -> Timetable:
        periods = tuple(map(model.period_chosen, range(len(self._problem.exams))))
        return Timetable(periods, rooms.chosen() if rooms else ())

    def _broken(self, timetable: Timetable) -> set[str]:
        return {part for part, count in self._scorer.score(timetable).hard.items() if count}
