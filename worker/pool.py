"""The worker's main process: Celery's prefork pool, with a heartbeat and a gentle shutdown."""

import logging
import os
from contextlib import suppress

from celery import Task, signals
from celery.exceptions import WorkerLostError

from solver.search.warm_up import load_kernels
from store.config import Config
from store.db.database import Database
from store.queue import queue_name, slices, workers
from worker.broker import SLICE_TASK, make_celery, queue_called
from worker.compiler import compiling_in_background
from worker.heartbeat import heartbeat_step, try_to_write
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
    with database.transaction() as session:
        queue = queue_name.make_newer(session)
    app.conf.update(task_queues=[queue_called(queue)], task_default_queue=queue)

    def on_failure(sender: Task, exception: BaseException, args: list[int], **_: object) -> None:
        if sender.name == SLICE_TASK and isinstance(exception, WorkerLostError):
            lease = slices.Lease(run_id=args[0], token=args[1] + 1, seconds=0)
            try_to_write(database, lambda session: slices.forfeit(session, lease, name))

    def on_shutdown(**_: object) -> None:
        if worker.pool is None:
            return
        for pid in worker.pool.info["processes"]:
            with suppress(ProcessLookupError):
                os.kill(pid, WIND_UP)

    app.steps["consumer"].add(heartbeat_step(database, name, slots, queue))
    signals.task_failure.connect(on_failure)
    signals.worker_shutting_down.connect(on_shutdown)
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
        with compiling_in_background() as reap:
            signals.task_received.connect(lambda **_: reap(), weak=False)
            worker.start()
    finally:
        try_to_write(database, lambda session: workers.sign_off(session, name))
    return int(worker.exitcode or 0)
