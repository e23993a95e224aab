"""Whether it is proved that a season's current data has no timetable."""

from typing import Any

from sqlalchemy import select

from dashboard.actions.loaded import state_of
from dashboard.web.context import db
from store.db.tables import Run, Season
from store.seasons.snapshots import current_snapshot


def summary_of(season: Season) -> dict[str, Any]:
    """The counts, warnings and obstacles of its current data."""
    snapshot = current_snapshot(db(), season)
    return snapshot.summary if snapshot else state_of(season).summary


def proof_of(season: Season) -> dict[str, Any] | None:
    """A run's, if it holds of the current data, whatever that run's own weights and pins."""
    snapshot = current_snapshot(db(), season)
    if snapshot is None or snapshot.summary["obstacles"]:
        return None
    proved = select(Run).where(Run.instance_id == snapshot.id, Run.proof.is_not(None))
    for run in db().scalars(proved.order_by(Run.id.desc())):
        if run.proof and not (run.weights or run.proof["pins"]):
            return run.proof
    return None


def is_impossible(season: Season) -> bool:
    return bool(summary_of(season)["obstacles"] or proof_of(season))
