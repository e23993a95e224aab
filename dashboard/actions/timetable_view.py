"""A timetable that a page or an answer is about: a run's best so far, or a version."""

import re
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from flask import url_for

from dashboard.web.context import db, me
from solver import Problem, Timetable
from solver.editing.context import EditContext, Evaluation
from solver.read.cells.names import Names
from solver.read.options import with_weights
from solver.seating.seater import with_rooms
from solver.storage.problem import load_problem
from solver.storage.timetable import timetable_from_json
from store.db.tables import Instance, Run, StoredProblem, Version
from store.people.access import find_run, find_version
from store.records import runs

SOURCE = "/<any(runs, timetables):kind>/<int:key>"
PROBLEMS_KEPT = 4

WeightChanges = tuple[tuple[str, int | None], ...]


@dataclass(frozen=True)
class Loaded:
    """A problem with what is slow to derive from it. It outlasts the request."""

    problem: Problem

    @cached_property
    def edit_context(self) -> EditContext:
        return EditContext(self.problem)

    @cached_property
    def exams(self) -> Names:
        return Names("exam", (exam.name for exam in self.problem.exams))


@dataclass(frozen=True)
class TimetableView:
    record: Run | Version
    loaded: Loaded
    timetable: Timetable

    @property
    def problem(self) -> Problem:
        return self.loaded.problem

    @property
    def evaluation(self) -> Evaluation:
        return self.loaded.edit_context.evaluation(self.timetable)

    @property
    def pins(self) -> list[int]:
        return self.record.pins if isinstance(self.record, Version) else []

    @property
    def kind(self) -> str:
        return "runs" if isinstance(self.record, Run) else "timetables"

    @property
    def path(self) -> str:
        return f"{self.kind}/{self.record.id}"

    @property
    def label(self) -> str:
        return f"{'run' if isinstance(self.record, Run) else 'version'} {self.record.id}"

    def url(self, endpoint: str, **values: Any) -> str:
        return url_for(endpoint, kind=self.kind, key=self.record.id, **values)

    def file_name(self, ending: str) -> str:
        return f"{file_stem(f'{self.record.instance.name[:60]} {self.label}')}.{ending.lower()}"


def find_view(kind: str, key: int, *, own_weights: bool = True) -> TimetableView:
    """Without its `own_weights`, a run is scored as its problem's other timetables are."""
    record = find_run(db(), me(), key) if kind == "runs" else find_version(db(), me(), key)
    return view_of(record, own_weights=own_weights)


def view_of(record: Run | Version, *, own_weights: bool = True) -> TimetableView:
    if isinstance(record, Run):
        timetable, weights = runs.timetable_of(record), record.weights if own_weights else None
    else:
        timetable, weights = timetable_from_json(record.timetable), None
    loaded = loaded_of(record.instance, tuple((weights or {}).items()))
    return TimetableView(record, loaded, with_rooms(loaded.problem, timetable))


def loaded_of(instance: Instance, weights: WeightChanges = ()) -> Loaded:
    return _loaded(db().get_one(StoredProblem, instance.id).data, weights, instance.name)


def forget_problems() -> None:
    _loaded.cache_clear()


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-")[:90] or "exams"


@lru_cache(PROBLEMS_KEPT)
def _loaded(data: bytes, weights: WeightChanges, name: str) -> Loaded:
    return Loaded(replace(with_weights(load_problem(data), dict(weights)), name=name))
