"""Who goes next. Only as many runs as there are free slots are sent to the broker."""

from sqlalchemy import func, or_, select, update
from sqlalchemy.orm import Session

from store.clock import Now
from store.database import changed
from store.tables import Run, State
from store.timing import REPUBLISH_SECONDS
from store.workers import live_workers

IS_QUEUED = Run.state == State.QUEUED
IS_ON_ITS_WAY = Run.published_at > Now() - REPUBLISH_SECONDS
NEEDS_MESSAGE = IS_QUEUED & or_(Run.published_at.is_(None), ~IS_ON_ITS_WAY)


def take_next(session: Session) -> list[tuple[int, int]]:
    """Mark runs as published, and return the id and token to publish for each."""
    workers = live_workers(session)
    is_searching = Run.lease_until.is_not(None) & Run.worker_name.in_([w.name for w in workers])
    taken = select(func.count()).where(is_searching | (IS_QUEUED & IS_ON_ITS_WAY))
    free = sum(worker.slots for worker in workers) - session.execute(taken).scalar_one()
    waiting = select(Run.id, Run.token).where(NEEDS_MESSAGE)
    in_turn = waiting.order_by(func.coalesce(Run.last_turn_at, 0), Run.id).limit(max(0, free))
    # The scheduler and any worker may be here at once; the condition lets one of them through.
    mark = update(Run).where(NEEDS_MESSAGE).values(published_at=Now())
    return [
        (run_id, token)
        for run_id, token in session.execute(in_turn).all()
        if changed(session, mark.where(Run.id == run_id, Run.token == token))
    ]
