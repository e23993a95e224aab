"""Which workers and schedulers are alive, by their heartbeats."""

import os
import secrets
import socket

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from store.db.clock import Now
from store.db.tables import Worker
from store.timing import WORKER_SILENCE_SECONDS

IS_ALIVE = Worker.seen_at > Now() - WORKER_SILENCE_SECONDS
# A dead worker stays on the status page until the morning after.
REMEMBERED_SECONDS = 24 * 3600


def new_name() -> str:
    """In a container every process has the same id, hence the random part."""
    return f"{os.getpid()}-{secrets.token_hex(2)}@{socket.gethostname()}"


def beat(session: Session, name: str, slots: int, mail_trouble: str | None = None) -> None:
    session.merge(Worker(name=name, slots=slots, seen_at=Now(), mail_trouble=mail_trouble))
    session.execute(delete(Worker).where(Worker.seen_at < Now() - REMEMBERED_SECONDS))


def sign_off(session: Session, name: str) -> None:
    session.execute(delete(Worker).where(Worker.name == name))


def live_workers(session: Session) -> list[Worker]:
    return list(session.scalars(select(Worker).where(IS_ALIVE, Worker.slots > 0)))


def live_schedulers(session: Session) -> list[Worker]:
    return list(session.scalars(select(Worker).where(IS_ALIVE, Worker.slots == 0)))


def live_slots(session: Session) -> int:
    return sum(worker.slots for worker in live_workers(session))
