"""Which workers are alive, by their heartbeats."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from store.clock import Now
from store.tables import Worker
from store.timing import WORKER_SILENCE_SECONDS


def beat(session: Session, name: str, slots: int) -> None:
    session.merge(Worker(name=name, slots=slots, seen_at=Now()))


def sign_off(session: Session, name: str) -> None:
    session.execute(delete(Worker).where(Worker.name == name))


def live_workers(session: Session) -> list[Worker]:
    return list(
        session.scalars(select(Worker).where(Worker.seen_at > Now() - WORKER_SILENCE_SECONDS))
    )
