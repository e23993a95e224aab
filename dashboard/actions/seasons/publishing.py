"""Reviewing what students would see change, and publishing it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from dashboard.actions.changes import commit
from dashboard.actions.comparison import changes_between
from dashboard.actions.loaded import loaded_of, state_of
from dashboard.actions.seasons.drafting import as_version
from dashboard.actions.seasons.impossibility import is_impossible
from dashboard.actions.timetable_view import TimetableView, required_draft, view_of
from dashboard.web.context import db, me
from solver import Changes
from solver.editing.changes import Change
from solver.errors import counted, some_of
from solver.season.corrections import corrections
from solver.season.lengths import LengthChange, length_changes
from solver.season.prepared import PUBLIC_PART, prepare
from store.db.tables import Publication, Season, Version
from store.errors import ConflictError
from store.people.access import find_publication, find_version
from store.records import publications
from store.records.prepared_parts import drop_unshown_parts, find_part, store_parts
from store.seasons import history
from store.seasons.drafts import descends_from, draft_of, publication_of, restate_draft, set_draft
from store.seasons.history import EntryKind


@dataclass(frozen=True)
class Review:
    """Of a timetable that would take the place of what a publication shows."""

    view: TimetableView
    publication: Publication | None

    @cached_property
    def changes(self) -> Changes:
        if self.publication is None:
            return Changes((), ())
        return changes_between(view_of(self.publication.version), self.view)

    @cached_property
    def length_changes(self) -> list[LengthChange]:
        if self.publication is None:
            return []
        old, new = view_of(self.publication.version), self.view
        return length_changes(old.problem, old.timetable, new.problem, new.timetable)

    @cached_property
    def corrections(self) -> list[str]:
        if self.publication is None:
            return []
        return corrections(loaded_of(self.publication.version.instance).problem, self.view.problem)

    @cached_property
    def losses(self) -> list[Change]:
        """For each student, each exam that they have been told of and would no longer have."""
        return [notice for notice in self.changes.notices if notice.kind == "withdrawn"]

    @cached_property
    def parts(self) -> dict[int, bytes]:
        return prepare(self.view.problem, self.view.timetable)

    def work_out(self) -> None:
        """All that is slow, so that publishing it holds the database only briefly."""
        _ = self.losses, self.parts

    @property
    def loss_in_words(self) -> str:
        students = counted(len({each.student for each in self.losses}), "student")
        cases = some_of((f"{each.student} in {each.exam}" for each in self.losses), most=3)
        return f"{students} would lose an exam ({cases})"


class LeftOut(NamedTuple):
    """What the season's data has, and its timetable takes no account of."""

    courses: list[str]  # that have no exam
    rules: list[str]  # why each is not fully in force


def left_out_of(season: Season) -> LeftOut:
    state = state_of(season)
    courses = [row["exam"] for row in state.data.rows("exams") if row["no exam"]]
    return LeftOut(courses, [note.text for note in state.built.notes if note.table == "rules"])


def review_of(season: Season) -> Review:
    return Review(required_draft(season), publication_of(db(), season))


def publish_draft(season: Season, base: int | None, title: str, anyway: bool) -> Publication:
    """`base` is the revision that was reviewed."""
    if season.parent_id:
        raise ConflictError(
            "A scenario is not published. Adopt its changes, and publish the season."
        )
    revision, review = season.revision, review_of(season)
    if unplaced := review.view.verdict.draft.unplaced:
        raise ConflictError(f"No period has been chosen for {some_of(unplaced)}. {_cure(season)}.")
    if not anyway:
        if faults := review.view.verdict.faults():
            raise ConflictError(f'{" ".join(faults)} {_cure(season)}, or publish it "anyway".')
        if review.losses:
            raise ConflictError(f'{review.loss_in_words}. If that is right, publish it "anyway".')
    review.work_out()
    history.lock(db(), season)
    if season.revision != revision or base not in (None, revision):
        raise ConflictError("The season has changed since you reviewed it. Review it again.")
    version = as_version(review.view)
    restate_draft(db(), season, version)
    publication = show(review, version, title)
    commit("publication", publication.id, f"shows version={version.id}")
    db().refresh(publication)
    return publication


def _cure(season: Season) -> str:
    if not is_impossible(season):
        return "Mend the draft first"
    return (
        "No timetable can keep every hard rule, and the season's overview "
        f"(/seasons/{season.id}#impossible) says why. Change the data first"
    )


def publish_version(
    version_id: int, publication_id: int | None, title: str, anyway: bool
) -> Publication:
    """In place of what a publication shows, or else as a new one."""
    version = find_version(db(), me(), version_id, to_change=True)
    season = version.instance.season
    if not anyway:
        publications.check_fit_to_publish(version)
    replaced = None if publication_id is None else find_publication(db(), me(), publication_id)
    review, revision = Review(view_of(version), replaced), replaced and replaced.revision
    review.work_out()
    history.lock(db(), season.main)
    if replaced:
        db().refresh(replaced)
        if replaced.revision != revision:  # a colleague got in first
            review = replace(review)
    if replaced and not anyway:
        publications.check_same_problem(replaced, version)
        _check_no_fork(review, version, replaced.version)
    if not draft_of(db(), season):
        set_draft(db(), me(), season, version, f"made version {version.id} the draft")
    publication = show(review, version, title)
    commit("publication", publication.id, f"shows version={version_id}")
    db().refresh(publication)
    return publication


def _check_no_fork(review: Review, new: Version, old: Version) -> None:
    if descends_from(new.instance, old.instance):
        return
    # Going back to an earlier timetable of the same line is fine, if nobody loses by it.
    if new.instance.season_id != old.instance.season_id or review.losses:
        loss = f", and {review.loss_in_words}" if review.losses else ""
        raise ConflictError(
            f"Version {new.id} was made without the changes that the published version {old.id} "
            f'has{loss}. Mend it against the current data, or publish it "anyway".'
        )


def show(review: Review, version: Version, title: str) -> Publication:
    """The version is the reviewed timetable. The caller commits."""
    season, publication = version.instance.season.main, review.publication
    summary, before = f"published version {version.id}", publication and publication.version_id
    if publication:
        summary += f", with changes for {counted(len(review.changes.students), 'student')}"
        if review.losses:
            summary += f"; {review.loss_in_words.replace('would lose', 'lost', 1)}"
        publications.change_publication(db(), publication, version, title.strip())
    else:
        publication = publications.add_publication(db(), version, title.strip() or season.name)
    publications.link_students(
        db(), publication, (each.name for each in review.view.problem.students)
    )
    if not find_part(db(), version.id, PUBLIC_PART):  # an undo goes back to one that is prepared
        store_parts(db(), version.id, review.parts)
    drop_unshown_parts(db())
    details = {"publication": publication.id, "before": before, "after": version.id}
    history.add_entry(db(), season, me(), EntryKind.PUBLISH, summary, **details)
    return publication
