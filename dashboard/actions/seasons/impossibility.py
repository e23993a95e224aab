"""Whether it is proved that a season's current data has no timetable."""

from typing import Any

from sqlalchemy import select

from dashboard.actions.loaded import state_of
from dashboard.web.context import db
from store.db.tables import Instance, Run, Season
from store.seasons.snapshots import current_snapshot


def summary_of(season: Season) -> dict[str, Any]:
    """The counts, warnings and obstacles of its current data."""
    snapshot = current_snapshot(db(), season)
    return snapshot.summary if snapshot else state_of(season).summary


def proof_of(season: Season) -> dict[str, Any] | None:
    """A run's, if it holds of the current data, whatever that run's own weights and pins."""
    snapshot = current_snapshot(db(), season)
    return _proof_on(snapshot) if snapshot and not snapshot.summary["obstacles"] else None


def is_impossible(season: Season) -> bool:
    if snapshot := current_snapshot(db(), season):
        return bool(snapshot.summary["obstacles"] or _proof_on(snapshot))
    return bool(state_of(season).summary["obstacles"])


def _proof_on(snapshot: Instance) -> dict[str, Any] | None:
    proved = select(Run).where(Run.instance_id == snapshot.id, Run.proof.is_not(None))
    for run in db().scalars(proved.order_by(Run.id.desc())):
        if run.proof and not (run.weights or run.proof["pins"]):
            return run.proof
    return None
