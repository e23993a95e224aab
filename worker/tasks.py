"""What runs in the pool's processes. Each sets itself up from the environment."""

import logging
import os
import signal
from functools import cache
from threading import Event

from celery import Task, shared_task, signals
from sqlalchemy.exc import SQLAlchemyError

from store.config import Config
from store.db.database import first_line
from store.queue import delivery
from worker.broker import PROBE_TASK, SLICE_TASK, Broker
from worker.logs import start_logging
from worker.scheduler import dispatch
from worker.slice import SliceRunner

log = logging.getLogger("examplan.worker")

# The main process sends this when it shuts down. Celery has its own uses for TERM and USR1.
WIND_UP = signal.SIGUSR2
NICENESS = 5

_winding_up = Event()


@signals.setup_logging.connect
def _prepare_log(**_: object) -> None:
    """A spawned process inherits no log. With a receiver here, Celery sets up none of its own."""
    start_logging()


@signals.worker_process_init.connect
def _prepare_process(**_: object) -> None:
    # Searches fill every core, and pages on the same host should not wait for them.
    os.nice(NICENESS)
    signal.signal(WIND_UP, lambda *_: _winding_up.set())


@cache
def _runner(worker_name: str) -> SliceRunner:
    return SliceRunner(Config.from_environment(), worker_name, _winding_up.is_set)


@shared_task(name=SLICE_TASK, bind=True)
def run_slice(task: Task, run_id: int, token: int) -> None:
    runner = _runner(task.request.hostname)
    try:
        if not _winding_up.is_set():
            runner.run(run_id, token)
        if not _winding_up.is_set():
            dispatch(runner.database, Broker(task.app), runner.config.hours)
    except SQLAlchemyError as error:
        log.error("run=%d waits, as the database cannot be used: %s", run_id, first_line(error))


@shared_task(name=PROBE_TASK, bind=True)
def answer_probe(task: Task) -> None:
    try:
        with _runner(task.request.hostname).database.transaction() as session:
            delivery.note_message(session, task.request.hostname)
    except SQLAlchemyError as error:
        log.warning("The database cannot be used: %s", first_line(error))
