"""A season as a whole: its name and people, its scenarios, the next term, and its end."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial

from sqlalchemy import select

from dashboard.actions.changes import commit
from dashboard.actions.loaded import SeasonState, forget_deleted, state_of
from dashboard.actions.seasons import recording
from dashboard.actions.seasons.drafting import as_version
from dashboard.actions.seasons.recording import Outcome, Plan
from dashboard.actions.timetable_view import carried_view
from dashboard.web.context import db, me
from solver.errors import some_of
from solver.season import consequences
from solver.season.data import Editor
from solver.season.merging import apply_difference, difference
from solver.season.next_term import next_term
from solver.season.sentences import describe_edit
from store.db.tables import HistoryEntry, Role, Season
from store.errors import ConflictError
from store.people.access import find_season
from store.seasons import history, lifecycle
from store.seasons.drafts import draft_of, set_draft
from store.seasons.history import EntryKind
from store.seasons.members import set_member


def rename(season: Season, name: str) -> None:
    lifecycle.rename(db(), me(), season, name)
    commit("season", season.id, "rename")


def share(season: Season, shared: bool) -> None:
    lifecycle.share(db(), me(), season, shared)
    commit("season", season.id, "share" if shared else "make private")


def give_role(season: Season, name: str, role: str | None, departments: Iterable[str] = ()) -> None:
    set_member(db(), me(), season, name, role, departments)
    commit("season", season.id, f"role={role}")


def delete_season(key: int) -> None:
    """Any editor may delete a scenario, but only the owner a season."""
    season = find_season(db(), me(), key, Role.EDITOR)
    if not season.parent_id:
        find_season(db(), me(), key, Role.OWNER)
    lifecycle.delete_season(db(), season)
    commit("season", key, "delete")
    forget_deleted()


def start_next_term(season: Season, name: str, first_day: date | None) -> tuple[Season, list[str]]:
    """With what was left behind, in sentences. The same people keep their roles."""
    data, notes = next_term(state_of(season).data, first_day)
    if data["periods"]:
        notes.append(
            "Days off and holidays have moved with the dates. Check them on the Dates page."
        )
    summary = f"started the season from {season.name}"
    new = lifecycle.add_season(db(), me(), name.strip() or f"After {season.name}", data, summary)
    new.answers = season.main.answers
    roles = [(each.user, each.role, each.departments) for each in season.main.members]
    for user, role, departments in (*roles, (season.owner, "editor", [])):
        if user.id != me().id:
            set_member(db(), me(), new, user.name, role, departments)
    commit("season", new.id, f"follows season={season.id}")
    return new, notes


def scenarios_of(season: Season) -> Sequence[Season]:
    return (
        db().scalars(select(Season).where(Season.parent_id == season.id).order_by(Season.id)).all()
    )


def start_scenario(season: Season, name: str) -> Season:
    data, draft_id = state_of(season).data, season.draft_id
    name = name.strip() or f"{season.name}, what if"
    scenario = lifecycle.add_scenario(db(), me(), season, season.data_revision, data, name)
    scenario.draft_id = draft_id
    commit("season", scenario.id, f"is a scenario of season={season.id}")
    return scenario


def adopt(scenario: Season, *, anyway: bool = False, is_preview: bool = False) -> Outcome:
    """Its changes to the data go into its season, and so does a draft that was made in it."""
    if not (season := scenario.parent):
        raise ConflictError("This is a season, not a scenario. Choose one of its scenarios.")
    planner = partial(plan_adoption, scenario, anyway or is_preview)
    if is_preview:
        return recording.preview(season, planner)
    outcome, draft = recording.record(season, planner), draft_of(db(), scenario)
    if draft and draft.instance.season_id == scenario.id:
        version = as_version(carried_view(season, draft))
        set_draft(db(), me(), season, version, f"took the draft from the scenario {scenario.name}")
        verdict = carried_view(season, version).verdict
        outcome.effect, outcome.needs_mending = verdict.faults(), verdict.needs_mending
    outcome.revision = season.revision
    commit("season", season.id, f"adopts scenario={scenario.id}")
    return outcome


def plan_adoption(scenario: Season, overwrite: bool, state: SeasonState) -> Plan:
    # Adopting it a second time brings only what is new in it.
    adoptions = history.with_edits(scenario.main, 0).where(HistoryEntry.undone_by.is_(None))
    earlier = [
        entry.details["revision"]
        for entry in db().scalars(adoptions.where(HistoryEntry.kind == EntryKind.ADOPT))
        if entry.details.get("scenario") == scenario.id
    ]
    source, at = (scenario, earlier[-1]) if earlier else (scenario.main, scenario.forked_at or 1)
    editor, start = Editor(state.data), history.data_at(db(), source, at)
    end = state_of(scenario).data
    disputed = apply_difference(editor, difference(start, end))
    disputed += consequences.stranding_edits(editor)
    warnings = []
    if disputed:
        cases = some_of(map(describe_edit, disputed), most=3)
        warnings.append(f"The season has changed the same cells since, where the scenario {cases}.")
        if not overwrite:
            raise ConflictError(f'{warnings[0]} To let the scenario win, adopt it "anyway".')
    consequences.remove_orphaned_enrolments(editor)
    consequences.keep_enrolled_rows(editor)
    consequences.renumber(editor, lambda: end)
    consequences.follow_periods(editor)
    details: dict[str, object] = {"scenario": scenario.id, "revision": scenario.data_revision}
    summary = f"adopted the scenario {scenario.name}, which {{}}"
    return Plan(editor.edits(), warnings, EntryKind.ADOPT, summary, details)
