"""The routes that name a problem and not a season.

On a season's newest snapshot they change the season. On an older one they start a scenario, so
that they can take back nothing that came later.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from sqlalchemy import func, select
from werkzeug.datastructures import FileStorage

from dashboard.actions.changes import commit
from dashboard.actions.loaded import (
    SeasonState,
    forget_deleted,
    loaded_of,
    state_of,
    with_time_zone,
)
from dashboard.actions.seasons import editing, managing, recording, undoing
from dashboard.actions.seasons.recording import Outcome, Plan
from dashboard.web.context import db, me
from solver import Problem
from solver.errors import some_of
from solver.revision.revise import revised
from solver.season.data import Editor
from solver.season.from_problem import data_of
from solver.season.merging import apply_difference, difference
from solver.season.newer_files import rule_ids_by_wording
from solver.season.sentences import row_label
from store.db.tables import Instance, Role, Season, Version
from store.people.access import find_instance, find_season
from store.records import instances
from store.seasons import history, lifecycle
from store.seasons.drafts import draft_of
from store.seasons.snapshots import add_snapshot, current_snapshot, is_newest

MAKES_A_SNAPSHOT: dict[str, object] = {"snapshot": True}


def store_revision(
    instance_id: int, files: Iterable[FileStorage], fields: Mapping[str, Any]
) -> Instance:
    """The caller commits."""
    instance = find_instance(db(), me(), instance_id, to_change=True)
    newer = replace(editing.newer_files(files, fields), can_be_asked=False)
    season, notes = _season_to_change(instance)
    work = editing.Import(season, newer)
    outcome = recording.record(season, partial(_plan_files, work, instance))
    work.remember_answers()
    as_read = work.update and work.update.as_read
    problem = _if_faithful(with_time_zone(as_read) if as_read else None, season)
    return add_snapshot(db(), season, _with_warnings(problem, outcome, notes))


def _if_faithful(as_read: Problem | None, season: Season) -> Problem:
    """The problem as it was read, unless the season says more: an idle rule may apply again."""
    own = state_of(season).loaded.problem
    return as_read if as_read and not difference(data_of(as_read), data_of(own)) else own


def _plan_files(work: editing.Import, instance: Instance, state: SeasonState) -> Plan:
    own = None if work.season is instance.season else loaded_of(instance).problem
    return replace(work.plan(state, own), details=MAKES_A_SNAPSHOT)


def revise(
    instance_id: int,
    rules: Sequence[Mapping[str, object]] | None,
    weights: Mapping[str, object] | str,
) -> Instance:
    """In place if nothing rests on the snapshot. Else it makes another."""
    instance = find_instance(db(), me(), instance_id, to_change=True)
    old = instances.problem_of(db(), instance_id)
    problem = revised(old, rules, weights)
    season, notes = _season_to_change(instance)
    history.lock(db(), season)
    is_current = season is not instance.season or instance.season_revision == season.data_revision
    outcome = recording.record(season, partial(_plan_rules, old, problem))
    problem = _with_warnings(_if_faithful(problem if is_current else None, season), outcome, notes)
    if season is instance.season and not instances.is_in_use(db(), instance):
        instances.replace_problem(db(), instance, problem)
        instance.season_revision = season.data_revision
    else:
        instance = add_snapshot(db(), season, problem)
    commit("instance", instance.id, "rules")
    return instance


def _plan_rules(old: Problem, new: Problem, state: SeasonState) -> Plan:
    """Only what differs from the snapshot, so that a rule added in the season since then stays."""
    editor, edits = Editor(state.data), difference(data_of(old), data_of(new))
    apply_difference(editor, edits, rule_ids_by_wording(state.built))
    gone = [row_label("rules", e.before) for e in editor.edits() if e.table == "rules" and e.before]
    warnings = [f"This took out {some_of(gone)}."] if gone else []
    return Plan(editor.edits(), warnings, details=MAKES_A_SNAPSHOT)


def _season_to_change(instance: Instance) -> tuple[Season, list[str]]:
    season, revision = instance.season, instance.season_revision or 1
    if is_newest(db(), instance):
        return season, []
    data, name = history.data_at(db(), season, revision), f"Scenario from problem {instance.id}"
    scenario = lifecycle.add_scenario(db(), me(), season, revision, data, name)
    scenario.draft_id = season.draft_id
    note = (
        f"Problem {instance.id} is not its season's newest, so this made scenario {scenario.id}. "
        "The season is unchanged until that is adopted."
    )
    return scenario, [note]


def _with_warnings(problem: Problem, outcome: Outcome, notes: Sequence[str]) -> Problem:
    return replace(
        problem, warnings=tuple(dict.fromkeys((*notes, *problem.warnings, *outcome.warnings)))
    )


def share_instance(instance_id: int, shared: bool) -> Instance:
    """Its whole season."""
    instance = find_instance(db(), me(), instance_id, to_change=True)
    managing.share(find_season(db(), me(), instance.season.id, Role.OWNER), shared)
    db().refresh(instance)
    return instance


def delete_instance(instance_id: int) -> None:
    """The last of a season or of a scenario takes that with it."""
    instance = find_instance(db(), me(), instance_id, to_change=True)
    season = find_season(db(), me(), instance.season.id, Role.OWNER)
    history.lock(db(), season)
    was_newest, revision = is_newest(db(), instance), instance.season_revision or 0
    instances.delete_instance(db(), instance)
    if not db().scalar(select(func.count(Instance.id)).where(lifecycle.is_within(season))):
        lifecycle.delete_season(db(), season)
    else:
        if not draft_of(db(), season):
            kept = (
                select(func.max(Version.id)).join(Instance).where(Instance.season_id == season.id)
            )
            season.draft_id = db().scalar(kept)
        if was_newest:
            _take_back_files(season, revision)
    commit("instance", instance_id, "delete")
    forget_deleted()


def _take_back_files(season: Season, revision: int) -> None:
    """Whoever deletes the revision that they have just made expects the one before it again."""
    entry = history.find_entry(db(), season, revision)
    is_last = revision == season.data_revision and not current_snapshot(db(), season)
    if is_last and entry.details == MAKES_A_SNAPSHOT:
        undoing.take_back(season, entry, anyway=False)
