"""A slice's writes. The token guards each, so a worker that lost its lease changes nothing."""

from dataclasses import asdict, dataclass
from typing import Any

from sqlalchemy import Update, delete, select, update
from sqlalchemy.orm import Session

from solver import Progress, Proof, Score, Timetable
from solver.storage.timetable import timetable_as_json
from store.db.clock import Now
from store.db.database import changed
from store.db.tables import Checkpoint, Run, State
from store.queue import teams
from store.queue.history import with_point
from store.queue.usage import charge_for_turn

MOST_DEAD_SLICES = 3
# The one before the newest stands in if the newest cannot be read.
CHECKPOINTS_KEPT = 2
DEATH_REASON = (
    f"The worker died {MOST_DEAD_SLICES} times in a row while it had this run. "
    "It may have too little memory for the problem; the worker's log says more."
)


@dataclass(frozen=True)
class Lease:
    run_id: int
    token: int
    seconds: float

    def guarded_update(self) -> Update:
        held = (Run.id == self.run_id, Run.token == self.token, Run.lease_until.is_not(None))
        return update(Run).where(*held)


@dataclass(frozen=True)
class SliceUpdate:
    progress: Progress
    best: Timetable
    score: Score
    common_score: Score  # under the instance's own weights
    shared_best: dict[str, Any] | None = None  # for the other jobs of the run
    move_penalty: int = 0
    proof: Proof | None = None
    periods_used: int | None = None  # in a search for the shortest season
    outcome: dict[str, Any] | None = None  # at the end of a what-if's search


def claim(session: Session, run_id: int, token: int, worker: str, seconds: float) -> Lease | None:
    """None means that the message is a duplicate, or that the run is no longer wanted."""
    statement = (
        update(Run)
        .where(Run.id == run_id, Run.state == State.QUEUED, Run.token == token)
        .values(state=State.RUNNING, token=token + 1, worker_name=worker, dispatched_at=None)
        .values(lease_until=Now() + seconds, last_turn_at=Now(), is_compiling=False)
    )
    if not changed(session, statement):
        return None
    teams.sum_up(session, session.scalar(select(Run.team_id).where(Run.id == run_id)))
    return Lease(run_id, token + 1, seconds)


def checkpoints_of(session: Session, run_id: int) -> list[bytes]:
    """Newest first."""
    query = select(Checkpoint.data).where(Checkpoint.run_id == run_id)
    return list(session.scalars(query.order_by(Checkpoint.token.desc())))


def renew(session: Session, lease: Lease) -> Run | None:
    """The run, locked until the transaction ends, or None if the lease is lost."""
    if changed(session, lease.guarded_update().values(lease_until=Now() + lease.seconds)):
        return session.get(Run, lease.run_id, populate_existing=True)
    return None


def note_compiling(session: Session, lease: Lease) -> None:
    """It lasts until the slice's first report."""
    changed(session, lease.guarded_update().values(is_compiling=True))


def waits_for_compiler(session: Session, run: Run) -> bool:
    """Whether the run, or any of its jobs, does."""
    is_its = (Run.id == run.id) | (Run.team_id == run.id)
    compiling = select(Run.id).where(is_its, Run.state == State.RUNNING, Run.is_compiling)
    return run.state == State.RUNNING and session.scalar(compiling.limit(1)) is not None


def report(session: Session, lease: Lease, news: SliceUpdate) -> Run | None:
    """Write progress and any better timetable. None tells the slice to end."""
    run = renew(session, lease)
    if run is None or run.state != State.RUNNING:
        return None
    _record(run, news)
    teams.sum_up(session, run.team_id)
    return run


def release(session: Session, lease: Lease, news: SliceUpdate, checkpoint: bytes) -> State | None:
    """End the slice with its checkpoint. Returns the run's state, or None if the lease is lost."""
    run = renew(session, lease)
    if run is None:
        return None
    # A paused or cancelled run goes on showing what the user saw when they stopped it.
    if run.state == State.RUNNING:
        _record(run, news)
        run.state = State.FINISHED if news.progress.done else State.QUEUED
        run.ended_at = Now() if news.progress.done else None
    run.lease_until, run.dead_slices = None, 0
    charge_for_turn(session, run)
    keep_checkpoint(session, lease, checkpoint)
    teams.sum_up(session, run.team_id)
    return run.state


def keep_checkpoint(session: Session, lease: Lease, checkpoint: bytes) -> None:
    """The lease must have been renewed in this transaction."""
    session.merge(Checkpoint(run_id=lease.run_id, token=lease.token, data=checkpoint))
    mine = Checkpoint.run_id == lease.run_id
    kept = select(Checkpoint.token).where(mine).order_by(Checkpoint.token.desc())
    stale = Checkpoint.token.not_in(kept.limit(CHECKPOINTS_KEPT))
    session.execute(delete(Checkpoint).where(mine, stale))


def fail(session: Session, lease: Lease, reason: str) -> None:
    if run := renew(session, lease):
        run.lease_until = None
        if run.state.is_open:
            run.state, run.error, run.ended_at = State.FAILED, reason, Now()
        teams.sum_up(session, run.team_id)


def conclude(session: Session, lease: Lease, outcome: dict[str, Any]) -> None:
    """End a what-if's run that needed no search."""
    if run := renew(session, lease):
        run.lease_until, run.outcome, run.state, run.ended_at = None, outcome, State.FINISHED, Now()
        charge_for_turn(session, run)


def abandon(session: Session, lease: Lease) -> None:
    """Give the run back without a checkpoint, and without blame."""
    if run := renew(session, lease):
        run.lease_until = None
        if run.state == State.RUNNING:
            run.state = State.QUEUED
        teams.sum_up(session, run.team_id)


def forfeit(session: Session, lease: Lease, worker: str) -> None:
    """Let the lease expire now, when its process is known to be dead."""
    changed(session, lease.guarded_update().where(Run.worker_name == worker).values(lease_until=0))


def recover_expired(session: Session) -> list[Run]:
    """Put the runs of dead slices back in the queue, or fail them. Returns those runs."""
    recovered = []
    for run_id in session.scalars(select(Run.id).where(Run.lease_until < Now())).all():
        # The slice may have renewed its lease since the SELECT.
        expired = update(Run).where(Run.id == run_id, Run.lease_until < Now())
        if not changed(session, expired.values(lease_until=None)):
            continue
        run = session.get_one(Run, run_id, populate_existing=True)
        recovered.append(run)
        charge_for_turn(session, run)
        if run.state == State.RUNNING:
            run.dead_slices += 1
            run.state = State.QUEUED
            if run.dead_slices >= MOST_DEAD_SLICES:
                run.state, run.error, run.ended_at = State.FAILED, DEATH_REASON, Now()
    for team_id in sorted({run.team_id for run in recovered if run.team_id}):
        teams.sum_up(session, team_id)
    return recovered


def _record(run: Run, news: SliceUpdate) -> None:
    progress, score = news.progress, news.score
    run.seconds, run.iterations = progress.seconds, progress.iterations
    run.progress, run.is_compiling = progress.share, False
    if run.team_id:
        run.shared_best = news.shared_best
    if news.proof:
        run.proof = asdict(news.proof)
    # After a crash the search goes back to its checkpoint, but the best timetable must not.
    parts = score.as_json()
    rank = score.violations, news.periods_used or 0, score.cost + news.move_penalty
    if news.outcome or run.is_beaten_by(rank, parts):
        run.move_penalty, run.periods_used = news.move_penalty, news.periods_used
        run.outcome = news.outcome
        run.violations, run.cost, run.score = score.violations, score.cost, parts
        common = news.common_score
        run.common_violations, run.common_cost = common.violations, common.cost
        run.timetable = timetable_as_json(news.best)
    figures = (run.violations, run.cost, run.common_cost, progress.current_cost)
    run.history = with_point(run.history, progress.seconds, *figures)
