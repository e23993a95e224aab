"""Kept timetables. A version never changes: an edit makes another."""

from collections.abc import Iterable

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from solver import Score, Timetable
from solver.storage.timetable import timetable_as_json, timetable_from_json
from store.db.database import changed
from store.db.tables import Publication, Run, User, Version
from store.errors import ConflictError
from store.names import tidy_name


def add_version(
    session: Session,
    author: User,
    instance_id: int,
    scored: tuple[Timetable, Score],
    note: str,
    pins: Iterable[int] = (),
    **links: int | None,
) -> Version:
    timetable, score = scored
    version = Version(
        **links,
        instance_id=instance_id,
        author_id=author.id,
        note=tidy_name(note),
        violations=score.violations,
        cost=score.cost,
        pins=sorted(set(pins)),
        timetable=timetable_as_json(timetable),
    )
    session.add(version)
    session.flush()
    return version


def keep_run(session: Session, author: User, run: Run, scored: tuple[Timetable, Score]) -> Version:
    """Two people who keep the same timetable get one version, so that their edits meet."""
    session.execute(update(Run).where(Run.id == run.id).values(jobs=Run.jobs))  # one at a time
    for version in session.scalars(select(Version).where(Version.run_id == run.id)):
        if timetable_from_json(version.timetable) == scored[0]:
            return version
    pins, note = run.origin["pins"] if run.origin else (), f"From run {run.id}"
    links = {"run_id": run.id, "parent_id": run.origin_id}
    return add_version(session, author, run.instance_id, scored, note, pins, **links)


def claim_succession(session: Session, old: Version, new: Version) -> None:
    """Only one edit may follow a version without knowing of another."""
    unclaimed = update(Version).where(Version.id == old.id, Version.successor_id.is_(None))
    if not changed(session, unclaimed.values(successor_id=new.id)):
        session.refresh(old)
        rival = latest_after(session, old)
        raise ConflictError(
            f"{rival.author.name} has saved version {rival.id} from version {old.id} meanwhile, so "
            "nothing was saved. Make your changes on that one, or save them as a branch."
        )


def latest_after(session: Session, version: Version) -> Version:
    while later := version.successor_id and session.get(Version, version.successor_id):
        version = later
    return version


def delete_version(session: Session, version: Version) -> None:
    if session.scalar(select(Publication.id).where(Publication.version_id == version.id).limit(1)):
        raise ConflictError(f"Version {version.id} is published. Withdraw it, or publish another.")
    earlier = update(Version).where(Version.successor_id == version.id)
    session.execute(earlier.values(successor_id=version.successor_id))
    session.execute(delete(Version).where(Version.id == version.id))
