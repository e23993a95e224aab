"""Who works in a season beside its owner."""

from collections.abc import Iterable

from sqlalchemy.orm import Session

from solver import InputError
from solver.errors import either_of, quoted, some_of
from store.db.tables import Member, Role, Season, User
from store.names import tidy_name
from store.people.accounts import find_user
from store.seasons.history import EntryKind, add_entry, lock

GIVEN_ROLES = {Role.EDITOR: "an editor", Role.VIEWER: "a viewer", Role.CONTACT: "a contact"}


def set_member(
    session: Session,
    author: User,
    season: Season,
    name: str,
    role: str | None,
    departments: Iterable[str] = (),
) -> None:
    """Without a role, they leave the season."""
    season, user = season.main, find_user(session, name)
    if role is not None and role not in GIVEN_ROLES:
        raise InputError(f"The role is {quoted(role)}. Use {either_of(GIVEN_ROLES)}.")
    if user.id == season.owner_id:
        raise InputError(f"{user.name} owns this season, and needs no role. Name someone else.")
    named = [tidy_name(each) for each in departments if each.strip() and role == Role.CONTACT]
    lock(session, season)
    member = session.get(Member, (season.id, user.id))
    before: list[object] = [member.role, member.departments] if member else [None, []]
    if before == [role, named]:
        return
    if role:
        session.merge(Member(season_id=season.id, user_id=user.id, role=role, departments=named))
        summary = f"made {user.name} {GIVEN_ROLES[Role(role)]}"
        summary += f" for {some_of(named)}" if named else ""
    else:
        session.delete(member)
        summary = f"took {user.name} out of the season"
    add_entry(session, season, author, EntryKind.MEMBER, summary, name=user.name, before=before)
