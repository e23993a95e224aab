"""Handing out turns. Only as many runs as there are free slots are sent to the broker."""

from typing import NamedTuple

from sqlalchemy import func, or_, select, update
from sqlalchemy.orm import Session

from solver.search.settings import DEFAULT_SECONDS
from store.db.clock import Now, read_clock
from store.db.database import changed
from store.db.tables import OPEN_STATES, Run, State, User
from store.hours import Hours
from store.queue.fair_queue import FairQueue, QueuedRun, Terms
from store.queue.workers import live_workers
from store.timing import REPUBLISH_SECONDS

IS_QUEUED = Run.state == State.QUEUED
IS_IN_QUEUE = Run.state.in_((State.QUEUED, State.RUNNING)) & (Run.jobs == 1)
IS_ON_ITS_WAY = Run.dispatched_at > Now() - REPUBLISH_SECONDS
NEEDS_MESSAGE = IS_QUEUED & or_(Run.dispatched_at.is_(None), ~IS_ON_ITS_WAY)


class QueueRow(NamedTuple):
    """The columns of a run that its turn depends on. Far quicker to read than SQLAlchemy's rows."""

    id: int
    owner_id: int
    batch_id: int | None
    team_id: int | None
    what_if_id: int | None
    priority: int
    start_at: float | None
    at_night: bool
    finish_by: float | None
    seconds: float
    seconds_limit: float | None
    progress: float
    last_turn_at: float | None
    state: State
    dispatched_at: float | None


QUEUE_QUERY = select(*(getattr(Run, name) for name in QueueRow._fields)).where(IS_IN_QUEUE)


def take_next(session: Session, hours: Hours) -> list[tuple[int, int]]:
    """Mark runs as published, and return the id and token to publish for each."""
    workers = live_workers(session)
    is_searching = Run.lease_until.is_not(None) & Run.worker_name.in_([w.name for w in workers])
    taken = select(func.count()).where(
        Run.state.in_(OPEN_STATES), is_searching | (IS_QUEUED & IS_ON_ITS_WAY)
    )
    free = sum(worker.slots for worker in workers) - session.execute(taken).scalar_one()
    if free <= 0:
        return []
    now = read_clock(session)
    queue = read_queue(session, hours, now)
    messages = []
    for _ in range(free):
        if (entry := queue.begin_turn(now)) is None:
            break
        # The scheduler and any worker may be here at once; the condition lets one through.
        mark = update(Run).where(Run.id == entry.id, NEEDS_MESSAGE).values(dispatched_at=Now())
        if changed(session, mark):
            # The row is now locked, so this is the token that it had when it was marked.
            token = session.execute(select(Run.token).where(Run.id == entry.id)).scalar_one()
            messages.append((entry.id, token))
    return messages


def read_queue(session: Session, hours: Hours, now: float) -> FairQueue:
    rows = [QueueRow._make(row) for row in session.execute(QUEUE_QUERY).all()]
    owners = User.id.in_({row.owner_id for row in rows})
    people = session.execute(select(User.id, User.usage, User.usage_at).where(owners))
    usage = {owner: (used, used_at) for owner, used, used_at in people}
    return FairQueue((_entry(row, hours, now) for row in rows), usage, hours)


def seconds_left(run: Run | QueueRow) -> float | None:
    """Of search. With an iteration limit, it is judged by the pace so far."""
    by_limit = None if run.seconds_limit is None else max(0.0, run.seconds_limit - run.seconds)
    if run.finish_by or not run.progress:
        return by_limit
    return float(run.seconds * (1 - run.progress) / run.progress)


def is_night_only(run: Run | QueueRow, hours: Hours) -> bool:
    is_long = hours.long_run is not None and (run.seconds_limit or run.seconds) > hours.long_run
    return bool(run.at_night or (is_long and not run.finish_by))


def _entry(row: QueueRow, hours: Hours, now: float) -> QueuedRun:
    batch = 0 if row.what_if_id else row.batch_id or -(row.team_id or row.id)
    schedule = row.priority, row.start_at or 0, is_night_only(row, hours), row.finish_by
    terms = Terms(row.owner_id, batch, *schedule, row.what_if_id)
    active_since = row.last_turn_at if row.state == State.RUNNING else None
    if row.dispatched_at and row.dispatched_at > now - REPUBLISH_SECONDS:
        active_since = row.dispatched_at
    left = seconds_left(row)
    guess = DEFAULT_SECONDS if left is None else left
    return QueuedRun(
        row.id, terms, row.seconds, guess, row.last_turn_at or 0, active_since, row.team_id
    )
