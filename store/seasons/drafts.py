"""Which version is a season's draft, and which is published."""

from collections.abc import Sequence

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from store.db.tables import Instance, Publication, Run, Season, User, Version
from store.seasons.history import EntryKind, add_entry, lock
from store.seasons.lifecycle import is_within


def draft_of(session: Session, season: Season) -> Version | None:
    return session.get(Version, season.draft_id) if season.draft_id else None


def set_draft(
    session: Session, author: User, season: Season, version: Version | None, summary: str
) -> None:
    lock(session, season)
    before, after = season.draft_id, version.id if version else None
    if before != after:
        add_entry(session, season, author, EntryKind.DRAFT, summary, before=before, after=after)
        season.draft_id = after
        session.flush()


def restate_draft(session: Session, season: Season, version: Version) -> None:
    """The same timetable for newer data. It needs no entry, and a search may still replace it."""
    own = select(Instance.id).where(Instance.season_id == season.id)
    waiting = update(Run).where(Run.replaces_draft == season.draft_id, Run.instance_id.in_(own))
    session.execute(waiting.values(replaces_draft=version.id))
    season.draft_id = version.id


def publications_of(session: Session, season: Season) -> Sequence[Publication]:
    """The latest first. A season's own page makes only one, but the API may add more."""
    query = select(Publication).join(Version).join(Instance).where(is_within(season))
    return session.scalars(
        query.order_by(Publication.updated_at.desc(), Publication.id.desc())
    ).all()


def publication_of(session: Session, season: Season) -> Publication | None:
    return next(iter(publications_of(session, season)), None)


def descends_from(new: Instance, old: Instance) -> bool:
    """Whether the newer data was made from the older, and so has all its changes."""
    revision = old.season_revision or 0
    if new.season_id == old.season_id:
        return (new.season_revision or 0) >= revision
    return new.season.parent_id == old.season_id and (new.season.forked_at or 0) >= revision
