"""One slice of a run: claim it, restore its checkpoint, search a while, and hand it back."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from threading import Event, Thread
from time import monotonic, sleep

from sqlalchemy.exc import SQLAlchemyError

from solver import SeasonSearch, decide
from solver.exact.budget import usual_seconds
from store.config import Config
from store.db.database import Database, first_line
from store.db.tables import Run, State
from store.queue import delivery, proofs, slices, teams
from store.queue.slices import Lease, SliceUpdate
from store.timing import REPORT_SECONDS
from worker.loaded_run import LoadedRun
from worker.loaded_trial import LoadedTrial, NoSearchNeededError

log = logging.getLogger("examplan.worker")

STEP_SECONDS = 0.1
# A slice runs this much over, rather than leave a sliver of search to wait for another turn.
GRACE = 1.1


class SliceRunner:
    """Serves one slot of a worker."""

    def __init__(self, config: Config, worker_name: str, should_stop: Callable[[], bool]) -> None:
        self.config = config
        self.database = Database(config.database_url, idle_seconds=config.lease_seconds)
        self._worker_name = worker_name
        self._should_stop = should_stop
        self._unfinished: LoadedRun | None = None

    def run(self, run_id: int, token: int) -> None:
        with self.database.transaction() as session:
            lease = slices.claim(
                session, run_id, token, self._worker_name, self.config.lease_seconds
            )
            run = session.get_one(Run, run_id) if lease else None
            delivery.note_message(session, self._worker_name)
        if lease is None or run is None:
            log.info("run=%d token=%d is a duplicate or no longer wanted", run_id, token)
            return
        if run.team_id:
            log.info("run=%d is a job of run=%d", run_id, run.team_id)
        if run.what_if_id:
            log.info("run=%d is a search of what-if=%d", run_id, run.what_if_id)
        try:
            self._work(lease, LoadedTrial if run.what_if_id else LoadedRun)
        except NoSearchNeededError as settled:
            with self.database.transaction() as session:
                slices.conclude(session, lease, settled.outcome)
        except SQLAlchemyError:
            # Not the run's fault. If this fails too, the lease expires.
            with suppress(SQLAlchemyError), self.database.transaction() as session:
                slices.abandon(session, lease)
            raise
        except Exception as error:
            log.exception("run=%d failed", run_id)
            reason = f"The search stopped on an error ({error!r}). The worker's log says more."
            with self.database.transaction() as session:
                slices.fail(session, lease, reason)

    def _work(self, lease: Lease, kind: type[LoadedRun]) -> None:
        this = f"run={lease.run_id} token={lease.token}"
        log.info("%s begins", this)
        earlier, self._unfinished = self._unfinished, None
        with self._keeping_alive(lease):
            loaded = kind.load(
                self.database, lease.run_id, earlier, lambda: self._note_compiling(lease)
            )
        del earlier
        first = loaded.search.progress.iterations
        # Each stage of a search for the shortest season may have kernels to compile.
        has_stages = isinstance(loaded.search, SeasonSearch)
        with self._keeping_alive(lease) if has_stages else nullcontext():
            self._search(lease, loaded)
        news = loaded.report()
        if news.progress.done:
            with self._keeping_alive(lease):
                if news.score.violations:
                    news = self._with_verdict(lease, loaded, news)
                news = loaded.concluded(news) if news.progress.done else news
        if (state := self._hand_back(lease, news, loaded.save())) is None:
            log.warning("%s has lost its lease, so its slice is dropped", this)
        else:
            self._unfinished = loaded if state == State.QUEUED else None
            last, cost = news.progress.iterations, news.score.cost
            log.info("%s %s iterations=%d..%d cost=%d", this, state, first, last, cost)

    def _note_compiling(self, lease: Lease) -> None:
        log.info("run=%d waits for its kernels to be compiled", lease.run_id)
        with suppress(SQLAlchemyError), self.database.transaction() as session:
            slices.note_compiling(session, lease)

    @contextmanager
    def _keeping_alive(self, lease: Lease) -> Iterator[None]:
        """Loading a very large problem can take longer than a lease, and so can a proof."""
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

    def _search(self, lease: Lease, loaded: LoadedRun) -> None:
        search, length = loaded.search, self.config.slice_seconds
        if (limit := search.settings.seconds) and limit - search.progress.seconds < length * GRACE:
            length *= GRACE
        ends, reported = monotonic() + length, float("-inf")
        while not (search.progress.done or self._should_stop() or monotonic() >= ends):
            # A young run improves fast, so its chart gets points more often.
            interval = min(REPORT_SECONDS, lease.seconds / 4, search.progress.seconds / 4)
            if monotonic() - reported >= interval:
                if not self._report(lease, loaded):
                    return
                reported = monotonic()
            search.advance(STEP_SECONDS)

    def _report(self, lease: Lease, loaded: LoadedRun) -> bool:
        """False if the slice should end."""
        news = loaded.report()
        try:
            with self.database.transaction() as session:
                run = slices.report(session, lease, news)
                shared_bests = teams.shared_bests_for(session, run) if run and run.team_id else []
        except SQLAlchemyError as error:
            log.warning("run=%d searches on without reporting: %s", lease.run_id, first_line(error))
            return True
        if run:
            loaded.search.set_limits(run.seconds_limit, run.iterations_limit)
            loaded.receive(shared_bests)
        return run is not None

    def _with_verdict(self, lease: Lease, loaded: LoadedRun, news: SliceUpdate) -> SliceUpdate:
        """If it is interrupted, the run is not done, and its next slice begins the proof anew."""
        search, checkpoint = loaded.search, loaded.save()
        unfinished = replace(news, progress=replace(news.progress, done=False))
        with self.database.transaction() as session:
            if (run := slices.report(session, lease, news)) is None:
                return unfinished
            if not proofs.needs_verdict(session, run):
                return news
            slices.keep_checkpoint(session, lease, checkpoint)
            wanted = min(usual_seconds(search.settings), self.config.proof_time)
            seconds = proofs.seconds_allowed(session, run, wanted)
        log.info("run=%d seeks a verdict for up to %.0f s", lease.run_id, seconds)
        should_stop = self._watch(lease)
        verdict = decide(
            loaded.problem,
            news.best,
            seconds=seconds,
            origin=loaded.origin,
            repeatable=search.settings.iterations is not None and run.finish_by is None,
            should_stop=should_stop,
        )
        if should_stop():
            return unfinished
        if verdict.impossible is False:
            search.adopt(verdict.timetable)  # in case the run is given more time
            return loaded.report(verdict.timetable)
        return replace(news, proof=verdict.proof)

    def _watch(self, lease: Lease) -> Callable[[], bool]:
        """A test of whether the slice should end. It asks the database only now and then."""
        asked, is_wanted = monotonic(), True

        def should_stop() -> bool:
            nonlocal asked, is_wanted
            if is_wanted and monotonic() - asked >= REPORT_SECONDS:
                with suppress(SQLAlchemyError), self.database.transaction() as session:
                    run = slices.renew(session, lease)
                    is_wanted = run is not None and run.state == State.RUNNING
                asked = monotonic()
            return not is_wanted or self._should_stop()

        return should_stop

    def _hand_back(self, lease: Lease, news: SliceUpdate, checkpoint: bytes) -> State | None:
        gives_up = monotonic() + lease.seconds
        while True:
            try:
                with self.database.transaction() as session:
                    return slices.release(session, lease, news, checkpoint)
            except SQLAlchemyError:
                if self._should_stop() or monotonic() > gives_up:
                    raise
                sleep(REPORT_SECONDS / 2)
