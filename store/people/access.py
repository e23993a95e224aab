"""Who may see and change what. Every lookup by id goes through here.

Runs and versions follow their instance. Sharing it lets everyone look, and nobody else change.
"""

from typing import TypeVar

from sqlalchemy import ColumnElement, Select, func, select, true
from sqlalchemy.orm import Session, contains_eager

from store.db.tables import Batch, Instance, Publication, Run, User, Version
from store.errors import ForbiddenError, NotFoundError

Record = TypeVar("Record", Instance, Run, Batch, Version)

LARGEST_ID = 2**31 - 1
# The jobs of a run with several are never shown.
IS_LISTED = Run.team_id.is_(None)


def can_see(user: User) -> ColumnElement[bool]:
    return true() if user.is_admin else (Instance.owner_id == user.id) | Instance.is_shared


def can_change(user: User, record: Instance | Run | Batch | Version) -> bool:
    owner_id = record.instance.owner_id if isinstance(record, Run | Version) else record.owner_id
    return user.is_admin or owner_id == user.id


def visible_instances(user: User) -> Select[Instance]:
    return select(Instance).where(can_see(user))


def changeable_instances(user: User) -> Select[Instance]:
    return select(Instance).where(true() if user.is_admin else Instance.owner_id == user.id)


def visible_runs(user: User) -> Select[Run]:
    with_instances = select(Run).join(Instance).options(contains_eager(Run.instance))
    return with_instances.where(can_see(user), IS_LISTED)


def visible_batches(user: User) -> Select[Batch]:
    a_run = select(Run.id).join(Instance).where(Run.batch_id == Batch.id, can_see(user))
    return select(Batch).where(a_run.exists())


def visible_versions(user: User) -> Select[Version]:
    return select(Version).join(Instance).where(can_see(user))


def own_publications(user: User) -> Select[Publication]:
    """Their links open students' pages, so sharing a problem does not show them."""
    is_own = true() if user.is_admin else Instance.owner_id == user.id
    return select(Publication).join(Version).join(Instance).where(is_own)


def is_related(instance: Instance) -> ColumnElement[bool]:
    """Whether an instance is this one or a revision in its family."""
    return func.coalesce(Instance.family_id, Instance.id) == instance.first_id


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
