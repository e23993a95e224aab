"""Which runs end with the exact solver, and how long it may take."""

from sqlalchemy.orm import Session

from store.db.clock import read_clock
from store.db.tables import Run
from store.queue import teams
from store.queue.deadlines import LEAST_MARGIN
from store.queue.slices import MOST_DEAD_SLICES


def needs_verdict(session: Session, run: Run) -> bool:
    """Of a run with several jobs, the first job gives it."""
    if run.team_id is None:
        return run.impossible is None
    is_first = teams.jobs_of(session, run.team_id)[0].id == run.id
    return is_first and session.get_one(Run, run.team_id).impossible is None


def seconds_allowed(session: Session, run: Run, wanted: float) -> float:
    # If the exact solver is what kills the worker, the run must still finish with its timetable.
    if run.dead_slices >= MOST_DEAD_SLICES - 1:
        return 0
    if run.finish_by is None:
        return wanted
    return max(0, min(wanted, run.finish_by - read_clock(session) - LEAST_MARGIN))
