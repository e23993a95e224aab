"""A timetable that a page or an answer is about, with its problem."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from flask import url_for

from dashboard.context import db, me
from solver import Problem, Timetable
from solver.formats.options import with_weights
from solver.formats.stored_problem import load_problem
from solver.seating.seater import with_rooms
from store import runs
from store.access import find_run
from store.tables import Run, StoredProblem

SOURCE = "/<any(runs):kind>/<int:key>"
PROBLEMS_KEPT = 4


@dataclass(frozen=True)
class Shown:
    record: Run
    problem: Problem
    timetable: Timetable

    @property
    def kind(self) -> str:
        return "runs"

    @property
    def label(self) -> str:
        return f"run {self.record.id}"

    def url(self, endpoint: str, **values: object) -> str:
        return url_for(endpoint, kind=self.kind, key=self.record.id, **values)  # type: ignore[arg-type]

    def file_name(self, ending: str) -> str:
        return f"{file_stem(f'{self.record.instance.name[:60]} {self.label}')}.{ending.lower()}"


def find_shown(kind: str, key: int) -> Shown:
    return shown_of(find_run(db(), me(), key))


def shown_of(record: Run) -> Shown:
    timetable = runs.timetable_of(record)
    data = db().get_one(StoredProblem, record.instance_id).data
    problem = _problem(data, tuple((record.weights or {}).items()), record.instance.name)
    return Shown(record, problem, with_rooms(problem, timetable))


def forget_problems() -> None:
    _problem.cache_clear()


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-")[:90] or "exams"


@lru_cache(PROBLEMS_KEPT)
def _problem(data: bytes, weights: tuple[tuple[str, int | None], ...], name: str) -> Problem:
    return replace(with_weights(load_problem(data), dict(weights)), name=name)
