"""Changes that are typed, and changes that come in newer files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from werkzeug.datastructures import FileStorage

from dashboard.actions.changes import commit
from dashboard.actions.loaded import SeasonState, loaded_of
from dashboard.actions.seasons import recording
from dashboard.actions.seasons.recording import Outcome, Plan
from dashboard.actions.uploads import options_of, sources_of
from dashboard.web.context import db
from solver import InputError, Problem
from solver.errors import quoted, some_of
from solver.season.newer_files import NewerFiles, Update, plan_update
from solver.season.sentences import describe_edits
from solver.season.typed_change import Change, check_meaning, propose
from store.db.tables import Season
from store.errors import ConflictError
from store.seasons.history import EntryKind, data_at, edits_by_hand
from store.seasons.snapshots import current_snapshot


def change(
    season: Season, base: int, changes: Sequence[Change], *, is_preview: bool = False
) -> Outcome:
    planner = partial(plan_typed, season, base, changes)
    if is_preview:
        return recording.preview(season, planner, base)
    outcome = recording.record(season, planner, base)
    commit("season", season.id, "edit")
    return outcome


def plan_typed(season: Season, base: int, changes: Sequence[Change], state: SeasonState) -> Plan:
    seen = partial(data_at, db(), season, base) if base < season.data_revision else None
    proposal = propose(state.data, changes, seen)
    if proposal.faults:
        recording.check_untouched(season, base, recording.cells_of_rows(proposal.surprises))
        raise InputError(*proposal.faults)
    check = partial(check_meaning, changes, proposal.edits)
    plan = Plan(proposal.edits, proposal.warnings, check=check)
    if {change.table for change in changes} == {"periods"}:
        moved = [edit for edit in plan.edits if edit.table == "periods"]
        if len(moved) < len(plan.edits):
            plan.summary = f"{describe_edits(moved)}; rules and closures follow their periods"
    return plan


@dataclass
class Import:
    """Newer files, and what was last worked out for them."""

    season: Season
    files: NewerFiles
    # Otherwise a name that may be a slip for a known one stops it, until there is an answer.
    takes_doubts_as_new: bool = True
    update: Update | None = None

    def plan(self, state: SeasonState, problem: Problem | None = None) -> Plan:
        """A `problem` is a snapshot of that state."""
        if snapshot := current_snapshot(db(), self.season):
            problem = loaded_of(snapshot).problem
        by_hand = edits_by_hand(db(), self.season)
        options = replace(self.files.options, remembered=self.season.main.answers or {})
        files = replace(self.files, options=options)
        self.update = update = plan_update(state.data, files, by_hand, problem)
        questions = [each.question for each in update.near_misses]
        if questions and not self.takes_doubts_as_new:
            name, known = update.near_misses[0].name, update.near_misses[0].known
            cure = f"Nothing was changed. Answer {name}={known}, or {name}={name} if it is new."
            raise ConflictError("\n".join((*questions, cure)))
        summary = f"brought in {some_of(each.name for each in self.files.sources)}, which {{}}"
        return Plan(update.edits, [*update.warnings, *questions], EntryKind.FILES, summary)

    def remember_answers(self) -> None:
        """Once it is recorded. The caller commits."""
        assert self.update
        season = self.season.main
        season.answers = {**(season.answers or {}), **self.update.remembered}


def newer_files(files: Iterable[FileStorage], fields: Mapping[str, Any]) -> NewerFiles:
    answers = dict(map(_answer, fields.get("answers") or ()))
    rows, overwrite = fields.get("rows") or "", bool(fields.get("overwrite"))
    return NewerFiles(sources_of(files), options_of(fields), rows, answers, overwrite)


def bring_in(
    season: Season, files: Iterable[FileStorage], fields: Mapping[str, Any]
) -> tuple[Outcome, Update]:
    is_preview, base = bool(fields.get("preview")), fields.get("base")
    work = Import(season, newer_files(files, fields), is_preview or bool(fields.get("anyway")))
    outcome = (recording.preview if is_preview else recording.record)(season, work.plan, base)
    if not is_preview:
        work.remember_answers()
        commit("season", season.id, "newer files")
    assert work.update
    return outcome, work.update


def _answer(text: str) -> tuple[str, str]:
    name, _, known = (part.strip() for part in text.partition("="))
    if not (name and known):
        raise InputError(f"The answer {quoted(text)} is not understood. Write NEW=KNOWN.")
    return name, known
