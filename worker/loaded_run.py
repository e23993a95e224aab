"""A run made ready for a slice: its problem loaded and its search restored."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy.orm import undefer

from solver import Origin, Problem, Search, SeasonSearch, StoredFormatError, Timetable
from solver.read.options import with_weights
from solver.scoring.score import Scorer
from solver.shortest_season import periods_used
from solver.storage.problem import load_problem
from solver.storage.timetable import origin_from_json
from store.db.database import Database
from store.db.tables import Run, StoredProblem
from store.queue import slices
from store.queue.slices import SliceUpdate
from store.records import runs

log = logging.getLogger("examplan.worker")


@dataclass
class LoadedRun:
    run_id: int
    problem: Problem
    search: Search | SeasonSearch
    scorer: Scorer
    common_scorer: Scorer
    _saved: bytes | None = None

    @classmethod
    def load(
        cls,
        database: Database,
        run_id: int,
        earlier: "LoadedRun | None" = None,
        on_compile: Callable[[], None] = lambda: None,
    ) -> "LoadedRun":
        """`earlier` is the slot's last job. It saves the loading if it is of the same run."""
        loaded = earlier if earlier and earlier.run_id == run_id else None
        with database.transaction() as session:
            run = session.get_one(Run, run_id, options=[undefer(Run.origin)])
            checkpoints = slices.checkpoints_of(session, run_id)
        if loaded is None:
            loaded = cls._load(database, run, checkpoints, on_compile)
        elif checkpoints[:1] != [loaded._saved]:
            loaded.search = resume(run, loaded.problem, checkpoints, on_compile)
        loaded.search.set_limits(run.seconds_limit, run.iterations_limit)
        return loaded

    @classmethod
    def _load(
        cls, database: Database, run: Run, checkpoints: list[bytes], on_compile: Callable[[], None]
    ) -> Self:
        with database.transaction() as session:
            data = session.get_one(StoredProblem, run.instance_id).data
        common = load_problem(data)
        problem = with_weights(common, run.weights or {})
        scorer = Scorer(problem)
        common_scorer = scorer if problem is common else Scorer(common)
        search = resume(run, problem, checkpoints, on_compile)
        return cls(run.id, problem, search, scorer, common_scorer)

    @property
    def origin(self) -> Origin | None:
        return self.search.origin if isinstance(self.search, Search) else None

    def save(self) -> bytes:
        self._saved = self.search.save()
        return self._saved

    def receive(self, shared_bests: list[dict[str, Any]]) -> None:
        """Jobs that look for the shortest season share nothing, as their seasons differ."""
        if isinstance(self.search, Search):
            self.search.receive(shared_bests)

    def report(self, repaired: Timetable | None = None) -> SliceUpdate:
        """Of the search's best, or of a timetable that it has just adopted."""
        search, found = self.search, self.search.best
        best = repaired or found
        move_penalty = 0
        if isinstance(search, Search) and search.origin:
            move_penalty = search.best_cost - self.scorer.score(found).cost
        scores = self.scorer.score(best), self.common_scorer.score(best)
        if isinstance(search, SeasonSearch):
            used = periods_used(self.problem, best)
            return SliceUpdate(search.progress, best, *scores, periods_used=used)
        return SliceUpdate(search.progress, best, *scores, search.shared_best, move_penalty)

    def concluded(self, news: SliceUpdate) -> SliceUpdate:
        """The last report of a run that is done."""
        return news


def resume(
    run: Run, problem: Problem, checkpoints: list[bytes], on_compile: Callable[[], None]
) -> Search | SeasonSearch:
    kind: type[Search | SeasonSearch] = SeasonSearch if run.min_periods else Search
    for checkpoint in checkpoints:
        try:
            return kind.restore(problem, checkpoint, on_compile=on_compile)
        except StoredFormatError as error:
            log.warning("run=%d falls back to an earlier state: %s", run.id, error)
    if run.min_periods:
        return SeasonSearch(problem, runs.settings_of(run), on_compile=on_compile)
    origin = origin_from_json(run.origin) if run.origin else None
    return Search(problem, runs.settings_of(run), origin=origin, on_compile=on_compile)
