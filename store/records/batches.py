"""Batches: many runs submitted at once, and how they stand."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session, undefer

from store.db.tables import OPEN_STATES, STATE_PRECEDENCE, Batch, Instance, Run, State, User
from store.errors import ConflictError
from store.names import tidy_name
from store.people.access import IS_LISTED, can_see, visible_runs
from store.records import runs

BEST_FIRST = (
    *(Run.common_cost.is_(None), Run.common_violations, Run.periods_used),
    *(Run.common_cost, Run.id),
)


@dataclass
class BatchSummary:
    batch: Batch
    counts: Counter[State] = field(default_factory=Counter)
    progress_sum: float = 0.0
    # For each instance that has a timetable: costs of different instances cannot be compared.
    best: list[Run] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.counts.total()

    @property
    def ended(self) -> int:
        return sum(count for state, count in self.counts.items() if not state.is_open)

    @property
    def progress(self) -> float:
        return self.progress_sum / max(1, self.size)

    @property
    def state(self) -> State:
        return next((state for state in STATE_PRECEDENCE if self.counts[state]), State.CANCELLED)


def add_batch(session: Session, owner: User, name: str, *, wants_mail: bool) -> Batch:
    batch = Batch(owner_id=owner.id, name=tidy_name(name), mail_after=0 if wants_mail else None)
    session.add(batch)
    return batch


def ranked_runs(
    session: Session, user: User, batch: Batch, *, with_timetables: bool = False
) -> list[Run]:
    """By instance, and the best first."""
    query = visible_runs(user).where(Run.batch_id == batch.id)
    if with_timetables:
        query = query.options(undefer(Run.timetable))
    return list(session.scalars(query.order_by(Run.instance_id, *BEST_FIRST)))


def summaries(session: Session, user: User, batches: Sequence[Batch]) -> list[BatchSummary]:
    """Counting only the runs that `user` can see."""
    found = {batch.id: BatchSummary(batch) for batch in batches}
    theirs = Run.batch_id.in_(found) & IS_LISTED
    totals = select(Run.batch_id, Run.state, func.count(), func.sum(Run.progress)).join(Instance)
    grouped = totals.where(theirs, can_see(user)).group_by(Run.batch_id, Run.state)
    for batch_id, state, count, progress in session.execute(grouped):
        summary = found[batch_id or 0]
        summary.counts[state] = count
        summary.progress_sum += progress if state.is_open else count

    rivals = (Run.batch_id, Run.instance_id)
    rank = func.row_number().over(partition_by=rivals, order_by=BEST_FIRST).label("rank")
    ranks = select(Run.id, rank).where(theirs, Run.common_cost.is_not(None)).subquery()
    winners = visible_runs(user).where(Run.id.in_(select(ranks.c.id).where(ranks.c.rank == 1)))
    for run in session.scalars(winners.order_by(Run.instance_id)):
        found[run.batch_id or 0].best.append(run)
    return list(found.values())


def control(session: Session, batch: Batch, action: str) -> None:
    """Cancel, pause or resume the runs that are still open."""
    query = select(Run).where(Run.batch_id == batch.id, Run.state.in_(OPEN_STATES), IS_LISTED)
    for run in session.scalars(query.order_by(Run.id)).all():
        with suppress(ConflictError):  # it has ended meanwhile
            runs.CONTROLS[action](session, run)


def delete_batch(session: Session, batch: Batch) -> None:
    session.execute(delete(Batch).where(Batch.id == batch.id))
