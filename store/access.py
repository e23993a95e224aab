"""Who may see what. Every lookup by id goes through here."""

from sqlalchemy import ColumnElement, Select, select, true
from sqlalchemy.orm import Session, contains_eager

from store.errors import NotFoundError
from store.tables import Instance, Run, User

LARGEST_ID = 2**31 - 1


def visible_instances(user: User) -> Select[Instance]:
    return select(Instance).where(_can_see(user))


def visible_runs(user: User) -> Select[Run]:
    return select(Run).join(Instance).options(contains_eager(Run.instance)).where(_can_see(user))


def find_instance(session: Session, user: User, instance_id: int) -> Instance:
    query = visible_instances(user).where(Instance.id == instance_id)
    if 0 < instance_id <= LARGEST_ID and (instance := session.scalar(query)):
        return instance
    raise NotFoundError(f"There is no problem {instance_id} that you can see. Check its number.")


def find_run(session: Session, user: User, run_id: int) -> Run:
    query = visible_runs(user).where(Run.id == run_id)
    if 0 < run_id <= LARGEST_ID and (run := session.scalar(query)):
        return run
    raise NotFoundError(f"There is no run {run_id} that you can see. Check its number.")


def _can_see(user: User) -> ColumnElement[bool]:
    return true() if user.is_admin else Instance.owner_id == user.id
