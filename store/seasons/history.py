"""A season's numbered log of changes, from which its data at any revision can be had."""

import secrets
from collections.abc import Iterator, Sequence
from enum import StrEnum

from sqlalchemy import Select, select, update
from sqlalchemy.orm import Session, undefer

from solver.season.data import Edit, SeasonData
from solver.season.stored import dump_data, dump_edits, load_data, load_edits
from store.db.database import changed
from store.db.tables import HistoryEntry, Season, StoredData, User
from store.errors import NotFoundError
from store.people.access import LARGEST_ID

# The tables are stored afresh after so many entries or edits, so that reading them stays quick.
MOST_ENTRIES_TO_REPLAY, MOST_EDITS_TO_REPLAY = 200, 2000
LONGEST_SUMMARY = 600


class EntryKind(StrEnum):
    START = "start"
    EDIT = "edit"  # by hand
    FILES = "files"
    ADOPT = "adopt"  # a scenario
    UNDO = "undo"
    DRAFT = "draft"
    PUBLISH = "publish"
    WITHDRAW = "withdraw"
    NAME = "name"
    SHARING = "sharing"
    MEMBER = "member"
    REQUEST = "request"  # that was declined


def new_stamp() -> str:
    return secrets.token_hex(8)


def lock(session: Session, season: Season) -> None:
    """Until the transaction ends, nobody else changes the season. It is read afresh."""
    same = update(Season).where(Season.id == season.id).values(revision=Season.revision)
    if not changed(session, same):
        raise NotFoundError("This season has just been deleted. Go back to the list of seasons.")
    session.refresh(season)


def add_entry(
    session: Session, season: Season, author: User, kind: EntryKind, summary: str, **details: object
) -> HistoryEntry:
    lock(session, season)
    season.revision += 1
    if len(summary) > LONGEST_SUMMARY:
        summary = summary[:LONGEST_SUMMARY] + "…"
    entry = HistoryEntry(
        season_id=season.id,
        number=season.revision,
        author=author,
        kind=kind,
        summary=summary,
        details=details,
    )
    session.add(entry)
    session.flush()
    return entry


def attach_edits(
    session: Session, season: Season, entry: HistoryEntry, edits: Sequence[Edit], data: SeasonData
) -> None:
    """To the entry that was just added. `data` is what they make of the season's."""
    entry.edits = dump_edits(edits)
    season.data_revision, season.stamp = entry.number, new_stamp()
    stored_at = session.scalar(select(StoredData.revision).where(StoredData.season_id == season.id))
    if (
        entry.number - (stored_at or 0) >= MOST_ENTRIES_TO_REPLAY
        or len(edits) > MOST_EDITS_TO_REPLAY
    ):
        fresh = update(StoredData).values(revision=entry.number, data=dump_data(data))
        session.execute(fresh.where(StoredData.season_id == season.id))
    session.flush()


def data_at(session: Session, season: Season, revision: int) -> SeasonData:
    stored = select(StoredData.revision, StoredData.data).where(StoredData.season_id == season.id)
    stored_at, data = session.execute(stored).one()
    between = with_edits(season, min(stored_at, revision))
    entries = session.scalars(between.where(HistoryEntry.number <= max(stored_at, revision)))
    edits = [edit for entry in entries for edit in edits_of(entry)]
    if revision < stored_at:
        edits = [edit.reversed() for edit in reversed(edits)]
    return load_data(data).with_edits(edits)


def entries_of(season: Season) -> Select[HistoryEntry]:
    return select(HistoryEntry).where(HistoryEntry.season_id == season.id)


def with_edits(season: Season, after: int) -> Select[HistoryEntry]:
    """The entries after that revision which changed the data, oldest first."""
    later = entries_of(season).where(HistoryEntry.number > after, HistoryEntry.edits.is_not(None))
    return later.order_by(HistoryEntry.number).options(undefer(HistoryEntry.edits))


def edits_of(entry: HistoryEntry) -> list[Edit]:
    return load_edits(entry.edits) if entry.edits else []


def edits_by_hand(session: Session, season: Season) -> Iterator[Edit]:
    """Oldest first, without those that were undone."""
    standing = (
        HistoryEntry.kind.in_((EntryKind.EDIT, EntryKind.ADOPT)),
        HistoryEntry.undone_by.is_(None),
    )
    for entry in session.scalars(with_edits(season, 0).where(*standing)).all():
        yield from edits_of(entry)


def find_entry(session: Session, season: Season, number: int) -> HistoryEntry:
    query = entries_of(season).where(HistoryEntry.number == number)
    if 0 < number <= LARGEST_ID and (entry := session.scalar(query)):
        return entry
    raise NotFoundError(f"The season's history has no entry {number}. Check its number.")
