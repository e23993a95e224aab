"""Making versions, and managing a publication's links, for the pages and the API alike."""

from collections.abc import Mapping
from typing import Any

from flask import Response, url_for
from werkzeug.datastructures import FileStorage

from dashboard.actions.changes import commit
from dashboard.actions.downloads import attachment
from dashboard.actions.drafts import Draft
from dashboard.actions.loaded import loaded_of
from dashboard.actions.seasons.drafting import as_version
from dashboard.actions.seasons.recording import check_base
from dashboard.actions.timetable_view import TimetableView, file_stem, required_draft, view_of
from dashboard.actions.uploads import sources_of
from dashboard.web.context import db, me, services
from solver import InputError, score
from solver.errors import counted, some_of
from solver.export.csv_text import csv_bytes
from solver.read.timetables.files import timetable_in
from solver.season.draft_sentences import describe_adjustment
from solver.seating.seater import with_rooms
from store.db.tables import HistoryEntry, Publication, Season, Version
from store.errors import ConflictError
from store.people.access import find_instance, find_publication, find_run, find_version
from store.records import publications, versions
from store.seasons import history
from store.seasons.drafts import draft_of, set_draft
from store.seasons.history import EntryKind


def keep_run(run_id: int) -> Version:
    run = find_run(db(), me(), run_id, to_change=True)
    view = view_of(run, own_weights=False)
    version = versions.keep_run(db(), me(), run, (view.timetable, view.evaluation.score))
    set_draft(db(), me(), run.instance.season, version, f"made run {run_id} the draft")
    run.replaces_draft = None
    commit("version", version.id, f"kept from run={run_id}")
    return version


def store_timetable(instance_id: int, file: FileStorage | None) -> Version:
    instance = find_instance(db(), me(), instance_id, to_change=True)
    problem = loaded_of(instance).problem
    if not (file and file.filename):
        raise InputError('No file was sent. Add the timetable, in the field "file".')
    (source,) = sources_of([file])
    timetable = with_rooms(problem, read := timetable_in(problem, source))
    note = f"From {source.name}"
    if timetable is not read:
        note += ", with rooms given out here"
    version = versions.add_version(
        db(), me(), instance_id, (timetable, score(problem, timetable)), note
    )
    history.lock(db(), instance.season)
    if not draft_of(db(), instance.season):
        set_draft(db(), me(), instance.season, version, f"brought in {source.name} as the draft")
    commit("version", version.id, "upload")
    return version


def save_edit(version_id: int, asked: Mapping[str, Any]) -> Version:
    old = find_version(db(), me(), version_id, to_change=True)
    season = old.instance.season
    history.lock(db(), season)
    return _save(view_of(old), old, season if season.draft_id == old.id else None, asked)


def save_draft_edit(season: Season, asked: Mapping[str, Any]) -> Version:
    """Moves name periods by number, so the periods and the draft must be as they were seen."""
    history.lock(db(), season)
    check_base(season, asked["base"])
    later = history.entries_of(season).where(HistoryEntry.number > asked["base"])
    for entry in db().scalars(later.order_by(HistoryEntry.number.desc())):
        edits = history.edits_of(entry)
        if entry.kind == EntryKind.DRAFT or any(edit.table == "periods" for edit in edits):
            raise ConflictError(
                f"Meanwhile {entry.author.name} {entry.summary}, so nothing was saved. "
                "Make your changes again on the draft as it is now."
            )
    view = required_draft(season)
    return _save(view, as_version(view), season, asked)


def _save(
    view: TimetableView, old: Version, season: Season | None, asked: Mapping[str, Any]
) -> Version:
    """With a `season`, the old version is its draft."""
    draft = Draft(view, asked["moves"])
    pins = old.pins if asked["pins"] is None else {*map(draft.exam_called, asked["pins"])}
    note = asked["note"] or f"{counted(len(asked['moves']), 'move')}, {counted(len(pins), 'pin')}"
    moved = {draft.exam_called(move["exam"]) for move in asked["moves"]}
    unplaced = view.verdict.draft.unplaced if view.season else ()
    guessed = [name for name in unplaced if draft.exam_called(name) not in moved]
    remark = f"; the provisional period of {some_of(guessed)} was kept" if guessed else ""
    scored, note = (draft.now.timetable, draft.now.score), note + remark
    new = versions.add_version(db(), me(), old.instance_id, scored, note, pins, parent_id=old.id)
    if not asked["branch"]:
        if not view.season or old.successor_id is None:  # an undo may have gone back to it
            versions.claim_succession(db(), old, new)
        if season:
            placed = moved.intersection(map(draft.exam_called, unplaced))
            timetables = view.timetable, draft.now.timetable
            deeds = describe_adjustment(view.problem, timetables, (old.pins, pins), placed)
            why = f" ({new.note.removesuffix(remark)})" if asked["note"] else ""
            set_draft(db(), me(), season, new, f"adjusted the draft{why}: {deeds}{remark}")
    commit("version", new.id, f"edited from version={old.id}")
    return new


def delete_version(version_id: int) -> Season:
    """If it was the draft, the version that it was made from takes its place."""
    version = find_version(db(), me(), version_id, to_change=True)
    season, parent = version.instance.season, db().get(Version, version.parent_id or 0)
    versions.delete_version(db(), version)
    history.lock(db(), season)
    if season.draft_id == version_id:
        own = parent if parent and parent.instance.season.main is season.main else None
        set_draft(db(), me(), season, own, f"deleted the draft, version {version_id}")
    commit("version", version_id, "delete")
    return season


def renew_link(publication_id: int, student: str) -> Publication:
    publication = find_publication(db(), me(), publication_id)
    publications.renew_link(db(), publication, student.strip())
    commit("publication", publication_id, "new link")
    return publication


def withdraw(publication_id: int) -> Season:
    publication = find_publication(db(), me(), publication_id)
    season = publication.version.instance.season.main
    history.add_entry(db(), season, me(), EntryKind.WITHDRAW, "withdrew the timetable")
    publications.withdraw(db(), publication)
    commit("publication", publication_id, "withdraw")
    services().database.forget_deleted_rows()
    return season


def links_response(publication_id: int) -> Response:
    publication = find_publication(db(), me(), publication_id)
    problem, links = (
        loaded_of(publication.version.instance).problem,
        publications.links_of(db(), publication),
    )
    stem, is_dated = (
        url_for("published.student", secret="-", _external=True)[:-1],
        problem.periods[0].start,
    )
    pages = ((each.name, stem + links[each.name.casefold()]) for each in problem.students)
    rows = ((name, page, f"{page}/calendar.ics" if is_dated else "") for name, page in pages)
    data = csv_bytes(("student", "page", "calendar"), rows)
    return attachment(data, f"links-{file_stem(publication.title)}.csv")
