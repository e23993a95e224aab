"""Searching a season's current data, and deciding which timetable is its draft."""

from collections.abc import Mapping
from typing import Any

from dashboard.actions.changes import commit
from dashboard.actions.loaded import state_of
from dashboard.actions.submissions import submit_batch, submit_run
from dashboard.actions.timetable_view import TimetableView, carried_view, required_draft
from dashboard.web.context import db, me
from solver.search.settings import is_given
from store.db.tables import Batch, Instance, Role, Run, Season, Version
from store.errors import ConflictError
from store.people.access import find_season, find_version
from store.records import versions
from store.seasons.drafts import draft_of, set_draft
from store.seasons.snapshots import add_snapshot, current_snapshot

MENDING_TIME = "10s"


def open_season(key: int, least: Role = Role.VIEWER) -> Season:
    return find_season(db(), me(), key, least)


def snapshot(season: Season) -> Instance:
    """Of its current data. The caller commits."""
    if found := current_snapshot(db(), season):
        return found
    return add_snapshot(db(), season, state_of(season).loaded.problem)


def search(season: Season, asked: Mapping[str, Any]) -> Run:
    """Its result becomes the draft, unless someone changes the draft meanwhile."""
    instance, draft = snapshot(season), draft_of(db(), season)
    if not instance.summary["enrolments"]:
        raise ConflictError("The season has no enrolments yet. Bring them in under Newer files.")
    if draft and draft.pins and not is_given(asked.get("origin")):
        asked = {**asked, "origin": draft.id, "move_cost": 0}  # so that the pins hold
    return submit_run(instance.id, asked, replaces_draft=draft.id if draft else 0)


def search_in_batch(asked: Mapping[str, Any]) -> Batch:
    """On the current data of its `seasons`, and on its `instances`. No draft changes."""
    seasons = (open_season(key, Role.EDITOR) for key in asked.get("seasons") or ())
    chosen = [*(snapshot(season).id for season in seasons), *(asked.get("instances") or ())]
    return submit_batch({**asked, "instances": chosen})


def mend(season: Season, time: object = None, move_cost: object = None) -> Run:
    origin = required_draft(season).record.id
    return search(season, {"origin": origin, "time": time or MENDING_TIME, "move_cost": move_cost})


def use_as_draft(season: Season, version_id: int) -> None:
    version = find_version(db(), me(), version_id)
    if version.instance.season_id != season.id:
        version = as_version(carried_view(season, version))  # its own season may be deleted
    set_draft(db(), me(), season, version, f"made version {version.id} the draft")
    commit("season", season.id, f"draft is version={version.id}")


def as_version(view: TimetableView) -> Version:
    """The draft as it stands against the current data. The caller commits."""
    assert view.season
    assert isinstance(view.record, Version)
    instance, old = snapshot(view.season), view.record
    if old.instance_id == instance.id:
        return old
    scored, note = (view.timetable, view.evaluation.score), f"Version {old.id}, with newer data"
    return versions.add_version(db(), me(), instance.id, scored, note, view.pins, parent_id=old.id)
