"""Proof that messages get through Redis to a slot, and from there to the database."""

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from store.db.clock import Now
from store.db.database import changed
from store.db.tables import Run, Worker
from store.queue.workers import IS_ALIVE
from store.timing import PROBE_SECONDS, PROOF_SECONDS


def note_message(session: Session, worker: str) -> None:
    changed(session, update(Worker).where(Worker.name == worker).values(reached_at=Now()))


def note_if_full(session: Session, worker: str) -> None:
    """A worker whose every slot is searching can take no probe, and has proved itself."""
    leases = select(func.count()).where(Run.worker_name == worker, Run.lease_until > Now())
    is_full = (Worker.name == worker) & (Worker.slots <= leases.scalar_subquery())
    changed(session, update(Worker).where(is_full).values(reached_at=Now()))


def needs_probe(session: Session) -> bool:
    ages = _ages_of_proofs(session)
    return bool(ages) and min(ages) >= PROBE_SECONDS


def is_proved(session: Session) -> bool:
    return any(age < PROOF_SECONDS for age in _ages_of_proofs(session))


def _ages_of_proofs(session: Session) -> list[float]:
    age = Now() - func.coalesce(Worker.reached_at, 0.0)
    return list(session.scalars(select(age).where(IS_ALIVE, Worker.slots > 0)))
