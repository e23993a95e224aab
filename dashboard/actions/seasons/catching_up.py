"""What has happened to seasons outside the dashboard, dealt with before each request."""

from flask import request
from sqlalchemy import select, update
from sqlalchemy.exc import OperationalError

from dashboard.actions.timetable_view import view_of
from dashboard.web.context import db
from dashboard.web.security import is_public
from store.db.database import changed
from store.db.tables import Run, State
from store.records.versions import keep_run
from store.seasons import history
from store.seasons.drafts import draft_of, set_draft
from store.seasons.filing import file_old_problems


def catch_up() -> None:
    if is_public(request.endpoint):
        return
    file_old_problems(db())  # not only at the start, as an old backup may be restored at any time
    finished = select(Run).where(Run.replaces_draft >= 0, Run.state == State.FINISHED)
    try:
        for run in db().scalars(finished.order_by(Run.ended_at)).all():
            _make_draft(run)
            db().commit()
    except OperationalError:  # pages can still be read while the disk is full
        db().rollback()


def _make_draft(run: Run) -> None:
    """Unless someone has changed the draft since the run started."""
    view, season = view_of(run, own_weights=False), run.instance.season
    scored, replaced = (view.timetable, view.evaluation.score), run.replaces_draft
    history.lock(db(), season)
    waiting = update(Run).where(Run.id == run.id, Run.replaces_draft.is_not(None))
    is_ours, draft = changed(db(), waiting.values(replaces_draft=None)), draft_of(db(), season)
    if is_ours and (draft is None or draft.id == replaced):
        version = keep_run(db(), run.owner, run, scored)
        deed = "mended the draft" if run.origin_id and run.move_cost != 0 else "found a new draft"
        set_draft(db(), run.owner, season, version, f"{deed} with run {run.id}")
