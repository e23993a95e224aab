"""Published timetables. Their links outlast a change of version, and end with a withdrawal."""

import secrets
from collections.abc import Iterable
from typing import Any, NamedTuple

from sqlalchemy import Select, bindparam, delete, func, insert, select
from sqlalchemy.orm import Session, aliased

from solver import InputError
from solver.errors import counted, quoted
from solver.read.cells.formulas import unguarded
from solver.read.cells.values import storable
from store.db.clock import Now
from store.db.tables import Instance, Publication, StudentLink, Version
from store.errors import ConflictError, NotFoundError
from store.names import tidy_name
from store.records.prepared_parts import drop_unshown_parts
from store.records.storable_text import escaped, unescaped

SECRET_BYTES = 16
NO_SUCH_LINK = "This link is mistyped, or has been withdrawn. Ask your exams office for a new one."


class Shown(NamedTuple):
    """What a link leads to."""

    title: str
    event_seed: str
    revision: int
    updated_at: float
    version_id: int
    made_at: float  # of the version
    previous_id: int | None
    # The previous version, unless it is gone or of an unrelated problem, whose students are others.
    earlier_id: int | None
    student: str = ""


def _shown_query() -> Select[*tuple[Any, ...]]:
    earlier, its_instance = aliased(Version), aliased(Instance)
    families = (func.coalesce(each.family_id, each.id) for each in (Instance, its_instance))
    earlier_id = (
        select(earlier.id)
        .join(its_instance, earlier.instance_id == its_instance.id)
        .where(earlier.id == Publication.previous_id, next(families) == next(families))
        .scalar_subquery()
    )
    return (
        select(Publication.title, Publication.event_seed, Publication.revision)
        .add_columns(Publication.updated_at, Publication.version_id, Version.created_at)
        .add_columns(Publication.previous_id, earlier_id)
        .join_from(Publication, Version)
        .join_from(Version, Instance)
    )


# Built once, as that takes longer than running them.
FOR_EVERYONE = _shown_query().where(Publication.secret == bindparam("secret"))
FOR_STUDENT = (
    _shown_query()
    .add_columns(StudentLink.student)
    .join_from(Publication, StudentLink)
    .where(StudentLink.secret == bindparam("secret"))
)


def add_publication(session: Session, version: Version, title: str) -> Publication:
    secret, seed, title = _secret(), _secret(), tidy_name(title or version.instance.name)
    publication = Publication(version=version, title=title, secret=secret, event_seed=seed)
    session.add(publication)
    session.flush()
    return publication


def change_publication(
    session: Session, publication: Publication, version: Version, title: str
) -> None:
    if version.id != publication.version_id:
        publication.previous_id, publication.version = publication.version_id, version
    publication.title = tidy_name(title or publication.title)
    publication.revision, publication.updated_at = Publication.revision + 1, Now()
    session.flush()


def check_fit_to_publish(version: Version) -> None:
    if version.violations:
        raise ConflictError(
            f"Version {version.id} has {counted(version.violations, 'hard violation')}. "
            'Mend it first, or publish it "anyway".'
        )


def check_same_problem(publication: Publication, version: Version) -> None:
    old, new = publication.version.instance, version.instance
    if old.first_id != new.first_id:
        raise ConflictError(
            f"Version {version.id} is of {quoted(new.name)}, and these links show "
            f'{quoted(old.name)}. Publish it under new links, or in its place "anyway".'
        )


def link_students(session: Session, publication: Publication, students: Iterable[str]) -> None:
    """Those who have left keep theirs, so that their calendars empty."""
    known = links_of(session, publication)
    rows = [
        {"secret": _secret(), "publication_id": publication.id, "student": escaped(name)}
        for name in students
        if name.casefold() not in known
    ]
    if rows:
        session.execute(insert(StudentLink), rows)


def links_of(session: Session, publication: Publication) -> dict[str, str]:
    """Each secret, by the student's name in lower case."""
    query = select(StudentLink.student, StudentLink.secret)
    rows = session.execute(query.where(StudentLink.publication_id == publication.id))
    return {unescaped(student).casefold(): secret for student, secret in rows}


def renew_link(session: Session, publication: Publication, student: str) -> None:
    """That of one student, or else the public one. The old link stops working."""
    if not student:
        publication.secret = _secret()
        return
    links = links_of(session, publication)
    as_typed = {storable(name): secret for name, secret in links.items()} | links
    # The download of links guards a name that looks like a formula.
    if secret := as_typed.get(unguarded(student).casefold()) or as_typed.get(student.casefold()):
        session.get_one(StudentLink, secret).secret = _secret()
    else:
        raise InputError(f"Student {quoted(student)} has no link. Check the name.")


def withdraw(session: Session, publication: Publication) -> None:
    session.execute(delete(Publication).where(Publication.id == publication.id))
    drop_unshown_parts(session)


def shown_at(session: Session, secret: str, *, is_own: bool) -> Shown:
    query = FOR_STUDENT if is_own else FOR_EVERYONE
    if secret.isprintable() and (
        row := session.connection().execute(query, {"secret": secret}).first()
    ):
        shown = Shown(*row)
        return shown._replace(student=unescaped(shown.student))
    raise NotFoundError(NO_SUCH_LINK)


def _secret() -> str:
    return secrets.token_hex(SECRET_BYTES)
