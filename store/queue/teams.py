"""Runs that use several workers.

Such a run never takes a slot itself. Each of its jobs is a hidden run with its own slices and
checkpoints, and whatever changes a job brings the run's row up to date in the same transaction.
Rows are always locked in that order: jobs, then their run.
"""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from store.db.clock import Now
from store.db.tables import STATE_PRECEDENCE, Run, State
from store.queue.history import current_cost, with_point

BEST_COLUMNS = (
    "violations",
    "periods_used",
    "cost",
    "move_penalty",
    "common_violations",
    "common_cost",
    "score",
    "timetable",
)


def jobs_of(session: Session, run_id: int) -> Sequence[Run]:
    query = select(Run).where(Run.team_id == run_id).order_by(Run.id)
    return session.scalars(query.execution_options(populate_existing=True)).all()


def sum_up(session: Session, run_id: int | None) -> None:
    """Make the run's row tell how its jobs stand. None, the team of a lone run, does nothing."""
    if run_id is None:
        return
    session.flush()
    # A write that changes nothing, to wait for any other job that is here.
    session.execute(update(Run).where(Run.id == run_id).values(jobs=Run.jobs))
    run = session.get_one(Run, run_id, populate_existing=True)
    jobs = jobs_of(session, run_id)
    run.seconds = fmean(job.seconds for job in jobs)
    run.progress = fmean(job.progress for job in jobs)
    run.iterations = sum(job.iterations for job in jobs)
    limits = [job.seconds_limit for job in jobs if job.seconds_limit is not None]
    run.seconds_limit = fmean(limits) if limits else None
    run.iterations_limit, run.finish_by = jobs[0].iterations_limit, jobs[0].finish_by
    run.proof = jobs[0].proof
    _take_state(run, jobs)
    _take_best(run, jobs)


def shared_bests_for(session: Session, job: Run) -> list[dict[str, Any]]:
    """What the job's teammates last had to tell."""
    query = select(Run.shared_best).where(Run.team_id == job.team_id, Run.id != job.id)
    return [shared_best for shared_best in session.scalars(query.order_by(Run.id)) if shared_best]


def _take_state(run: Run, jobs: Sequence[Run]) -> None:
    states = {job.state for job in jobs}
    state = next(state for state in STATE_PRECEDENCE if state in states)
    if not state.is_open and State.CANCELLED in states:
        state = State.CANCELLED
    if state.is_open:
        run.ended_at = None
    elif run.ended_at is None:
        run.ended_at = Now()
    run.state = state
    run.error = jobs[0].error if state == State.FAILED else None
    if state == State.FINISHED:
        run.progress = 1


def _take_best(run: Run, jobs: Sequence[Run]) -> None:
    if searched := [job for job in jobs if job.cost is not None]:
        best = min(searched, key=lambda job: job.rank)
        if best.score and run.is_beaten_by(best.rank, best.score):
            for name in BEST_COLUMNS:
                setattr(run, name, getattr(best, name))
        figures = (run.violations, run.cost, run.common_cost, _mean_current_cost(searched))
        run.history = with_point(run.history, run.seconds, *figures)


def _mean_current_cost(jobs: Sequence[Run]) -> int | None:
    costs = [cost for job in jobs if (cost := current_cost(job.history)) is not None]
    return round(fmean(costs)) if costs else None
