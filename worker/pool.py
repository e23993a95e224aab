"""The worker's main process: Celery's prefork pool, with a heartbeat and a gentle shutdown."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from celery import bootsteps, signals
from celery.exceptions import WorkerLostError
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from solver.search.warm_up import load_kernels
from store.config import Config
from store.db.database import Database, first_line
from store.queue import slices, workers
from store.timing import HEARTBEAT_SECONDS
from worker.broker import make_celery
from worker.tasks import WIND_UP

log = logging.getLogger("examplan.worker")


def run_worker(config: Config, slots: int) -> int:
    """Work until told to stop, and return the exit status."""
    app = make_celery(config)
    # This process forks, and an open SQLite connection must not cross a fork.
    database = Database(config.database_url, pooled=False)
    database.migrate()
    # Pool processes have only seconds to start, so they inherit the kernels.
    load_kernels(lambda: log.info("Compiling the search kernels; this happens once"))
    name = workers.new_name()

    def write(change: Callable[[Session], None]) -> None:
        try:
            with database.transaction() as session:
                change(session)
        except SQLAlchemyError as error:
            log.warning("The database cannot be used: %s", first_line(error))

    class Heartbeat(bootsteps.StartStopStep):  # type: ignore[misc]
        """Beats while the worker takes messages, on the same thread that forks."""

        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None

        def start(self, consumer: Any) -> None:
            self.beat()
            self.timer = consumer.timer.call_repeatedly(HEARTBEAT_SECONDS, self.beat)
            log.info("Worker %s is ready with %d slots", name, slots)

        def beat(self) -> None:
            write(lambda session: workers.beat(session, name, slots))

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

        shutdown = stop

    def on_failure(exception: BaseException, args: list[int], **_: object) -> None:
        if isinstance(exception, WorkerLostError):
            lease = slices.Lease(run_id=args[0], token=args[1] + 1, seconds=0)
            write(lambda session: slices.forfeit(session, lease, name))

    def on_shutdown(**_: object) -> None:
        if worker.pool is None:
            return
        for pid in worker.pool.info["processes"]:
            with suppress(ProcessLookupError):
                os.kill(pid, WIND_UP)

    app.steps["consumer"].add(Heartbeat)
    signals.task_failure.connect(on_failure)
    signals.worker_shutting_down.connect(on_shutdown)
    # With any receiver on this signal, Celery leaves logging as it is.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    worker = app.Worker(
        hostname=name,
        concurrency=slots,
        pool_cls="prefork",
        include=["worker.tasks"],
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    try:
        worker.start()
    finally:
        write(lambda session: workers.sign_off(session, name))
    return int(worker.exitcode or 0)
