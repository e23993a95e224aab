"""The loop that recovers dead slices, plans deadlines and hands out turns. It outlasts outages."""

import logging
from collections.abc import Callable
from contextlib import suppress
from threading import Thread
from time import monotonic, sleep

from sqlalchemy.exc import SQLAlchemyError

from store.config import Config
from store.db.database import Database, first_line
from store.hours import Hours
from store.queue import deadlines, delivery, queue_name, slices, turns, workers
from store.seasons import what_if_searches, what_ifs
from store.timing import MAIL_POLL_SECONDS, MAIL_RETRY_SECONDS, PLANNING_SECONDS, SCHEDULER_SECONDS
from worker.broker import BROKER_ERRORS, Broker, explain
from worker.mail import Mailer

log = logging.getLogger("examplan.scheduler")


def dispatch(database: Database, broker: Broker, hours: Hours) -> None:
    """Commit, then publish: a message that is lost is sent again, with the same token."""
    with database.transaction() as session:
        messages = turns.take_next(session, hours)
        queue = queue_name.current(session) if messages else ""
    if not messages:
        return
    try:
        broker.publish(queue, messages)
    except BROKER_ERRORS as error:
        for run_id, _ in messages:
            log.warning("run=%d waits, as the broker cannot be reached: %s", run_id, explain(error))


class Scheduler:
    def __init__(self, config: Config, database: Database, broker: Broker) -> None:
        self._config, self._database, self._broker = config, database, broker
        self._name = workers.new_name()
        self._mailer = Mailer(config, database) if config.smtp_url else None
        self._queue = ""
        self._planned_at = self._probed_at = float("-inf")
        self._probe_trouble = ""

    def run(self, should_stop: Callable[[], bool]) -> None:
        log.info("The scheduler is ready; times are in %s", self._config.hours.zone)
        if self._mailer:
            # Apart, so that a slow mail server delays no turn.
            Thread(target=_keep_mailing, args=(self._mailer, should_stop), daemon=True).start()
        _repeat(self._tick, SCHEDULER_SECONDS, should_stop)
        with suppress(SQLAlchemyError), self._database.transaction() as session:
            workers.sign_off(session, self._name)

    def _tick(self) -> None:
        with self._database.transaction() as session:
            recovered = slices.recover_expired(session)
        for run in recovered:
            details = run.id, run.token, run.worker_name, run.state
            log.warning("run=%d lost its slice %d on %s, and is now %s", *details)
        self._advance_what_ifs()
        if not self._queue or monotonic() - self._planned_at >= PLANNING_SECONDS:
            self._plan()
        dispatch(self._database, self._broker, self._config.hours)
        # Last, so that a scheduler that cannot hand out turns proves nothing.
        if monotonic() - self._probed_at >= PLANNING_SECONDS:
            self._probe()

    def _advance_what_ifs(self) -> None:
        with self._database.transaction() as session:
            due = what_if_searches.due(session)
        for key in due:
            try:
                with self._database.transaction() as session:
                    what_if_searches.advance(session, key)
            except SQLAlchemyError:
                raise
            except Exception as error:  # it must not stop everyone else's turns
                log.exception("what-if=%d failed", key)
                reason = f"It stopped on an error ({error!r}). The scheduler's log says more."
                with self._database.transaction() as session:
                    what_ifs.end(session, key, error=reason)

    def _plan(self) -> None:
        self._planned_at = monotonic()
        with self._database.transaction() as session:
            deadlines.share_out_time(session, self._config.hours)
            workers.beat(session, self._name, 0, self._mailer.trouble if self._mailer else None)
            known = self._queue or queue_name.make_newer(session)
            queue = queue_name.agree(session, self._name, known)
        self._queue = queue

    def _probe(self) -> None:
        with self._database.transaction() as session:
            if not delivery.needs_probe(session):
                return
            queue = queue_name.current(session)
        trouble = ""
        try:
            self._broker.probe(queue)
        except BROKER_ERRORS as error:
            if (trouble := explain(error)) != self._probe_trouble:
                log.warning("No probe can be sent, as the broker cannot be reached: %s", trouble)
        self._probe_trouble, self._probed_at = trouble, monotonic()


def _keep_mailing(mailer: Mailer, should_stop: Callable[[], bool]) -> None:
    while not should_stop():
        try:
            _repeat(mailer.tick, MAIL_POLL_SECONDS, should_stop)
        except Exception:
            log.exception("The mail met an error, and goes on shortly")
            sleep(MAIL_RETRY_SECONDS)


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
