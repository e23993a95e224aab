"""Bringing one of a what-if's answers into its season, with the timetable that it found."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from flask import Response

from dashboard.actions.changes import commit
from dashboard.actions.downloads import attachment
from dashboard.actions.loaded import Loaded, SeasonState, state_of
from dashboard.actions.seasons import drafting, recording
from dashboard.actions.seasons.recording import Outcome, Plan
from dashboard.actions.seasons.what_ifs import WhatIfView
from dashboard.actions.timetable_view import required_draft
from dashboard.web.context import db, me
from solver import Problem, Timetable
from solver.errors import some_of
from solver.export.timetable_csv import write_csv
from solver.season.data import Editor
from solver.season.draft import Verdict, carry_draft
from solver.season.merging import cells_touched
from solver.season.sentences import describe_edit
from solver.storage.timetable import timetable_from_json
from solver.what_if.answers import Answer
from solver.what_if.changes import apply_change
from solver.what_if.study import Kind
from solver.what_if.trials import Trial
from store.db.tables import HistoryEntry
from store.errors import ConflictError, NotFoundError
from store.records import versions
from store.seasons import history, what_ifs
from store.seasons.drafts import draft_of, set_draft
from store.seasons.history import EntryKind

ANYWAY = 'To adopt it all the same, choose "anyway".'

Found = tuple[Problem, Timetable, tuple[int, ...]]  # with its pins


@dataclass(frozen=True)
class AnswerAdoption:
    view: WhatIfView
    number: int

    @cached_property
    def answer(self) -> Answer:
        for question, row in self.view.rows.items():
            if row.number == self.number:
                return self.view.findings.answers[question]
        raise NotFoundError(
            f"What-if {self.view.record.id} has no answer {self.number}. Check its number."
        )

    @cached_property
    def timetable(self) -> Timetable:
        stored = self.view.row(self.answer).timetable
        if not stored or self.answer.question.kind == Kind.SHORTEST:
            raise ConflictError(
                f"Answer {self.number} has no timetable that keeps the hard rules. Choose another."
            )
        return timetable_from_json(stored)

    def download(self) -> Response:
        name = f"what-if-{self.view.record.id}-answer-{self.number}.csv"
        return attachment(write_csv(self._trial.problem, self.timetable), name)

    @cached_property
    def preview(self) -> Outcome:
        """Without the timetable."""
        return recording.preview(self.view.season, partial(self._plan, True))

    @cached_property
    def _after(self) -> Loaded:
        return state_of(self.view.season).with_edits(self.preview.edits).loaded

    @cached_property
    def found(self) -> Verdict:
        """Its timetable, against the data that the season would have."""
        return _verdict(self._found_draft, self._after)

    @cached_property
    def present(self) -> Verdict | None:
        """The season's draft, likewise."""
        version = draft_of(db(), self.view.season)
        return self._after.verdict_on(version) if version else None

    @property
    def hardships_now(self) -> dict[str, int]:
        return required_draft(self.view.season).evaluation.hardships

    @property
    def is_draft_better(self) -> bool:
        if not self.present or self.present.needs_mending:
            return False
        own, its = (each.evaluation.score.cost for each in (self.present, self.found))
        return self.found.needs_mending or own < its

    def loss(self) -> str:
        """In words, any work on the draft that the what-if does not know of."""
        season, record = self.view.season, self.view.record
        later = history.entries_of(season).where(
            HistoryEntry.number > record.seen_revision, HistoryEntry.kind == EntryKind.DRAFT
        )
        entries = db().scalars(later.order_by(HistoryEntry.number)).all()
        if not entries or season.draft_id in (None, entries[0].details["before"]):
            return ""
        return (
            "The draft has changed since the what-if began, and that would be lost. "
            f"In entry {entries[-1].number}, {entries[-1].author.name} {entries[-1].summary}."
        )

    def foreseen(self, *, with_timetable: bool) -> Outcome:
        outcome = self.preview
        if with_timetable:
            outcome.effect, outcome.needs_mending = self.found.faults(), self.found.needs_mending
            outcome.warnings += filter(None, [self.loss()])
            if self.is_draft_better:
                outcome.warnings.append("The present draft suits this change, and scores better.")
        return outcome

    def adopt(self, *, with_timetable: bool, wins_cells: bool, wins_draft: bool) -> Outcome:
        season, title = self.view.season, self.view.findings.title(self.answer)
        # Before `record` takes the lock, as it is slow.
        found = self._found_draft if with_timetable else None
        outcome = recording.record(season, partial(self._plan, wins_cells))
        if found:
            if not wins_draft and (loss := self.loss()):
                raise ConflictError(f"{loss} Adopt the change without its timetable. {ANYWAY}")
            verdict = _verdict(found, state_of(season).loaded)
            scored = verdict.draft.timetable, verdict.evaluation.score
            snapshot, pins = drafting.snapshot(season), verdict.draft.pins
            version = versions.add_version(db(), me(), snapshot.id, scored, title, pins)
            deed = f"took the draft from what-if {self.view.record.id}"
            set_draft(db(), me(), season, version, deed)
            outcome.effect, outcome.needs_mending = verdict.faults(), verdict.needs_mending
            outcome.summary = f"{outcome.summary}. You also {deed}" if outcome.entry else deed
            outcome.entry = outcome.entry or season.revision
        outcome.revision = season.revision
        commit("season", season.id, f"adopts what-if={self.view.record.id} answer={self.number}")
        return outcome

    @cached_property
    def _trial(self) -> Trial:
        return what_ifs.trial_of(db(), self.view.record, self.view.row(self.answer))

    @cached_property
    def _found_draft(self) -> Found:
        timetable, draft = self.timetable, self._trial.carried_draft
        return self._trial.problem, timetable, draft.pins if draft else ()

    @property
    def conflicts(self) -> Sequence[str]:
        return self._plan(True, state_of(self.view.season)).warnings

    def _plan(self, overwrite: bool, state: SeasonState) -> Plan:
        record, question, editor = self.view.record, self.answer.question, Editor(state.data)
        conflicts, details = [], dict[str, object](what_if=record.id)
        if disputed := apply_change(editor, self._trial.edits, self._trial.data):
            since = record.instance.season_revision or 1
            met = recording.last_to_touch(self.view.season, since, cells_touched(disputed))
            conflicts.append(
                "The season has changed since the what-if began, just where this answer "
                f"{some_of(map(describe_edit, disputed), most=3)}."
                + (f" {recording.told(*met)}." if met else "")
            )
        if question.kind == Kind.SCENARIO:
            facts = self.view.findings.study.scenarios[question.subjects[0]]
            details |= {"scenario": int(question.subjects[0]), "revision": facts.revision}
            if facts.is_disputed:
                conflicts.append("The season and this scenario had both changed the same cells.")
        if conflicts and not overwrite:
            raise ConflictError(f"{' '.join(conflicts)} Start a new what-if. {ANYWAY}")
        summary = f"adopted an answer of what-if {record.id}, which {{}}"
        return Plan(editor.edits(), conflicts, EntryKind.ADOPT, summary, details)


def _verdict(found: Found, loaded: Loaded) -> Verdict:
    draft = carry_draft(*found, loaded.problem)
    return Verdict(loaded.problem, draft, loaded.edit_context.evaluation(draft.timetable))
