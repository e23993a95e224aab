"""A timetable that a page or an answer is about: a run's best, a version or a draft."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any
from zoneinfo import ZoneInfo

from flask import url_for

from dashboard.actions.loaded import Loaded, current_problem, loaded_of
from dashboard.web.context import db, me, services
from solver import Problem, Timetable
from solver.editing.changes import compare
from solver.editing.context import Evaluation
from solver.season.draft import Verdict
from solver.seating.seater import with_rooms
from solver.storage.timetable import timetable_from_json
from store.db.tables import Run, Season, Version
from store.errors import ConflictError
from store.people.access import find_run, find_season, find_version
from store.records import runs
from store.seasons.drafts import draft_of, publication_of

SOURCE = "/<any(runs, timetables, seasons):kind>/<int:key>"


@dataclass(frozen=True)
class TimetableView:
    record: Run | Version
    loaded: Loaded
    timetable: Timetable
    # Of which it is the draft. It is then carried over to that season's current data.
    season: Season | None = None

    @property
    def problem(self) -> Problem:
        return self.loaded.problem

    @property
    def evaluation(self) -> Evaluation:
        return self.loaded.edit_context.evaluation(self.timetable)

    @property
    def pins(self) -> list[int]:
        if isinstance(self.record, Run):
            return []
        return list(self.verdict.draft.pins) if self.season else self.record.pins

    @property
    def verdict(self) -> Verdict:
        assert isinstance(self.record, Version)
        return self.loaded.verdict_on(self.record)

    @cached_property
    def published_instead(self) -> Version | None:
        """What students see, if this is a draft that differs from it."""
        if not (self.season and (publication := publication_of(db(), self.season.main))):
            return None
        shown = view_of(publication.version)
        if shown.timetable == self.timetable and shown.problem == self.problem:
            return None
        changes = compare(shown.problem, shown.timetable, self.problem, self.timetable)
        return publication.version if changes.exams or changes.notices else None

    @property
    def kind(self) -> str:
        if self.season:
            return "seasons"
        return "runs" if isinstance(self.record, Run) else "timetables"

    @property
    def key(self) -> int:
        return (self.season or self.record).id

    @property
    def path(self) -> str:
        return f"{self.kind}/{self.key}"

    @property
    def label(self) -> str:
        if self.season:
            return f"draft after entry {self.season.revision}"
        return f"{'run' if isinstance(self.record, Run) else 'version'} {self.record.id}"

    def local_time(self, timestamp: float) -> datetime:
        """In the zone of its exams, or else in the server's."""
        zone = self.problem.time_zone
        return datetime.fromtimestamp(
            timestamp, ZoneInfo(zone) if zone else services().config.hours.zone
        )

    def url(self, endpoint: str, **values: Any) -> str:
        return url_for(endpoint, kind=self.kind, key=self.key, **values)

    def file_name(self, ending: str) -> str:
        name = (self.season or self.record.instance).name
        return f"{file_stem(f'{name[:60]} {self.label}')}.{ending.lower()}"


def find_view(kind: str, key: int, *, own_weights: bool = True) -> TimetableView:
    return view_for(find_source(kind, key), own_weights=own_weights)


def find_source(kind: str, key: int) -> Run | Version | Season:
    if kind == "seasons":
        return find_season(db(), me(), key)
    return find_run(db(), me(), key) if kind == "runs" else find_version(db(), me(), key)


def view_for(source: Run | Version | Season, *, own_weights: bool = True) -> TimetableView:
    """Without its `own_weights`, a run is scored as its problem's other timetables are."""
    if isinstance(source, Season):
        return required_draft(source)
    return view_of(source, own_weights=own_weights)


def draft_view(season: Season) -> TimetableView | None:
    version = draft_of(db(), season)
    return carried_view(season, version) if version else None


def required_draft(season: Season) -> TimetableView:
    if not (view := draft_view(season)):
        raise ConflictError("This season has no draft yet. Search for a timetable first.")
    return view


def carried_view(season: Season, version: Version) -> TimetableView:
    loaded = current_problem(season)
    return TimetableView(version, loaded, loaded.verdict_on(version).draft.timetable, season)


def view_of(record: Run | Version, *, own_weights: bool = True) -> TimetableView:
    if isinstance(record, Run):
        timetable, weights = runs.timetable_of(record), record.weights if own_weights else None
    else:
        timetable, weights = timetable_from_json(record.timetable), None
    loaded = loaded_of(record.instance, tuple((weights or {}).items()))
    return TimetableView(record, loaded, with_rooms(loaded.problem, timetable))


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-")[:90] or "exams"
