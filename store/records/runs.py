"""What users do to runs: start, pause, resume, cancel, extend and delete them."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field

from sqlalchemy import case, delete, exists, update
from sqlalchemy.orm import Session

from solver import Origin, Settings, Timetable
from solver.storage.timetable import timetable_from_json
from store.db.clock import Now
from store.db.database import changed
from store.db.tables import OPEN_STATES, Batch, Instance, Run, State, User
from store.errors import ConflictError
from store.queue import teams
from store.queue.schedule import Schedule

ENDED_STATES = tuple(state for state in State if not state.is_open)
# If a slice has not yet noticed that its run was stopped, it simply carries on.
GOING_ON = case((Run.lease_until.is_(None), State.QUEUED), else_=State.RUNNING)


@dataclass(frozen=True)
class Order:
    """All that a user says about a run. With a deadline, the time in `settings` is a ceiling."""

    settings: Settings
    schedule: Schedule = field(default_factory=Schedule)
    weights: Mapping[str, int | None] = field(default_factory=dict)
    origin: Origin | None = None
    origin_id: int | None = None
    replaces_draft: int | None = None
    min_periods: bool = False


def add_run(
    session: Session, owner: User, instance: Instance, order: Order, batch: Batch | None = None
) -> Run:
    links = {"instance": instance, "owner_id": owner.id, "batch": batch}
    run = _new_run(order, order.settings, replaces_draft=order.replaces_draft, **links)
    session.add(run)
    session.flush()
    if run.jobs > 1:
        for settings in order.settings.each_job():
            session.add(_new_run(order, settings, team_id=run.id, **links))
        session.flush()
    return run


def _new_run(order: Order, settings: Settings, **links: object) -> Run:
    schedule = order.schedule
    return Run(
        **links,
        jobs=settings.jobs,
        engine=settings.engine,
        seed=settings.seed,
        seconds_limit=settings.seconds,
        seconds_asked=settings.seconds,
        iterations_limit=settings.iterations,
        parameters=dict(settings.parameters),
        weights=dict(order.weights) or None,
        min_periods=order.min_periods,
        origin=order.origin and asdict(order.origin),
        origin_id=order.origin_id,
        move_cost=order.origin and order.origin.move_cost,
        priority=schedule.priority,
        start_at=schedule.start_at,
        finish_by=schedule.finish_by,
        at_night=schedule.at_night,
    )


def settings_of(run: Run) -> Settings:
    return Settings(run.engine, run.seconds_limit, run.iterations_limit, run.seed, run.parameters)


def timetable_of(run: Run) -> Timetable:
    if run.timetable is None:
        cure = "Wait until it has started." if run.state.is_open else "Start another run."
        raise ConflictError(f"Run {run.id} has no timetable, as it has not searched. {cure}")
    return timetable_from_json(run.timetable)


# These take effect at once. A slice under way notices at its next report and saves a checkpoint.


def cancel(session: Session, run: Run) -> None:
    if run.state != State.CANCELLED:
        _change(session, run, "cancelled", OPEN_STATES, state=State.CANCELLED, ended_at=Now())


def pause(session: Session, run: Run) -> None:
    _change(session, run, "paused", OPEN_STATES, state=State.PAUSED)


def resume(session: Session, run: Run) -> None:
    _change(session, run, "resumed", OPEN_STATES, state=GOING_ON)


CONTROLS = {"cancel": cancel, "pause": pause, "resume": resume}


def extend(session: Session, run: Run, seconds: float) -> None:
    """Search on from the last checkpoint for `seconds` more."""
    Settings(seconds=run.seconds + seconds)  # refuses too long a time
    budget = {"seconds_limit": Run.seconds + seconds, "iterations_limit": None, "finish_by": None}
    afresh = {"ended_at": None, "error": None, "dead_slices": 0}
    progress = Run.seconds / (Run.seconds + seconds)
    values = {"state": GOING_ON, "progress": progress, **budget, **afresh}
    _change(session, run, "given more time", ENDED_STATES, **values)


def delete_run(session: Session, run: Run) -> None:
    session.execute(delete(Run).where(Run.team_id == run.id))
    session.execute(delete(Run).where(Run.id == run.id))
    drop_empty_batches(session)


def drop_empty_batches(session: Session) -> None:
    session.execute(delete(Batch).where(~exists().where(Run.batch_id == Batch.id)))


def _change(
    session: Session, run: Run, done: str, allowed: Collection[State], **values: object
) -> None:
    rows = Run.team_id == run.id if run.jobs > 1 else Run.id == run.id
    statement = update(Run).where(rows, Run.state.in_(allowed))
    happened = run.state in allowed and changed(
        session, statement.values(dispatched_at=None, **values)
    )
    teams.sum_up(session, run.id if run.jobs > 1 else None)
    session.flush()
    session.refresh(run)
    if not happened:
        cure = "Wait until it ends." if run.state.is_open else "Give it more time, or copy it."
        raise ConflictError(f"Run {run.id} cannot be {done}: it is {run.state}. {cure}")
