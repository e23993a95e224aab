"""What a restore would take back unnoticed: newer links, timetables, passwords and revocations."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from solver.errors import counted, quoted, some_of
from store.db.clock import Now
from store.db.tables import ApiToken, Publication, StudentLink, User

PUBLICATIONS = select(
    Publication.event_seed, Publication.secret, Publication.revision, Publication.version_id
)
LINKS = select(Publication.event_seed, StudentLink.student, StudentLink.secret).join_from(
    Publication, StudentLink
)
# A name and the moment of joining tell a person from a namesake on another server.
PEOPLE = select(User.name, User.created_at, User.is_disabled, User.password_hash)


class Published(NamedTuple):
    secret: str
    revision: int
    version_id: int


@dataclass(frozen=True)
class Access:
    """As it stands in a database. A publication is known by its seed, which never changes."""

    publications: dict[str, Published]
    links: defaultdict[str, dict[str, str]]  # each student's secret
    people: dict[tuple[str, float], tuple[bool, str | None]]
    tokens: set[str]

    @classmethod
    def of(cls, connection: Connection) -> Self:
        links = defaultdict[str, dict[str, str]](dict)
        for seed, student, secret in connection.execute(LINKS):
            links[seed][student] = secret
        return cls(
            {seed: Published._make(rest) for seed, *rest in connection.execute(PUBLICATIONS)},
            links,
            {(name, at): (off, word) for name, at, off, word in connection.execute(PEOPLE)},
            set(connection.scalars(select(ApiToken.digest))),
        )


def reconcile(connection: Connection, newer: Access) -> list[str]:
    """After a restore over a database that had `newer` access. Returns notes for the operator."""
    restored, notes = Access.of(connection), []
    known = select(Publication.event_seed, Publication.id, Publication.title)
    for seed, key, title in connection.execute(known).all():
        if not (now := newer.publications.get(seed)):
            continue
        then, this = restored.publications[seed], update(Publication).where(Publication.id == key)
        connection.execute(this.values(secret=now.secret))
        replaced = (now.secret != then.secret) + _keep_links(connection, key, seed, restored, newer)
        if replaced:
            links = counted(replaced, "link")
            notes.append(f"{links} of {quoted(title)} kept the address given after the backup.")
        if now.revision != then.revision:
            # Calendars ignore an event whose SEQUENCE is no higher than the one that they have.
            revision = max(now.revision, then.revision) + 1
            connection.execute(this.values(revision=revision, updated_at=Now()))
        if now.version_id != then.version_id:
            connection.execute(this.values(previous_id=now.version_id))
            notes.append(
                f"Students of {quoted(title)} now see version {then.version_id} again, in place of "
                f"version {now.version_id}. Tell them, or make and publish the changes again."
            )
    return [*notes, *_revivals(connection, restored, newer)]


def _keep_links(
    connection: Connection, key: int, seed: str, restored: Access, newer: Access
) -> int:
    """With those of students who came later. Returns how many took the place of another."""
    then, now = restored.links[seed], newer.links[seed]
    fresh = {student: secret for student, secret in now.items() if then.get(student) != secret}
    if gone := [{"old": then[student]} for student in fresh if student in then]:
        connection.execute(delete(StudentLink).where(StudentLink.secret == bindparam("old")), gone)
    if rows := [{"secret": its, "publication_id": key, "student": s} for s, its in fresh.items()]:
        connection.execute(insert(StudentLink), rows)
    return len(gone)


def _revivals(connection: Connection, restored: Access, newer: Access) -> Iterator[str]:
    unknown = select(Publication.title).where(Publication.event_seed.not_in(newer.publications))
    if titles := some_of(map(quoted, connection.scalars(unknown))):
        yield (
            f"The links of {titles} work as they did when the backup was made. "
            "If any has been replaced or withdrawn since then, do that again."
        )
    known = restored.people.keys() & newer.people.keys()
    if changed := sorted(key[0] for key in known if restored.people[key] != newer.people[key]):
        yield (
            f"The accounts of {some_of(changed, 20)} have their old passwords and states again. "
            "Disable or reset them if need be."
        )
    if known and (revived := restored.tokens - newer.tokens):
        owners = select(User.name).join(ApiToken).where(ApiToken.digest.in_(revived)).distinct()
        yield (
            f"Revoked API tokens of {some_of(connection.scalars(owners), 20)} work again. "
            "End them with `examplan user token NAME --revoke-all`."
        )
