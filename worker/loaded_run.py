"""A run made ready for a slice: its problem loaded and its search restored."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from sqlalchemy.orm import undefer

from solver import Problem, Search, StoredFormatError, Timetable
from solver.read.options import with_weights
from solver.scoring.score import Scorer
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
    search: Search
    scorer: Scorer
    common_scorer: Scorer
    _saved: bytes | None = None

    @classmethod
    def load(
        cls,
        database: Database,
        run_id: int,
        earlier: Self | None = None,
        on_compile: Callable[[], None] = lambda: None,
    ) -> Self:
        """`earlier` is the slot's last job. It saves the loading if it is of the same run."""
        loaded = earlier if earlier and earlier.run_id == run_id else None
        with database.transaction() as session:
            run = session.get_one(Run, run_id, options=[undefer(Run.origin)])
            checkpoints = slices.checkpoints_of(session, run_id)
            data = b"" if loaded else session.get_one(StoredProblem, run.instance_id).data
        if loaded is None:
            common = load_problem(data)
            problem = with_weights(common, run.weights or {})
            scorer = Scorer(problem)
            common_scorer = scorer if problem is common else Scorer(common)
            search = _resume(run, problem, checkpoints, on_compile)
            loaded = cls(run_id, problem, search, scorer, common_scorer)
        elif checkpoints[:1] != [loaded._saved]:
            loaded.search = _resume(run, loaded.problem, checkpoints, on_compile)
        loaded.search.set_limits(run.seconds_limit, run.iterations_limit)
        return loaded

    def save(self) -> bytes:
        self._saved = self.search.save()
        return self._saved

    def report(self, repaired: Timetable | None = None) -> SliceUpdate:
        """Of the search's best, or of a timetable that it has just adopted."""
        search, best = self.search, self.search.best
        move_penalty = search.best_cost - self.scorer.score(best).cost if search.origin else 0
        best = repaired or best
        scores = self.scorer.score(best), self.common_scorer.score(best)
        return SliceUpdate(search.progress, best, *scores, search.shared_best, move_penalty)


def _resume(
    run: Run, problem: Problem, checkpoints: list[bytes], on_compile: Callable[[], None]
) -> Search:
    for checkpoint in checkpoints:
        try:
            return Search.restore(problem, checkpoint, on_compile=on_compile)
        except StoredFormatError as error:
            log.warning("run=%d falls back to an earlier state: %s", run.id, error)
    origin = origin_from_json(run.origin) if run.origin else None
    return Search(problem, runs.settings_of(run), origin=origin, on_compile=on_compile)
