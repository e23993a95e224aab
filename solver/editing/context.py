"""A problem made ready for trying moves on its timetables."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial

import numpy as np

from solver.editing.agendas import Agendas
from solver.editing.moves import moved
from solver.editing.tallies import Tallies
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.rules.extra_time import with_extra_time
from solver.rules.limits import LimitRule
from solver.rules.registry import rules_of_shape
from solver.rules.wording import describe_rule
from solver.scoring.score import Score, Scorer

EVALUATIONS_KEPT, MOVES_KEPT = 16, 256


@dataclass(frozen=True)
class Evaluation:
    timetable: Timetable
    score: Score
    hardships: dict[str, int]


class EditContext:
    """For many timetables of one problem. They must have rooms if it has."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.tallies = problem, Tallies(problem)
        # No method is cached, as that cycle would keep each edit's problem until a full collection.
        evaluate = partial(_evaluate, self.tallies, Scorer(problem))
        self.evaluation = lru_cache(EVALUATIONS_KEPT)(evaluate)
        # A draft is sent with all its moves each time, and only the last is new.
        self.moved = lru_cache(MOVES_KEPT)(partial(moved, problem))
        self.title = cache(lambda index: describe_rule(problem, index))
        self.rules_on: defaultdict[int, list[int]] = defaultdict(list)
        for index, rule in enumerate(problem.rules):
            for exam in problem.exams_under(rule):
                self.rules_on[exam].append(index)

    @cached_property
    def limited(self) -> dict[int, Agendas]:
        """By rule. Only previews need them."""
        return {
            index: Agendas(self.problem, self.tallies.times, kind.limited(self.problem, rule))
            for index, rule, kind in rules_of_shape(self.problem, LimitRule)
        }

    @cached_property
    def with_extra_time(self) -> Agendas:
        return Agendas(self.problem, self.tallies.times, with_extra_time(self.problem))


def _evaluate(tallies: Tallies, scorer: Scorer, timetable: Timetable) -> Evaluation:
    counts = tallies.hardships(tallies.agendas.sittings(np.array(timetable.periods)))
    hardships = {key: int(students[0]) for key, students in counts.items()}
    return Evaluation(timetable, scorer.score(timetable), hardships)
