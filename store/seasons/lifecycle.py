"""Starting, renaming, sharing and deleting a season."""

from sqlalchemy import ColumnElement, delete, select, update
from sqlalchemy.orm import Session

from solver import Problem
from solver.season.data import SeasonData
from solver.season.from_problem import data_of
from solver.season.stored import dump_data
from store.db.tables import Instance, Publication, Season, StoredData, User, Version
from store.errors import ConflictError
from store.names import LONGEST_NAME, tidy_name
from store.records.instances import REVISION, add_instance
from store.records.runs import drop_empty_batches
from store.seasons.history import EntryKind, add_entry, lock, new_stamp


def add_season(
    session: Session, author: User, name: str, data: SeasonData, summary: str, **more: object
) -> Season:
    stored = dump_data(data)
    values = {"owner_id": author.id, "data_revision": 1, "stamp": new_stamp()} | more
    season = Season(name=tidy_name(name), **values)
    session.add(season)
    session.flush()
    session.add(StoredData(season_id=season.id, revision=1, data=stored))
    add_entry(session, season, author, EntryKind.START, summary)
    return season


def start_from_problem(session: Session, owner: User, problem: Problem, name: str) -> Instance:
    """A new season, and its first snapshot."""
    data = data_of(problem)
    instance = add_instance(session, owner, problem, name)
    instance.season = add_season(session, owner, instance.name, data, "started the season")
    instance.season_revision, instance.season.calendar_series = 1, calendar_series_of(instance)
    return instance


def calendar_series_of(snapshot: Instance) -> str:
    """It gives the ids that a release without seasons gave this snapshot's events."""
    dates = snapshot.summary.get("dates")
    return f"{dates[0]} {snapshot.name}" if dates else new_stamp()


def add_scenario(
    session: Session, author: User, source: Season, revision: int, data: SeasonData, name: str
) -> Season:
    """`data` is the source's at that revision. A scenario's scenario belongs to the same season."""
    main = source.main
    links = {"parent_id": main.id, "forked_at": source.forked_at or revision}
    summary = f"started this scenario from revision {revision} of {source.name}"
    return add_season(session, author, name, data, summary, owner_id=main.owner_id, **links)


def is_within(season: Season) -> ColumnElement[bool]:
    """Whether an instance is of this season, or of one of its scenarios."""
    own = (Season.id == season.id) | (Season.parent_id == season.id)
    return Instance.season_id.in_(select(Season.id).where(own).correlate(None))


def rename(session: Session, author: User, season: Season, name: str) -> None:
    lock(session, season)
    old, new = season.name, tidy_name(name)
    if new == old:
        return
    add_entry(
        session, season, author, EntryKind.NAME, f"renamed it from {old} to {new}", before=old
    )
    season.name, season.stamp = new, new_stamp()
    for instance in session.scalars(select(Instance).where(Instance.season_id == season.id)):
        _, word, serial = instance.name.rpartition(REVISION)
        instance.name = f"{new[: LONGEST_NAME - 20]}{word}{serial}" if word else new


def share(session: Session, author: User, season: Season, shared: bool) -> None:
    """With its scenarios and all its snapshots."""
    season = season.main
    lock(session, season)
    if season.is_shared != shared:
        summary = "let everyone who can sign in read it" if shared else "made it private"
        add_entry(session, season, author, EntryKind.SHARING, summary, before=season.is_shared)
        season.is_shared = shared
    session.execute(update(Instance).where(is_within(season)).values(is_shared=shared))


def delete_season(session: Session, season: Season) -> None:
    """With its scenarios, snapshots, runs, timetables and history: all that names its students."""
    lock(session, season)
    published = select(Publication.id).join(Version).join(Instance).where(is_within(season))
    if session.scalar(published.limit(1)):
        raise ConflictError("Its timetable is published. Withdraw that first, then delete it.")
    session.execute(delete(Season).where(Season.id == season.id))
    drop_empty_batches(session)
