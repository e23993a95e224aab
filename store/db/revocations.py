"""Links, tokens and passwords that were ended after a backup was made, and that it still holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from sqlalchemy import Connection, bindparam, delete, insert, select, update

from solver.errors import counted, quoted, some_of
from store.db.tables import ApiToken, Publication, StudentLink, User

PUBLICATIONS = select(Publication.event_seed, Publication.secret)
LINKS = select(Publication.event_seed, StudentLink.student, StudentLink.secret).join_from(
    Publication, StudentLink
)
# A name and the moment of joining tell a person from a namesake on another server.
PEOPLE = select(User.name, User.created_at, User.is_disabled, User.password_hash)


@dataclass(frozen=True)
class Access:
    """As it stands in a database. A publication is known by its seed, which never changes."""

    publications: dict[str, str]
    links: dict[tuple[str, str], str]
    people: dict[tuple[str, float], tuple[bool, str | None]]
    tokens: set[str]

    @classmethod
    def of(cls, connection: Connection) -> Self:
        return cls(
            dict(connection.execute(PUBLICATIONS).all()),
            {(seed, student): secret for seed, student, secret in connection.execute(LINKS)},
            {(name, at): (off, word) for name, at, off, word in connection.execute(PEOPLE)},
            set(connection.scalars(select(ApiToken.digest))),
        )


def keep_newer_links(connection: Connection, newer: Access) -> list[str]:
    """After a restore over a database that had `newer` access. Returns notes for the operator."""
    restored = Access.of(connection)
    ids = dict(connection.execute(select(Publication.event_seed, Publication.id)).all())
    replaced = 0
    for seed in ids.keys() & newer.publications.keys():
        replaced += newer.publications[seed] != restored.publications[seed]
        this = update(Publication).where(Publication.id == ids[seed])
        connection.execute(this.values(secret=newer.publications[seed]))
    gone: list[dict[str, Any]] = []
    rows = []
    for (seed, student), secret in newer.links.items():
        if seed in ids and (old := restored.links.get((seed, student))) != secret:
            rows.append({"secret": secret, "publication_id": ids[seed], "student": student})
            if old:
                gone.append({"old": old})
    if gone:
        connection.execute(delete(StudentLink).where(StudentLink.secret == bindparam("old")), gone)
    if rows:
        connection.execute(insert(StudentLink), rows)
    return list(_notes(connection, restored, newer, replaced + len(gone)))


def _notes(connection: Connection, restored: Access, newer: Access, replaced: int) -> Iterator[str]:
    if replaced:
        yield f"{counted(replaced, 'link')} replaced since the backup kept the newer address."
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
