"""Timed searches on public instances, several at a time, and the records that they set."""

import csv
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmarks.public_data import Case
from solver import Score, Search, Settings, Timetable, score, write_timetable

RECORDS = Path(__file__).parent / "records"
RECORD_COLUMNS = ("instance", "cost", "best_known", "command")


@dataclass(frozen=True)
class Trial:
    case: Case
    seconds: float
    seed: int = 0
    jobs: int = 1

    @property
    def command(self) -> str:
        options = f"--time {self.seconds:g}s --seed {self.seed} --jobs {self.jobs}"
        if periods := self.case.figures.get("periods"):
            options = f"--periods {periods} {options}"
        return f"examplan solve {self.case.file} {options}"


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    timetable: Timetable
    score: Score
    feasible_after: float | None  # seconds of search

    @property
    def gap(self) -> float:
        """To the best known cost. A timetable with a clash has none."""
        best_known = int(self.trial.case.figures["best_known"])
        return self.score.cost / best_known - 1 if self.score.feasible else float("inf")


def run_trial(trial: Trial) -> Outcome:
    problem = trial.case.problem()
    search = Search(problem, Settings(seconds=trial.seconds, seed=trial.seed, jobs=trial.jobs))
    feasible_after = None
    while not search.progress.done:
        search.advance(0.02 if feasible_after is None and search.progress.seconds < 2 else 1)
        if feasible_after is None and score(problem, search.best).feasible:
            feasible_after = search.progress.seconds
    return Outcome(trial, search.best, score(problem, search.best), feasible_after)


def run_trials(trials: Iterable[Trial], lanes: int) -> list[Outcome]:
    with ProcessPoolExecutor(lanes) as pool:
        outcomes = list(pool.map(run_trial, trials))
    for outcome in outcomes:
        if outcome.trial.case.figures.get("best_known") and outcome.gap <= 0:
            _keep_record(outcome)
    return outcomes


def read_records() -> dict[str, dict[str, str]]:
    with (RECORDS / "records.csv").open(newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def _keep_record(outcome: Outcome) -> None:
    case, records, cost = outcome.trial.case, read_records(), outcome.score.cost
    if case.name in records and int(records[case.name]["cost"]) <= cost:
        return
    ending = ".sln" if outcome.timetable.rooms else ".sol"
    write_timetable(case.problem(), outcome.timetable, RECORDS / (case.name + ending))
    row = case.name, str(cost), case.figures["best_known"], outcome.trial.command
    records[case.name] = dict(zip(RECORD_COLUMNS, row, strict=True))
    with (RECORDS / "records.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, RECORD_COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(records[name] for name in sorted(records))
