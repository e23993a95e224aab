"""The shortest exam season (the paper's 2.3), and a well-spread timetable within it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

from solver.costs.registry import WEIGHTED_PARTS
from solver.diagnosis.inspection import inspect_problem
from solver.diagnosis.obstacles import Diagnosis
from solver.errors import InputError
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.score import score
from solver.search.search import Progress, Search
from solver.search.settings import Settings

# The rest of the budget spreads the exams.
SHORTENING_SHARE = 0.5
# Of the shortening's budget, for each quick try on the way up from the bound.
PROBE_SHARE = 0.02


@dataclass(frozen=True)
class _Effort:
    seconds: float = 0.0
    iterations: int = 0


class SeasonSearch:
    """Steps like a `Search`. `problem` is the given one, cut to the fewest periods found so far.

    Quick tries climb from the lower bound until one succeeds. Then it takes away one period
    after another, for as long as half the budget lasts.
    """

    _search: Search
    _shortened: Problem

    def __init__(
        self,
        problem: Problem,
        settings: Settings | None = None,
        *,
        on_compile: Callable[[], None] = lambda: None,
    ) -> None:
        if problem.weights.clashes is not None:
            raise InputError("The shortest season needs clashes to be hard. Drop their weight.")
        self.settings, self._on_compile = settings or Settings(), on_compile
        self.problem = self._whole = problem
        diagnosis = Diagnosis(problem)
        self.clique_bound, self.lower_bound = len(diagnosis.clique), diagnosis.least_periods
        self._before = _Effort()
        self._found: Timetable | None = None
        self._violations = inf
        self._is_spreading = False
        self._try(min(self.lower_bound, len(problem.periods)), self._probe())

    @property
    def best(self) -> Timetable:
        if self._found and not self._is_spreading:
            return self._found
        return self._search.best

    @property
    def progress(self) -> Progress:
        now = self._search.progress
        seconds, iterations = self._spent().seconds, self._spent().iterations
        done = self._is_spreading and now.done
        share = self.settings.share_spent(seconds, iterations // self.settings.jobs)
        # While it shortens the season, the search is blind to cost.
        cost = now.current_cost if self._is_spreading else None
        return Progress(seconds, iterations, 1.0 if done else min(share, 0.999), done, cost)

    def advance(self, seconds: float = 0.25) -> Progress:
        if self._search.advance(seconds).done and not self._is_spreading:
            self._before = self._spent()
            self._go_on()
        return self.progress

    def _spent(self) -> _Effort:
        now = self._search.progress
        return _Effort(self._before.seconds + now.seconds, self._before.iterations + now.iterations)

    def _go_on(self) -> None:
        tried, most = len(self._shortened.periods), len(self._whole.periods)
        violations = score(self._shortened, self._search.best).violations
        if violations == 0 or violations < self._violations:
            self._found, self._violations = self._search.best, violations
            self.problem = first_periods(self._whole, periods_used(self._whole, self._found))
        fewest = len(self.problem.periods)
        if self._violations and tried < most:
            self._try(min(most, 2 * tried - self.lower_bound + 1), self._probe())
        elif (
            violations == 0 and fewest > self.lower_bound and (left := self._left(SHORTENING_SHARE))
        ):
            self._try(fewest - 1, left)
        else:
            self._is_spreading = True
            if self._violations and not inspect_problem(self._whole).obstacles:
                # The quick tries may only have lacked time.
                self.problem = self._whole
            settings = self._left(1.0) or replace(self.settings, seconds=None, iterations=1)
            self._search = Search(self.problem, settings)
            self._search.adopt(self._found or self._search.best)

    def _try(self, periods: int, settings: Settings) -> None:
        weights = self._whole.weights
        soft = (part.name for part in WEIGHTED_PARTS if part.weight(weights) is not None)
        hard_rules_only = replace(weights, spreads=(), **dict.fromkeys(soft, 0))
        self._shortened = replace(first_periods(self._whole, periods), weights=hard_rules_only)
        self._search = Search(self._shortened, settings, on_compile=self._on_compile)

    def _probe(self) -> Settings:
        return self._part(SHORTENING_SHARE * PROBE_SHARE, _Effort())

    def _left(self, share: float) -> Settings | None:
        """What remains of this share of the budget, if anything."""
        spent = self._before.seconds, self._before.iterations // self.settings.jobs
        return (
            self._part(share, self._before) if self.settings.share_spent(*spent) < share else None
        )

    def _part(self, share: float, less: _Effort) -> Settings:
        seconds, iterations = self.settings.seconds, self.settings.iterations
        spent = less.iterations // self.settings.jobs
        return replace(
            self.settings,
            seconds=seconds and max(seconds * share - less.seconds, 1e-3),
            iterations=iterations and max(int(iterations * share) - spent, 1),
        )


def periods_used(problem: Problem, timetable: Timetable) -> int:
    return max(map(sum, zip(timetable.periods, problem.spans, strict=True)))


def first_periods(problem: Problem, count: int) -> Problem:
    return replace(problem, periods=problem.periods[:count])
