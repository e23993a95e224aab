"""Giving seasons to the problems that a release without seasons stored.

Each family of revisions becomes a season. Its main line leads to what is published and on to the
newest from there, or else to its newest revision. Its other forks become scenarios.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from solver.errors import StoredFormatError
from solver.season.data import Editor, SeasonData, season_data
from solver.season.from_problem import data_of
from solver.season.merging import apply_difference, difference
from solver.season.sentences import describe_edits
from store.db.database import changed
from store.db.tables import HistoryEntry, Instance, Publication, Season, Version
from store.people.access import is_related
from store.records.instances import problem_of, without_revision
from store.seasons import history, lifecycle

IS_UNFILED = Instance.season_id.is_(None)
MOST_COMPARED = 12  # earlier revisions, beside the first, among which a parent is sought


@dataclass(eq=False)
class Revision:
    instance: Instance
    data: SeasonData
    parent: "Revision | None" = None

    def lineage(self) -> list["Revision"]:
        """From the first of the family to this one."""
        line = [self]
        while line[-1].parent:
            line.append(line[-1].parent)
        return line[::-1]


def file_old_problems(session: Session) -> None:
    """Commits each family. It is safe to call at any time, and from several processes."""
    while first := session.scalar(
        select(Instance).where(IS_UNFILED).order_by(Instance.id).limit(1)
    ):
        family = select(Instance).where(is_related(first), IS_UNFILED).order_by(Instance.id)
        revisions = list(_with_parents(session, session.scalars(family).all()))
        claim = update(Instance).where(Instance.id == first.id, IS_UNFILED)
        if revisions and changed(session, claim.values(season_revision=0)):
            _file_family(session, revisions)
        session.commit()
        session.expire_all()


def _with_parents(session: Session, family: Sequence[Instance]) -> Iterator[Revision]:
    """Parents were not recorded, so each is taken to be the earlier revision most like it."""
    earlier: list[Revision] = []
    for instance in family:
        revision = Revision(instance, _data(session, instance))
        newest_first = dict.fromkeys([*earlier[: -MOST_COMPARED - 1 : -1], *earlier[:1]])
        distances = {each: len(difference(each.data, revision.data)) for each in newest_first}
        revision.parent = min(distances, key=distances.__getitem__, default=None)
        earlier.append(revision)
        yield revision


def _data(session: Session, instance: Instance) -> SeasonData:
    try:
        return data_of(problem_of(session, instance.id))
    except StoredFormatError:  # one damaged problem must not shut everyone out
        return season_data({})


def _file_family(session: Session, revisions: list[Revision]) -> None:
    first, *later = _main_line(session, revisions)
    instance = first.instance
    name, shared = without_revision(instance.name), (later or [first])[-1].instance.is_shared
    season = lifecycle.add_season(
        session, instance.owner, name, first.data, "started the season", is_shared=shared
    )
    season.created_at = instance.created_at
    _attach(history.find_entry(session, season, 1), instance, season)
    _extend(session, season, later)
    # Each revision's calendar had ids of its own, and the draft's are likeliest to be in use.
    draft = session.get(Version, season.draft_id or 0)
    season.calendar_series = lifecycle.calendar_series_of(draft.instance if draft else instance)
    for newest in reversed(revisions):
        if fork := [each for each in newest.lineage() if each.instance.season_id is None]:
            source = (fork[0].parent or first).instance
            at = source.season_revision or 1
            data, name = history.data_at(session, source.season, at), newest.instance.name
            scenario = lifecycle.add_scenario(session, source.owner, source.season, at, data, name)
            _extend(session, scenario, fork)


def _main_line(session: Session, revisions: list[Revision]) -> list[Revision]:
    by_id = {each.instance.id: each for each in revisions}
    published = select(Version.instance_id).join(Publication).where(Version.instance_id.in_(by_id))
    key = session.scalar(published.order_by(Publication.updated_at.desc()).limit(1))
    lines = (each.lineage() for each in reversed(revisions))
    return next(line for line in lines if key is None or by_id[key] in line)


def _extend(session: Session, season: Season, line: Sequence[Revision]) -> None:
    """With an entry for each revision. The newest timetable on the line becomes the draft."""
    data = history.data_at(session, season, season.data_revision)
    for revision in line:
        editor = Editor(data)
        apply_difference(editor, difference(data, revision.data))
        edits, data, instance = editor.edits(), editor.data(), revision.instance
        kind, summary = history.EntryKind.FILES, describe_edits(edits)
        entry = history.add_entry(session, season, instance.owner, kind, summary)
        history.attach_edits(session, season, entry, edits, data)
        _attach(entry, instance, season)
    session.flush()
    versions = select(Version.id).join(Instance).where(Instance.season_id == season.id)
    season.draft_id = session.scalar(versions.order_by(Version.id.desc()).limit(1))


def _attach(entry: HistoryEntry, instance: Instance, season: Season) -> None:
    entry.created_at = instance.created_at
    instance.season, instance.season_id, instance.season_revision = season, season.id, entry.number
