"""Who may see and change what. Every lookup by id goes through here.

Runs and versions follow their instance, and that follows its season. Sharing a season makes
everyone a viewer. A contact sees no instance, run or version, since those hold students' data.
"""

from typing import TypeVar

from sqlalchemy import ColumnElement, Select, func, select, true
from sqlalchemy.orm import Session, contains_eager

from store.db.tables import (
    Batch,
    Instance,
    Member,
    Publication,
    Role,
    Run,
    Season,
    User,
    Version,
    WhatIf,
)
from store.errors import ForbiddenError, NotFoundError

Record = TypeVar("Record", Instance, Run, Batch, Version, WhatIf)

LARGEST_ID = 2**31 - 1
# The jobs of a run with several are never shown, and nor are the searches of a what-if.
IS_LISTED = Run.team_id.is_(None) & Run.what_if_id.is_(None)
MAIN_SEASON_ID = func.coalesce(Season.parent_id, Season.id)
# Each may do all that those before it may.
ROLES = (Role.CONTACT, Role.VIEWER, Role.EDITOR, Role.OWNER)
REFUSALS = {
    Role.VIEWER: "As a contact you see only your own exams. Ask the exams office for the rest.",
    Role.EDITOR: "You may read this season but not change it. Ask its owner to make you an editor.",
    Role.OWNER: "Only the season's owner or an administrator may do that. Ask one of them.",
}


def role_in(season: Season, user: User) -> Role | None:
    """An administrator may do all that an owner may."""
    if user.is_admin or season.owner_id == user.id:
        return Role.OWNER
    named = (Role(each.role) for each in season.main.members if each.user_id == user.id)
    return next(named, Role.VIEWER if season.main.is_shared else None)


def can_see(user: User) -> ColumnElement[bool]:
    is_contact = _is_member(user, Role.CONTACT)
    return _can_edit(user) | _is_member(user, Role.VIEWER) | (Instance.is_shared & ~is_contact)


def can_change(user: User, record: Season | Instance | Run | Batch | Version | WhatIf) -> bool:
    holder = record.instance if isinstance(record, Run | Version | WhatIf) else record
    if user.is_admin or holder.owner_id == user.id:
        return True
    season = holder.season if isinstance(holder, Instance) else holder
    return isinstance(season, Season) and role_in(season, user) == Role.EDITOR


def _can_edit(user: User) -> ColumnElement[bool]:
    return (
        true() if user.is_admin else (Instance.owner_id == user.id) | _is_member(user, Role.EDITOR)
    )


def _is_member(user: User, role: Role) -> ColumnElement[bool]:
    """Of an instance's season."""
    seasons = select(Season.id).join(Member, Member.season_id == MAIN_SEASON_ID)
    theirs = seasons.where(Member.user_id == user.id, Member.role == role)
    return func.coalesce(Instance.season_id, 0).in_(theirs.correlate(None))


def visible_seasons(user: User) -> Select[Season]:
    """Without scenarios."""
    joined = Season.id.in_(select(Member.season_id).where(Member.user_id == user.id))
    may = true() if user.is_admin else (Season.owner_id == user.id) | Season.is_shared | joined
    return select(Season).where(may, Season.parent_id.is_(None))


def visible_instances(user: User) -> Select[Instance]:
    return select(Instance).where(can_see(user))


def changeable_instances(user: User) -> Select[Instance]:
    return select(Instance).where(_can_edit(user))


def visible_runs(user: User) -> Select[Run]:
    with_instances = select(Run).join(Instance).options(contains_eager(Run.instance))
    return with_instances.where(can_see(user), IS_LISTED)


def visible_batches(user: User) -> Select[Batch]:
    a_run = select(Run.id).join(Instance).where(Run.batch_id == Batch.id, can_see(user))
    return select(Batch).where(a_run.exists())


def visible_versions(user: User) -> Select[Version]:
    return select(Version).join(Instance).where(can_see(user))


def own_publications(user: User) -> Select[Publication]:
    """Their links open students' pages, so viewers do not get them."""
    return select(Publication).join(Version).join(Instance).where(_can_edit(user))


def is_related(instance: Instance) -> ColumnElement[bool]:
    """Whether an instance is this one or a revision in its family."""
    return func.coalesce(Instance.family_id, Instance.id) == instance.first_id


def find_season(session: Session, user: User, key: int, least: Role = Role.VIEWER) -> Season:
    season = session.get(Season, key) if 0 < key <= LARGEST_ID else None
    role = role_in(season, user) if season else None
    if season is None or role is None or (season.parent_id and role == Role.CONTACT):
        raise NotFoundError(f"There is no season {key} that you can see. Check its number.")
    if ROLES.index(role) < ROLES.index(least):
        raise ForbiddenError(REFUSALS[Role.VIEWER if role == Role.CONTACT else least])
    return season


def find_instance(session: Session, user: User, key: int, *, to_change: bool = False) -> Instance:
    query = visible_instances(user).where(Instance.id == key)
    return _find(session, user, query, "problem", key, to_change)


def find_run(session: Session, user: User, key: int, *, to_change: bool = False) -> Run:
    return _find(session, user, visible_runs(user).where(Run.id == key), "run", key, to_change)


def find_batch(session: Session, user: User, key: int, *, to_change: bool = False) -> Batch:
    query = visible_batches(user).where(Batch.id == key)
    return _find(session, user, query, "batch", key, to_change)


def find_version(session: Session, user: User, key: int, *, to_change: bool = False) -> Version:
    query = visible_versions(user).where(Version.id == key)
    return _find(session, user, query, "version", key, to_change)


def find_what_if(session: Session, user: User, key: int, *, to_change: bool = False) -> WhatIf:
    query = select(WhatIf).join(Instance).where(can_see(user), WhatIf.id == key)
    return _find(session, user, query, "what-if", key, to_change)


def find_publication(session: Session, user: User, key: int) -> Publication:
    query = own_publications(user).where(Publication.id == key)
    if 0 < key <= LARGEST_ID and (publication := session.scalar(query)):
        return publication
    raise NotFoundError(f"There is no publication {key} of yours. Check its number.")


def _find(
    session: Session, user: User, query: Select[Record], noun: str, key: int, to_change: bool
) -> Record:
    record = session.scalar(query) if 0 < key <= LARGEST_ID else None
    if record is None:
        raise NotFoundError(f"There is no {noun} {key} that you can see. Check its number.")
    if to_change and not can_change(user, record):
        raise ForbiddenError(
            f"{noun.capitalize()} {key} is shared for reading only. "
            "Ask its owner or an administrator."
        )
    return record
