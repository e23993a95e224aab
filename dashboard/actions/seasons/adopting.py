"""What adopting a scenario does to its season's draft, which may have changed meanwhile."""

from dataclasses import dataclass
from functools import cached_property

from dashboard.actions.comparison import changes_between
from dashboard.actions.loaded import SeasonState, state_of
from dashboard.actions.seasons import managing
from dashboard.actions.seasons.recording import Outcome
from dashboard.actions.timetable_view import TimetableView, draft_view
from dashboard.web.context import db
from solver import Changes
from store.db.tables import HistoryEntry, Season, Version
from store.errors import ConflictError
from store.seasons import history
from store.seasons.drafts import draft_of
from store.seasons.history import EntryKind


@dataclass(frozen=True)
class Adoption:
    """As it would be, if it were done now."""

    scenario: Season

    @cached_property
    def outcome(self) -> Outcome:
        return managing.adopt(self.scenario, is_preview=True)

    @cached_property
    def draft(self) -> TimetableView | None:
        """The scenario's own, against the data that the season would have."""
        version, season = draft_of(db(), self.scenario), self.scenario.main
        if not version or version.instance.season_id != self.scenario.id:
            return None
        data = state_of(season).data.with_edits(self.outcome.edits)
        loaded = SeasonState(data, season.name).loaded
        return TimetableView(version, loaded, loaded.verdict_on(version).draft.timetable, season)

    @cached_property
    def changes(self) -> Changes | None:
        """From the season's draft, if that would be replaced."""
        present = draft_view(self.scenario.main)
        return changes_between(present, self.draft) if present and self.draft else None

    @cached_property
    def loss(self) -> str:
        """In words, any work on the season's draft that the scenario does not know of."""
        season = self.scenario.main
        entries = _draft_entries(season)
        if not (season.draft_id and entries and self.draft):
            return ""
        last = entries[-1]
        if _has_had(self.scenario, last):
            return ""
        return (
            "The season's own draft has changed since the scenario took its copy, and that would "
            f"be lost. In entry {last.number}, {last.author.name} {last.summary}."
        )


def preview(scenario: Season) -> Outcome:
    adoption = Adoption(scenario)
    outcome = adoption.outcome
    if draft := adoption.draft:
        outcome.effect, outcome.needs_mending = draft.verdict.faults(), draft.verdict.needs_mending
    if adoption.loss:
        outcome.warnings.insert(0, adoption.loss)
    return outcome


def adopt(scenario: Season, *, wins_cells: bool, wins_draft: bool) -> Outcome:
    """Where the season has changed too, it is refused unless the scenario is to win."""
    history.lock(db(), scenario.main)  # so that nobody saves a draft after the check
    if not wins_draft and (loss := Adoption(scenario).loss):
        raise ConflictError(f'{loss} To replace that draft, adopt the scenario "anyway".')
    return managing.adopt(scenario, anyway=wins_cells)


def _has_had(scenario: Season, entry: HistoryEntry) -> bool:
    """Whether the season's draft, which that entry chose, began the scenario or came from it."""
    # Publishing stores the same draft afresh for newer data, as a child and with no entry.
    version, forms = draft_of(db(), scenario.main), []
    while version:
        forms.append(version.id)
        parent = db().get(Version, version.parent_id or 0)
        if version.id == entry.details["after"]:
            if parent and parent.instance.season_id == scenario.id:
                return True
            break
        version = parent
    return _first_draft(scenario) in forms


def _first_draft(scenario: Season) -> int | None:
    """The season's draft that it began with, perhaps by way of other scenarios."""
    entries = _draft_entries(scenario)
    version = db().get(Version, entries[0].details["before"] or 0) if entries else None
    if version and (source := version.instance.season).parent_id and source.id < scenario.id:
        return _first_draft(source)
    return version.id if version else None


def _draft_entries(season: Season) -> list[HistoryEntry]:
    query = history.entries_of(season).where(HistoryEntry.kind == EntryKind.DRAFT)
    return list(db().scalars(query.order_by(HistoryEntry.number)))
