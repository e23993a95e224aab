"""Problems and seasons' data as they were last read. They outlast the request."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from threading import Lock

from dashboard.web.context import db, services
from dashboard.web.heavy.pool import forget_exports
from solver import Problem
from solver.editing.context import EditContext
from solver.read.cells.names import Names
from solver.read.options import with_weights
from solver.season.carried_students import carry_students
from solver.season.data import Edit, SeasonData
from solver.season.draft import Verdict, carry_draft
from solver.season.to_problem import Built, build_problem
from solver.seating.seater import with_rooms
from solver.storage.problem import load_problem
from solver.storage.timetable import timetable_from_json
from store.db.tables import Instance, Season, StoredProblem, Version
from store.records.instances import summarise
from store.seasons import history
from store.seasons.snapshots import current_snapshot

PROBLEMS_KEPT, STATES_KEPT = 4, 4

WeightChanges = tuple[tuple[str, int | None], ...]


@dataclass(frozen=True)
class Loaded:
    """A problem with what is slow to derive from it."""

    problem: Problem
    _verdicts: dict[int, Verdict] = field(default_factory=dict)

    @cached_property
    def edit_context(self) -> EditContext:
        return EditContext(self.problem)

    @cached_property
    def exams(self) -> Names:
        return Names("exam", (exam.name for exam in self.problem.exams))

    def verdict_on(self, version: Version) -> Verdict:
        """Whichever problem the version was made for."""
        if not (verdict := self._verdicts.get(version.id)):
            its = loaded_of(version.instance).problem
            timetable = with_rooms(its, timetable_from_json(version.timetable))
            draft = carry_draft(its, timetable, version.pins, self.problem)
            verdict = Verdict(self.problem, draft, self.edit_context.evaluation(draft.timetable))
            self._verdicts.clear()
            self._verdicts[version.id] = verdict
        return verdict


@dataclass(frozen=True)
class SeasonState:
    """A season's data at one revision."""

    data: SeasonData
    name: str
    carried: Problem | None = None  # its students, if they are known already

    def with_edits(self, edits: Sequence[Edit]) -> "SeasonState":
        carried = carry_students(self.built.problem, edits)
        return SeasonState(self.data.with_edits(edits), self.name, carried)

    @cached_property
    def built(self) -> Built:
        return build_problem(self.data, carried=self.carried)

    @cached_property
    def loaded(self) -> Loaded:
        return Loaded(replace(with_time_zone(self.built.problem), name=self.name))

    @cached_property
    def summary(self) -> dict[str, object]:
        return summarise(self.loaded.problem)


_states: dict[str, SeasonState] = {}  # by stamp, the latest last
_states_lock = Lock()


def state_of(season: Season) -> SeasonState:
    state = _states.get(season.stamp) or SeasonState(
        history.data_at(db(), season, season.data_revision), season.name
    )
    remember(season, state)
    return state


def remember(season: Season, state: SeasonState) -> None:
    with _states_lock:
        _states.pop(season.stamp, None)
        _states[season.stamp] = state
        while len(_states) > STATES_KEPT:
            del _states[next(iter(_states))]


def forget_state(stamp: str) -> None:
    """One that an edit has replaced, so that it does not push out another season's."""
    with _states_lock:
        _states.pop(stamp, None)


def current_problem(season: Season) -> Loaded:
    if not (snapshot := current_snapshot(db(), season)):
        return state_of(season).loaded
    # Under the season's name, on which the ids of events in a downloaded calendar depend.
    return _loaded(db().get_one(StoredProblem, snapshot.id).data, (), season.name)


def loaded_of(instance: Instance, weights: WeightChanges = ()) -> Loaded:
    return _loaded(db().get_one(StoredProblem, instance.id).data, weights, instance.name)


def forget_deleted() -> None:
    """No student of a deleted record stays in memory or in the database's log."""
    forget_loaded()
    forget_exports()
    services().database.forget_deleted_rows()


def forget_loaded() -> None:
    _loaded.cache_clear()
    with _states_lock:
        _states.clear()


def with_time_zone(problem: Problem) -> Problem:
    if problem.periods[0].start and not problem.time_zone:
        return replace(problem, time_zone=services().config.hours.zone.key)
    return problem


@lru_cache(PROBLEMS_KEPT)
def _loaded(data: bytes, weights: WeightChanges, name: str) -> Loaded:
    return Loaded(replace(with_weights(load_problem(data), dict(weights)), name=name))
