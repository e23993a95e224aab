"""Making versions and publishing them, for the pages and the API alike."""

from collections.abc import Mapping
from typing import Any

from flask import Response, url_for
from werkzeug.datastructures import FileStorage

from dashboard.actions.changes import commit
from dashboard.actions.downloads import attachment
from dashboard.actions.drafts import Draft
from dashboard.actions.timetable_view import file_stem, loaded_of, view_of
from dashboard.actions.uploads import sources_of
from dashboard.web.context import db, me, services
from solver import InputError, score
from solver.errors import counted
from solver.export.csv_text import csv_bytes
from solver.read.timetables.files import timetable_in
from solver.seating.seater import with_rooms
from store.db.tables import Publication, Version
from store.people.access import find_instance, find_publication, find_run, find_version
from store.records import publications, versions


def keep_run(run_id: int) -> Version:
    run = find_run(db(), me(), run_id, to_change=True)
    view = view_of(run, own_weights=False)
    version = versions.keep_run(db(), me(), run, (view.timetable, view.evaluation.score))
    commit("version", version.id, f"kept from run={run_id}")
    return version


def store_timetable(instance_id: int, file: FileStorage | None) -> Version:
    problem = loaded_of(find_instance(db(), me(), instance_id, to_change=True)).problem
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
    commit("version", version.id, "upload")
    return version


def save_edit(version_id: int, asked: Mapping[str, Any]) -> Version:
    old = find_version(db(), me(), version_id, to_change=True)
    draft = Draft(view_of(old), asked["moves"])
    pins = old.pins if asked["pins"] is None else {*map(draft.exam_called, asked["pins"])}
    note = asked["note"] or f"{counted(len(asked['moves']), 'move')}, {counted(len(pins), 'pin')}"
    scored = draft.now.timetable, draft.now.score
    new = versions.add_version(db(), me(), old.instance_id, scored, note, pins, parent_id=old.id)
    if not asked["branch"]:
        versions.claim_succession(db(), old, new)
    commit("version", new.id, f"edited from version={old.id}")
    return new


def delete_version(version_id: int) -> int:
    """Returns its problem's id."""
    version = find_version(db(), me(), version_id, to_change=True)
    instance_id = version.instance_id
    versions.delete_version(db(), version)
    commit("version", version_id, "delete")
    return instance_id


def publish(version_id: int, publication_id: int | None, title: str, anyway: bool) -> Publication:
    """In place of what a publication shows, or else as a new one."""
    version = find_version(db(), me(), version_id, to_change=True)
    students = loaded_of(version.instance).problem.students
    if not anyway:
        publications.check_fit_to_publish(version)
    if publication_id is None:
        publication = publications.add_publication(db(), version, title.strip())
    else:
        publication = find_publication(db(), me(), publication_id)
        if not anyway:
            publications.check_same_problem(publication, version)
        publications.change_publication(db(), publication, version, title.strip())
    publications.link_students(db(), publication, (student.name for student in students))
    commit("publication", publication.id, f"shows version={version_id}")
    db().refresh(publication)
    return publication


def renew_link(publication_id: int, student: str) -> Publication:
    publication = find_publication(db(), me(), publication_id)
    publications.renew_link(db(), publication, student.strip())
    commit("publication", publication_id, "new link")
    return publication


def withdraw(publication_id: int) -> int:
    """Returns the id of the version that it showed."""
    publication = find_publication(db(), me(), publication_id)
    version_id = publication.version_id
    publications.withdraw(db(), publication)
    commit("publication", publication_id, "withdraw")
    services().database.forget_deleted_rows()
    return version_id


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
