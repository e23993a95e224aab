"""The frozen problems of a season, which its runs and versions rest on."""

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from solver import Problem
from store.db.tables import Instance, Season
from store.records.instances import add_instance, revision_name
from store.seasons.lifecycle import is_within


def snapshots_of(season: Season) -> Select[Instance]:
    """Newest first."""
    newest_first = Instance.season_revision.desc(), Instance.id.desc()
    return select(Instance).where(Instance.season_id == season.id).order_by(*newest_first)


def current_snapshot(session: Session, season: Season) -> Instance | None:
    current = snapshots_of(season).where(Instance.season_revision == season.data_revision)
    return session.scalar(current.limit(1))


def is_newest(session: Session, instance: Instance) -> bool:
    return session.scalar(snapshots_of(instance.season).limit(1)) is instance


def add_snapshot(session: Session, season: Season, problem: Problem) -> Instance:
    """Of the data at the season's revision as it was last read."""
    relative = session.scalar(select(Instance).where(is_within(season.main)).limit(1))
    name = revision_name(session, relative, season.name) if relative else season.name
    instance = add_instance(session, season.owner, problem, name)
    instance.family_id = relative.first_id if relative else None
    instance.season, instance.season_revision = season, season.data_revision
    instance.is_shared = season.main.is_shared
    session.flush()
    return instance
