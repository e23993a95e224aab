"""One slice of a run: claim it, restore its checkpoint, search a while, and hand it back."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Event, Thread
from time import monotonic, sleep

from sqlalchemy.exc import SQLAlchemyError

from solver import Problem, Search, Settings, StoredFormatError
from solver.scoring.score import Scorer
from store import instances, runs, slices
from store.config import Config
from store.database import Database, first_line
from store.slices import Lease, Report
from store.tables import Run
from store.timing import REPORT_SECONDS

log = logging.getLogger("examplan.worker")

STEP_SECONDS = 0.1


@dataclass(frozen=True)
class Loaded:
    instance_id: int
    problem: Problem
    scorer: Scorer


class SliceRunner:
    """Serves one slot of a worker."""

    def __init__(self, config: Config, worker_name: str, should_stop: Callable[[], bool]) -> None:
        self.database = Database(config.database_url)
        self._config = config
        self._worker_name = worker_name
        self._should_stop = should_stop
        self._last_loaded: Loaded | None = None

    def run(self, run_id: int, token: int) -> None:
        with self.database.transaction() as session:
            lease = slices.claim(
                session, run_id, token, self._worker_name, self._config.lease_seconds
            )
        if lease is None:
            log.info("run=%d token=%d is a duplicate or no longer wanted", run_id, token)
            return
        try:
            with self._keeping_alive(lease):
                search, scorer = self._prepare(run_id)
            self._search(lease, search, scorer)
            self._hand_back(lease, _report_on(search, scorer), search.save())
        except SQLAlchemyError:
            raise  # Not the run's fault: its lease expires and it is tried again.
        except Exception as error:
            log.exception("run=%d failed", run_id)
            reason = f"The search stopped on an error ({error!r}). The worker's log says more."
            with self.database.transaction() as session:
                slices.fail(session, lease, reason)

    @contextmanager
    def _keeping_alive(self, lease: Lease) -> Iterator[None]:
        """Loading a very large problem can take longer than a lease."""
        ready = Event()

        def keep_renewing() -> None:
            while not ready.wait(lease.seconds / 4):
                with suppress(SQLAlchemyError), self.database.transaction() as session:
                    slices.renew(session, lease)

        thread = Thread(target=keep_renewing, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ready.set()
            thread.join()

    def _prepare(self, run_id: int) -> tuple[Search, Scorer]:
        with self.database.transaction() as session:
            run = session.get_one(Run, run_id)
            checkpoints = slices.checkpoints_of(session, run_id)
            loaded = self._last_loaded
            if loaded is None or loaded.instance_id != run.instance_id:
                problem = instances.problem_of(session, run.instance_id)
                loaded = self._last_loaded = Loaded(run.instance_id, problem, Scorer(problem))
        return _resume(run_id, loaded.problem, runs.settings_of(run), checkpoints), loaded.scorer

    def _search(self, lease: Lease, search: Search, scorer: Scorer) -> None:
        ends = monotonic() + self._config.slice_seconds
        reported = None
        while not (search.progress.done or self._should_stop() or monotonic() >= ends):
            # A young run improves fast, so its chart gets points more often.
            interval = min(REPORT_SECONDS, lease.seconds / 4, search.progress.seconds / 4)
            if reported is None or monotonic() - reported >= interval:
                if not self._report(lease, _report_on(search, scorer)):
                    return
                reported = monotonic()
            search.advance(STEP_SECONDS)

    def _report(self, lease: Lease, news: Report) -> bool:
        try:
            with self.database.transaction() as session:
                return slices.report(session, lease, news)
        except SQLAlchemyError as error:
            log.warning("run=%d searches on without reporting: %s", lease.run_id, first_line(error))
            return True

    def _hand_back(self, lease: Lease, news: Report, checkpoint: bytes) -> None:
        gives_up = monotonic() + lease.seconds
        while True:
            try:
                with self.database.transaction() as session:
                    state = slices.release(session, lease, news, checkpoint)
                break
            except SQLAlchemyError:
                if self._should_stop() or monotonic() > gives_up:
                    raise
                sleep(REPORT_SECONDS / 2)
        if state is None:
            log.warning("run=%d token=%d lost its lease; slice dropped", lease.run_id, lease.token)
        else:
            log.info(
                "run=%d token=%d %s cost=%d", lease.run_id, lease.token, state, news.score.cost
            )


def _resume(run_id: int, problem: Problem, settings: Settings, checkpoints: list[bytes]) -> Search:
    for checkpoint in checkpoints:
        try:
            return Search.restore(problem, checkpoint)
        except StoredFormatError as error:
            log.warning("run=%d falls back to an earlier state: %s", run_id, error)
    return Search(problem, settings)


def _report_on(search: Search, scorer: Scorer) -> Report:
    best = search.best
    return Report(search.progress, best, scorer.score(best))
