"""Undoing an entry of a season's history. The undo is an entry too."""

from collections.abc import Callable
from functools import partial

from dashboard.actions.changes import commit
from dashboard.actions.loaded import SeasonState
from dashboard.actions.seasons import publishing, recording
from dashboard.actions.seasons.recording import Outcome, Plan
from dashboard.actions.timetable_view import view_of
from dashboard.web.context import db, me
from solver.errors import some_of
from solver.season import consequences
from solver.season.data import Editor
from solver.season.merging import apply_edits, cells_touched
from solver.season.sentences import row_label
from store.db.tables import HistoryEntry, Publication, Role, Season, Version
from store.errors import ConflictError
from store.people.access import find_season
from store.records import publications
from store.seasons import history, lifecycle
from store.seasons.drafts import set_draft
from store.seasons.history import EntryKind
from store.seasons.members import set_member

ANYWAY = 'If that is what you want, undo it "anyway".'
CANNOT_BE_UNDONE = {
    EntryKind.START: "The start of a season cannot be undone. Delete the season instead.",
    EntryKind.WITHDRAW: "Withdrawn links never work again. Publish the draft for new ones.",
    EntryKind.REQUEST: "A declined request changed nothing. Add its rule on the Rules page.",
}


def undo(season: Season, number: int, anyway: bool = False) -> Outcome:
    """Unless `anyway`, it is refused where it would take back a later change as well."""
    outcome = take_back(season, history.find_entry(db(), season, number), anyway)
    commit("season", season.id, f"undo entry={number}")
    return outcome


def take_back(season: Season, entry: HistoryEntry, anyway: bool) -> Outcome:
    number = entry.number
    if entry.kind in CANNOT_BE_UNDONE:
        raise ConflictError(CANNOT_BE_UNDONE[EntryKind(entry.kind)])
    if entry.kind in UNDOERS:
        history.lock(db(), season)
        _check_standing(entry)
        before = season.revision
        UNDOERS[EntryKind(entry.kind)](season, entry, anyway)
        added = season.revision if season.revision > before else None
        outcome = Outcome(season.revision, f"undid entry {number}", (), [], [], False, added)
    else:
        outcome = recording.record(season, partial(_plan, season, entry, anyway))
    if outcome.entry is None:
        nothing = f"What entry {number} changed is back as it was already."
        raise ConflictError(" ".join(outcome.warnings) or nothing)
    undoing = history.find_entry(db(), season, outcome.entry)
    undoing.details = undoing.details | {"entry": number}
    _mark(season, entry, outcome.revision)
    return outcome


def _check_standing(entry: HistoryEntry) -> None:
    db().refresh(entry)
    if entry.undone_by:
        raise ConflictError(
            f"Entry {entry.undone_by} has undone it already. Undo that to have it back."
        )


def _mark(season: Season, entry: HistoryEntry, undone_by: int | None) -> None:
    """Undoing an undo brings back the entry that it undid."""
    entry.undone_by = undone_by
    if "entry" in entry.details:
        earlier = history.find_entry(db(), season, entry.details["entry"])
        _mark(season, earlier, None if undone_by else entry.number)


def _plan(season: Season, entry: HistoryEntry, anyway: bool, state: SeasonState) -> Plan:
    _check_standing(entry)
    editor, reversal = Editor(state.data), [edit.reversed() for edit in history.edits_of(entry)]
    disputed = apply_edits(editor, reversal)
    if disputed and not anyway:
        later = recording.last_to_touch(season, entry.number, cells_touched(disputed))
        told = recording.told(*later) if later else "A later entry changed the same cells"
        raise ConflictError(f"{told}, and that would be lost too. {ANYWAY}")
    warnings = _check_enrolments(editor, anyway)
    consequences.keep_enrolled_rows(editor)
    consequences.renumber(editor, partial(history.data_at, db(), season, entry.number - 1))
    consequences.follow_periods(editor)
    summary = f"undid entry {entry.number}, and so {{}}"
    return Plan(editor.edits(), warnings, EntryKind.UNDO, summary)


def _check_enrolments(editor: Editor, anyway: bool) -> list[str]:
    """Warnings of the students and exams that must stay, because later enrolments name them."""
    stranding = consequences.stranding_edits(editor)
    unexamined = [edit.key[1] for edit in stranding if edit.table == "enrolments"]
    gone = [name for name in dict.fromkeys(unexamined) if not editor.get("exams", (name,))]
    if gone and not anyway:
        raise ConflictError(
            f"A later entry removed {some_of(gone)}, which would come back without its details "
            f"or its other students. Undo that entry first. {ANYWAY}"
        )
    kept = [row_label(e.table, e.before) for e in stranding if e.before]
    return [f"Later enrolments need {some_of(kept)}, so that stays."] if kept else []


def _draft(season: Season, entry: HistoryEntry, anyway: bool) -> None:
    # Publishing stores the draft afresh for newer data, so the history knows better than the ids.
    later = history.entries_of(season).where(
        HistoryEntry.number > entry.number, HistoryEntry.kind == EntryKind.DRAFT
    )
    is_last = season.draft_id == entry.details["after"] or not db().scalar(later.limit(1))
    if not (is_last or anyway):
        raise ConflictError(
            f"The draft has changed again since, and that would be lost too. {ANYWAY}"
        )
    version = _version(entry.details["before"]) if entry.details["before"] else None
    outcome = (
        f"went back to version {version.id} as the draft" if version else "put the draft aside"
    )
    set_draft(db(), me(), season, version, f"undid entry {entry.number}, and so {outcome}")


def _publication(season: Season, entry: HistoryEntry, anyway: bool) -> None:
    publication = db().get(Publication, entry.details["publication"])
    if not publication or publication.version_id != entry.details["after"]:
        raise ConflictError(
            "That is no longer what students see. Undo the latest publication instead."
        )
    if entry.details["before"] is None:
        if not anyway:
            raise ConflictError(f"Every student's link would stop working for good. {ANYWAY}")
        publications.withdraw(db(), publication)
        history.add_entry(db(), season, me(), EntryKind.WITHDRAW, "withdrew the timetable")
        return
    version = _version(entry.details["before"])
    review = publishing.Review(view_of(version), publication)
    if review.losses and not anyway:
        raise ConflictError(f"{review.loss_in_words}. {ANYWAY}")
    publishing.show(review, version, "")


def _version(key: int) -> Version:
    if not (version := db().get(Version, key)):
        raise ConflictError(f"Version {key} has been deleted. Choose another on the Search page.")
    return version


def _check_last_of_its_kind(season: Season, entry: HistoryEntry, anyway: bool) -> None:
    """Later entries that were undone do not count, and nor do the undos of those."""
    later = history.entries_of(season).where(
        HistoryEntry.number > entry.number,
        HistoryEntry.kind == entry.kind,
        HistoryEntry.undone_by.is_(None),
    )
    for each in db().scalars(later.order_by(HistoryEntry.number.desc())).all():
        is_rival = each.details.get("name") == entry.details.get("name")
        if is_rival and each.details.get("entry", 0) <= entry.number and not anyway:
            raise ConflictError(
                f"In entry {each.number}, {each.author.name} {each.summary}, "
                f"and that would be lost too. {ANYWAY}"
            )


def _name(season: Season, entry: HistoryEntry, anyway: bool) -> None:
    _check_last_of_its_kind(season, entry, anyway)
    lifecycle.rename(db(), me(), season, entry.details["before"])


def _sharing(season: Season, entry: HistoryEntry, anyway: bool) -> None:
    find_season(db(), me(), season.id, Role.OWNER)
    _check_last_of_its_kind(season, entry, anyway)
    lifecycle.share(db(), me(), season, entry.details["before"])


def _member(season: Season, entry: HistoryEntry, anyway: bool) -> None:
    find_season(db(), me(), season.id, Role.OWNER)
    _check_last_of_its_kind(season, entry, anyway)
    set_member(db(), me(), season, entry.details["name"], *entry.details["before"])


# For the entries that change something other than the data.
UNDOERS: dict[EntryKind, Callable[[Season, HistoryEntry, bool], None]] = {
    EntryKind.DRAFT: _draft,
    EntryKind.PUBLISH: _publication,
    EntryKind.NAME: _name,
    EntryKind.SHARING: _sharing,
    EntryKind.MEMBER: _member,
}
