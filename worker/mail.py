"""Sending each ended batch's e-mail once, and knowing whether mail works."""

import logging
from dataclasses import dataclass
from email.message import EmailMessage
from smtplib import SMTPAuthenticationError
from time import monotonic

from sqlalchemy import Update, exists, select, update
from sqlalchemy.exc import SQLAlchemyError

from store.config import Config
from store.db.clock import Now
from store.db.database import Database, changed
from store.db.tables import OPEN_STATES, Batch, Run
from store.queue.health import MAIL_UNCHECKED
from store.records.batches import summaries
from store.timing import (
    MAIL_CHECK_SECONDS,
    MAIL_FAILURE_SECONDS,
    MAIL_LOGIN_RETRY_SECONDS,
    MAIL_RETRY_SECONDS,
)
from worker import relay
from worker.mail_text import compose

log = logging.getLogger("examplan.scheduler")

# With the delay doubling each time, this covers about 17 hours.
MOST_ATTEMPTS = 11
IS_DUE = (Batch.mail_after <= Now()) & ~exists().where(
    Run.batch_id == Batch.id, Run.state.in_(OPEN_STATES)
)


class OvertakenError(Exception):
    """Another scheduler has begun a later attempt, or the batch is gone."""


@dataclass(frozen=True)
class Attempt:
    batch_id: int
    number: int

    def guarded_update(self) -> Update:
        return update(Batch).where(Batch.id == self.batch_id, Batch.mail_attempts == self.number)

    def booking_of_next(self) -> Update:
        delay = MAIL_RETRY_SECONDS * 2 ** (self.number - 1)
        after = Now() + delay if self.number < MOST_ATTEMPTS else None
        return self.guarded_update().values(mail_after=after)


class Mailer:
    def __init__(self, config: Config, database: Database) -> None:
        self._config, self._database = config, database
        self._check_trouble, self._check_at = MAIL_UNCHECKED, float("-inf")
        self._failure, self._failure_until = "", float("-inf")

    @property
    def trouble(self) -> str:
        """Empty if the last check passed, and the last message did not lately fail."""
        return self._check_trouble or (self._failure if monotonic() < self._failure_until else "")

    def tick(self) -> None:
        if monotonic() >= self._check_at:
            self.check()
        self.send_due()

    def check(self) -> None:
        trouble, pause = "", MAIL_CHECK_SECONDS
        try:
            relay.check(self._config)
        except Exception as error:
            is_refused = isinstance(error, SMTPAuthenticationError)
            trouble = relay.explain(error)
            pause = MAIL_LOGIN_RETRY_SECONDS if is_refused else MAIL_RETRY_SECONDS
            if trouble != self._check_trouble:
                log.warning("E-mail cannot be sent. %s", trouble, exc_info=_is_surprise(error))
        self._check_trouble, self._check_at = trouble, monotonic() + pause

    def send_due(self) -> None:
        with self._database.transaction() as session:
            due = session.scalars(select(Batch.id).where(IS_DUE)).all()
        for batch_id in due:
            if attempt := self._claim(batch_id):
                self._send(attempt)

    def _claim(self, batch_id: int) -> Attempt | None:
        """Books the next attempt first, in case this process dies."""
        with self._database.transaction() as session:
            this = update(Batch).where(Batch.id == batch_id, IS_DUE)
            counted = this.values(mail_after=None, mail_attempts=Batch.mail_attempts + 1)
            if not changed(session, counted):
                return None
            batch = session.get_one(Batch, batch_id)
            if not batch.owner.email or batch.owner.is_disabled:
                return None
            attempt = Attempt(batch_id, batch.mail_attempts)
            changed(session, attempt.booking_of_next())
            return attempt

    def _send(self, attempt: Attempt) -> None:
        try:
            relay.send(self._config, self._message(attempt), lambda: self._mark_sent(attempt))
        except OvertakenError:
            pass
        except SQLAlchemyError:
            raise  # not the mail's fault, and the next attempt is booked
        except Exception as error:
            self._note_failure(attempt, error)
        else:
            log.info("batch=%d: its e-mail was sent", attempt.batch_id)
            self._check_trouble = self._failure = ""

    def _message(self, attempt: Attempt) -> EmailMessage:
        with self._database.transaction() as session:
            batch = session.get_one(Batch, attempt.batch_id)
            return compose(self._config, summaries(session, batch.owner, [batch])[0])

    def _mark_sent(self, attempt: Attempt) -> None:
        """Before the text goes, so that no crash and no second scheduler can send it again."""
        with self._database.transaction() as session:
            if not changed(session, attempt.guarded_update().values(mail_after=None)):
                raise OvertakenError

    def _note_failure(self, attempt: Attempt, error: Exception) -> None:
        self._failure = relay.explain(error)
        self._failure_until = monotonic() + MAIL_FAILURE_SECONDS
        details = attempt.batch_id, self._failure
        log.warning("batch=%d: its e-mail failed. %s", *details, exc_info=_is_surprise(error))
        if not isinstance(error, relay.UnconfirmedError):
            with self._database.transaction() as session:
                changed(session, attempt.booking_of_next())


def _is_surprise(error: Exception) -> bool:
    return not isinstance(error, OSError | relay.UnconfirmedError)
