"""The loop that recovers dead slices and hands out turns. It outlasts any outage."""

import logging
from collections.abc import Callable
from time import sleep

from sqlalchemy.exc import SQLAlchemyError

from store import slices, turns
from store.database import Database, first_line
from store.timing import SCHEDULER_SECONDS
from worker.broker import BROKER_ERRORS, Broker

log = logging.getLogger("examplan.scheduler")


def dispatch(database: Database, broker: Broker) -> None:
    """Commit, then publish: a message that is lost is sent again, with the same token."""
    with database.transaction() as session:
        messages = turns.take_next(session)
    if not messages:
        return
    try:
        broker.publish(messages)
    except BROKER_ERRORS as error:
        for run_id, _ in messages:
            log.warning("run=%d waits, as the broker cannot be reached: %s", run_id, error)


def tick(database: Database, broker: Broker) -> None:
    with database.transaction() as session:
        recovered = slices.recover_expired(session)
    for run in recovered:
        log.warning(
            "run=%d lost its slice on %s, and is now %s", run.id, run.worker_name, run.state
        )
    dispatch(database, broker)


def run_scheduler(database: Database, broker: Broker, should_stop: Callable[[], bool]) -> None:
    log.info("The scheduler is ready")
    trouble = None
    while not should_stop():
        try:
            tick(database, broker)
            trouble = None
        except SQLAlchemyError as error:
            if trouble != (trouble := first_line(error)):
                log.error("The database cannot be used, and runs wait for it: %s", trouble)
        sleep(SCHEDULER_SECONDS)
