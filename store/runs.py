"""What users do to runs: start, pause, resume and cancel them, and fetch their timetables."""

from collections.abc import Collection

from sqlalchemy import case, update
from sqlalchemy.orm import Session

from solver import Settings, Timetable
from store.clock import Now
from store.database import changed
from store.errors import ConflictError
from store.tables import OPEN_STATES, Instance, Run, State, User


def add_run(session: Session, owner: User, instance: Instance, settings: Settings) -> Run:
    run = Run(
        instance=instance,
        owner_id=owner.id,
        engine=settings.engine,
        seed=settings.seed,
        seconds_limit=settings.seconds,
        iterations_limit=settings.iterations,
        parameters=dict(settings.parameters),
    )
    session.add(run)
    session.flush()
    return run


def settings_of(run: Run) -> Settings:
    return Settings(run.engine, run.seconds_limit, run.iterations_limit, run.seed, run.parameters)


def timetable_of(run: Run) -> Timetable:
    if run.timetable is None:
        cure = "Wait until it has started." if run.state.is_open else "Start another run."
        raise ConflictError(f"Run {run.id} has no timetable, as it has not searched. {cure}")
    return Timetable(tuple(run.timetable["periods"]))


# These take effect at once. A slice under way notices at its next report and saves a checkpoint.


def cancel(session: Session, run: Run) -> None:
    if run.state != State.CANCELLED:
        _change(session, run, "cancelled", OPEN_STATES, state=State.CANCELLED, ended_at=Now())


def pause(session: Session, run: Run) -> None:
    _change(session, run, "paused", OPEN_STATES, state=State.PAUSED)


def resume(session: Session, run: Run) -> None:
    # If the slice has not noticed the pause yet, it simply carries on.
    state = case((Run.lease_until.is_(None), State.QUEUED), else_=State.RUNNING)
    _change(session, run, "resumed", OPEN_STATES, state=state)


CONTROLS = {"cancel": cancel, "pause": pause, "resume": resume}


def _change(
    session: Session, run: Run, done: str, allowed: Collection[State], **values: object
) -> None:
    statement = update(Run).where(Run.id == run.id, Run.state.in_(allowed))
    happened = changed(session, statement.values(published_at=None, **values))
    session.refresh(run)
    if not happened:
        raise ConflictError(f"Run {run.id} cannot be {done}: it is {run.state}. Start a new run.")
