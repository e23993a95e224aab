"""A what-if's search made ready for a slice. Its problem is the season's tables, with edits."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from sqlalchemy.orm import Session

from solver import InputError, Timetable
from solver.scoring.score import Scorer
from solver.storage.timetable import timetable_from_json
from solver.what_if.outcomes import Outcome, Start
from solver.what_if.study import SHORTEST, Question
from solver.what_if.trials import Trial
from store.db.database import Database
from store.db.tables import Run, WhatIf
from store.queue.slices import SliceUpdate
from store.seasons import what_ifs
from worker.loaded_run import LoadedRun, resume


class NoSearchNeededError(Exception):
    def __init__(self, outcome: Outcome) -> None:
        self.outcome: dict[str, Any] = asdict(outcome)


@dataclass(kw_only=True)
class LoadedTrial(LoadedRun):
    trial: Trial
    start: Start
    _first_report: SliceUpdate | None = field(default=None, init=False)

    @classmethod
    def _load(
        cls, database: Database, run: Run, checkpoints: list[bytes], on_compile: Callable[[], None]
    ) -> Self:
        assert run.trial
        start = Start(run.trial["start"])
        try:
            with database.transaction() as session:
                trial, shortest = _read(session, run, start)
            if obstacles := trial.obstacles():
                raise NoSearchNeededError(Outcome(start, proof=obstacles))
            problem = trial.pinned_problem
            search = resume(run, problem, checkpoints, on_compile)
        except InputError as error:
            raise NoSearchNeededError(Outcome(start, failure=str(error))) from None
        draft = trial.carried_draft if start == Start.DRAFT else None
        if (first := draft.timetable if draft else shortest) and not search.progress.iterations:
            search.adopt(first)
        scorer = Scorer(problem)
        return cls(run.id, problem, search, scorer, scorer, trial=trial, start=start)

    def report(self, repaired: Timetable | None = None) -> SliceUpdate:
        """Nobody watches it, so only its last timetable is worth scoring."""
        if self._first_report and not (repaired or self.search.progress.done):
            return replace(self._first_report, progress=self.search.progress)
        self._first_report = super().report(repaired)
        return self._first_report

    def concluded(self, news: SliceUpdate) -> SliceUpdate:
        reasons = news.proof.reasons if news.proof else ()
        if len(reasons) > 1:
            reasons = ("The following cannot all hold.", *reasons)
        outcome = self.trial.outcome(self.start, news.best, reasons)
        return replace(news, outcome=asdict(outcome))


def _read(session: Session, run: Run, start: Start) -> tuple[Trial, Timetable | None]:
    """With the timetable of the shortest season, if it starts from that."""
    assert run.trial
    what_if = session.get(WhatIf, run.what_if_id)
    rows = what_ifs.rows_of(session, what_if) if what_if else {}
    if not (what_if and (row := rows.get(Question.from_json(run.trial["question"])))):
        raise InputError("Its scenario has been deleted.")
    stored = rows[SHORTEST].timetable if start == Start.SHORTEST else None
    return what_ifs.trial_of(session, what_if, row), timetable_from_json(stored) if stored else None
