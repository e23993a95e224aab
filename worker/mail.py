"""The e-mail at the end of a batch."""

import logging
import smtplib
import ssl
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import unquote, urlsplit

from sqlalchemy import exists, select, update

from solver.errors import counted
from store.config import Config
from store.db.clock import Now
from store.db.database import Database, changed
from store.db.tables import OPEN_STATES, Batch, Run
from store.records.batches import BatchSummary, summaries
from store.timing import MAIL_RETRY_SECONDS

log = logging.getLogger("examplan.scheduler")

SMTP_WAIT_SECONDS = 10
# With the delay doubling each time, this covers about 17 hours.
MOST_ATTEMPTS = 11
IS_DUE = (Batch.mail_after <= Now()) & ~exists().where(
    Run.batch_id == Batch.id, Run.state.in_(OPEN_STATES)
)


def send_due_mail(config: Config, database: Database) -> None:
    with database.transaction() as session:
        due = session.scalars(select(Batch.id).where(IS_DUE)).all()
    for batch_id in due:
        if message := _claim(config, database, batch_id):
            try:
                _send(config.smtp_url or "", message)
            except OSError as error:
                log.warning("batch=%d: its e-mail was not sent: %s", batch_id, error)
                continue
            log.info("batch=%d: its e-mail was sent", batch_id)
            with database.transaction() as session:
                changed(session, update(Batch).where(Batch.id == batch_id).values(mail_after=None))


def _claim(config: Config, database: Database, batch_id: int) -> EmailMessage | None:
    """Books the next attempt first, so that two schedulers do not both send."""
    with database.transaction() as session:
        this = update(Batch).where(Batch.id == batch_id, IS_DUE)
        if not changed(
            session, this.values(mail_after=None, mail_attempts=Batch.mail_attempts + 1)
        ):
            return None
        batch = session.get_one(Batch, batch_id)
        if not batch.owner.email or batch.owner.is_disabled:
            return None
        if batch.mail_attempts < MOST_ATTEMPTS:
            batch.mail_after = Now() + MAIL_RETRY_SECONDS * 2 ** (batch.mail_attempts - 1)
        return _compose(config, summaries(session, batch.owner, [batch])[0])


def _compose(config: Config, summary: BatchSummary) -> EmailMessage:
    batch = summary.batch
    outcomes = ", ".join(f"{count:,} {state}" for state, count in summary.counts.items())
    lines = [f"{batch.name}: {counted(summary.size, 'run')}; {outcomes}.", ""]
    for run in summary.best:
        broken = counted(run.common_violations or 0, "hard violation")
        lines.append(
            f"Best for {run.instance.name}: run {run.id}, cost {run.common_cost:,}, {broken}."
        )
    if config.public_url:
        lines += ["", f"{config.public_url}/batches/{batch.id}"]
    message = EmailMessage()
    message["From"], message["To"] = config.mail_from, batch.owner.email
    # A header would decode "=?" in the name as the start of an encoded word.
    message["Subject"] = f"examplan: batch {batch.id} has ended ({batch.name.replace('=?', '= ?')})"
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain="examplan.invalid")
    message["Auto-Submitted"] = "auto-generated"
    message.set_content("\n".join(lines), cte="quoted-printable")
    return message


def _send(url: str, message: EmailMessage) -> None:
    parts, tls = urlsplit(url), ssl.create_default_context()
    host = parts.hostname or ""
    if parts.scheme == "smtps":
        server: smtplib.SMTP = smtplib.SMTP_SSL(
            host, parts.port or 465, timeout=SMTP_WAIT_SECONDS, context=tls
        )
    else:
        server = smtplib.SMTP(host, parts.port or 25, timeout=SMTP_WAIT_SECONDS)
    with server:
        server.ehlo()
        # A password never goes in the clear: without STARTTLS, this fails.
        if parts.scheme == "smtp" and (parts.username or server.has_extn("starttls")):
            server.starttls(context=tls)
        if parts.username:
            server.login(unquote(parts.username), unquote(parts.password or ""))
        server.send_message(message)
