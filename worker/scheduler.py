"""The loop that recovers dead slices, plans deadlines and hands out turns. It outlasts outages."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Thread
from time import monotonic, sleep

from sqlalchemy.exc import SQLAlchemyError

from store.config import Config
from store.db.database import Database, first_line
from store.hours import Hours
from store.queue import deadlines, slices, turns, workers
from store.timing import MAIL_POLL_SECONDS, PLANNING_SECONDS, SCHEDULER_SECONDS
from worker.broker import BROKER_ERRORS, Broker
from worker.mail import send_due_mail

log = logging.getLogger("examplan.scheduler")


def dispatch(database: Database, broker: Broker, hours: Hours) -> None:
    """Commit, then publish: a message that is lost is sent again, with the same token."""
    with database.transaction() as session:
        messages = turns.take_next(session, hours)
    if not messages:
        return
    try:
        broker.publish(messages)
    except BROKER_ERRORS as error:
        for run_id, _ in messages:
            log.warning("run=%d waits, as the broker cannot be reached: %s", run_id, error)


class Scheduler:
    def __init__(self, config: Config, database: Database, broker: Broker) -> None:
        self._config, self._database, self._broker = config, database, broker
        self._name = workers.new_name()
        self._planned_at = float("-inf")

    def run(self, should_stop: Callable[[], bool]) -> None:
        log.info("The scheduler is ready; times are in %s", self._config.hours.zone)
        if self._config.smtp_url:
            # Apart, so that a slow mail server delays no turn.
            mail = partial(send_due_mail, self._config, self._database)
            Thread(target=_repeat, args=(mail, MAIL_POLL_SECONDS, should_stop), daemon=True).start()
        _repeat(self._tick, SCHEDULER_SECONDS, should_stop)
        with suppress(SQLAlchemyError), self._database.transaction() as session:
            workers.sign_off(session, self._name)

    def _tick(self) -> None:
        with self._database.transaction() as session:
            recovered = slices.recover_expired(session)
        for run in recovered:
            details = run.id, run.token, run.worker_name, run.state
            log.warning("run=%d lost its slice %d on %s, and is now %s", *details)
        if monotonic() - self._planned_at >= PLANNING_SECONDS:
            self._planned_at = monotonic()
            with self._database.transaction() as session:
                deadlines.share_out_time(session, self._config.hours)
                workers.beat(session, self._name, slots=0)
        dispatch(self._database, self._broker, self._config.hours)


def _repeat(chore: Callable[[], None], seconds: float, should_stop: Callable[[], bool]) -> None:
    trouble = None
    while not should_stop():
        try:
            chore()
            trouble = None
        except SQLAlchemyError as error:
            if first_line(error) != trouble:
                trouble = first_line(error)
                log.error("The database cannot be used, and runs wait for it: %s", trouble)
        sleep(seconds)
