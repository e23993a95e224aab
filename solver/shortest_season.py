"""The shortest exam season (the paper's 2.3), and a well-spread timetable within it."""

from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from math import inf
from typing import Self

from solver.costs.registry import WEIGHTED_PARTS
from solver.diagnosis.inspection import inspect_problem
from solver.diagnosis.obstacles import Diagnosis
from solver.errors import InputError
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.scoring.score import score
from solver.search.search import Progress, Search
from solver.search.settings import Settings
from solver.storage.envelope import seal, unseal
from solver.storage.timetable import timetable_as_json, timetable_from_json

CHECKPOINT_KIND, CHECKPOINT_VERSION = "examplan checkpoint of a shortest season", 1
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
        check_shortenable(problem)
        self.settings, self._on_compile = settings or Settings(), on_compile
        self.problem = self._whole = problem
        diagnosis = Diagnosis(problem)
        self.clique_bound, self.lower_bound = len(diagnosis.clique), diagnosis.least_periods
        self._before = _Effort()
        self._found: Timetable | None = None
        self._violations = inf
        self._is_spreading, self._is_probing = False, True
        self._try(min(self.lower_bound, len(problem.periods)))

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

    def set_limits(self, seconds: float | None = None, iterations: int | None = None) -> None:
        """Replace the budget. Once it has begun to spread the exams, more time goes to that."""
        settings = replace(self.settings, seconds=seconds, iterations=iterations)
        if settings != self.settings:
            self.settings = settings
            stage = self._stage_settings()
            self._search.set_limits(stage.seconds, stage.iterations)

    def adopt(self, timetable: Timetable) -> None:
        """Spread the exams from a timetable that keeps the hard rules, within its periods."""
        self._before = self._spent()
        self._keep(timetable, 0)
        self._spread(timetable)

    def save(self) -> bytes:
        body = {
            "settings": asdict(self.settings),
            "periods": [len(self.problem.periods), len(self._shortened.periods)],
            "before": asdict(self._before),
            "found": self._found and timetable_as_json(self._found),
            "violations": self._violations if self._found else None,
            "stage": [self._is_probing, self._is_spreading],
            "search": b64encode(self._search.save()).decode(),
        }
        return seal(CHECKPOINT_KIND, CHECKPOINT_VERSION, body)

    @classmethod
    def restore(
        cls, problem: Problem, checkpoint: bytes, *, on_compile: Callable[[], None] = lambda: None
    ) -> Self:
        """Raises `StoredFormatError` if the checkpoint is damaged or for another problem."""
        body = unseal(CHECKPOINT_KIND, CHECKPOINT_VERSION, checkpoint)
        search = cls(problem, Settings(**body["settings"]), on_compile=on_compile)
        fewest, tried = body["periods"]
        search.problem = first_periods(problem, fewest)
        search._shortened = _hard_rules_only(first_periods(problem, tried))
        search._before = _Effort(**body["before"])
        if body["found"]:
            search._found = timetable_from_json(body["found"])
            search._violations = body["violations"]
        search._is_probing, search._is_spreading = body["stage"]
        searched = search.problem if search._is_spreading else search._shortened
        search._search = Search.restore(searched, b64decode(body["search"]), on_compile=on_compile)
        return search

    def _spent(self) -> _Effort:
        now = self._search.progress
        return _Effort(self._before.seconds + now.seconds, self._before.iterations + now.iterations)

    def _go_on(self) -> None:
        tried, most = len(self._shortened.periods), len(self._whole.periods)
        violations = score(self._shortened, self._search.best).violations
        if violations == 0 or violations < self._violations:
            self._keep(self._search.best, violations)
        fewest = len(self.problem.periods)
        if self._violations and tried < most:
            self._try(min(most, 2 * tried - self.lower_bound + 1))
        elif violations == 0 and fewest > self.lower_bound and self._left(SHORTENING_SHARE):
            self._is_probing = False
            self._try(fewest - 1)
        else:
            if self._violations and not inspect_problem(self._whole).obstacles:
                # The quick tries may only have lacked time.
                self.problem = self._whole
            self._spread(self._found or self._search.best)

    def _keep(self, timetable: Timetable, violations: int) -> None:
        self._found, self._violations = timetable, violations
        self.problem = first_periods(self._whole, periods_used(self._whole, timetable))

    def _try(self, periods: int) -> None:
        self._shortened = _hard_rules_only(first_periods(self._whole, periods))
        self._search = Search(self._shortened, self._stage_settings(), on_compile=self._on_compile)

    def _spread(self, timetable: Timetable) -> None:
        self._is_spreading, self._is_probing = True, False
        self._search = Search(self.problem, self._stage_settings(), on_compile=self._on_compile)
        self._search.adopt(timetable)

    def _stage_settings(self) -> Settings:
        if self._is_probing:
            return self._part(SHORTENING_SHARE * PROBE_SHARE, _Effort())
        left = self._left(1.0 if self._is_spreading else SHORTENING_SHARE)
        return left or replace(self.settings, seconds=None, iterations=1)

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


def check_shortenable(problem: Problem) -> None:
    if problem.weights.clashes is not None:
        raise InputError("The shortest season needs clashes to be hard. Drop their weight.")


def _hard_rules_only(problem: Problem) -> Problem:
    weights = problem.weights
    soft = (part.name for part in WEIGHTED_PARTS if part.weight(weights) is not None)
    return replace(problem, weights=replace(weights, spreads=(), **dict.fromkeys(soft, 0)))


def periods_used(problem: Problem, timetable: Timetable) -> int:
    return max(map(sum, zip(timetable.periods, problem.spans, strict=True)))


def first_periods(problem: Problem, count: int) -> Problem:
    return replace(problem, periods=problem.periods[:count])
