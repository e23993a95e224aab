"""Starting a what-if, and what the pages and the API tell of one."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Any

from dashboard.actions.changes import commit
from dashboard.actions.loaded import state_of
from dashboard.actions.seasons import drafting, managing
from dashboard.actions.submissions import schedule_of
from dashboard.web.context import db, me, services
from solver import InputError, Settings
from solver.errors import quoted
from solver.search.settings import is_given
from solver.season.data import Edit
from solver.storage.timetable import timetable_as_json
from solver.what_if.answers import Answer
from solver.what_if.asking import TOPICS, make_study
from solver.what_if.findings import Findings
from solver.what_if.planning import least_seconds, search_seconds
from solver.what_if.study import ScenarioFacts, Study
from store.db.clock import read_clock
from store.db.tables import Season, WhatIf, WhatIfQuestion
from store.errors import ConflictError
from store.people.access import find_what_if
from store.queue.schedule import Schedule
from store.queue.workers import live_slots
from store.seasons import what_if_searches, what_ifs
from store.seasons.drafts import draft_of

# With no limit given it goes on until the morning, but for at least this long.
LEAST_NIGHT_SECONDS = 3600.0


def start(season: Season, asked: Mapping[str, Any], left_out: Container[int] = ()) -> WhatIf:
    """`left_out` are scenarios that it is not to try."""
    state, version = state_of(season), draft_of(db(), season)
    if not state.built.problem.students:
        raise ConflictError("The season has no enrolments yet. Bring them in under Newer files.")
    settings = Settings.parse(None, asked.get("time"), asked.get("iterations"), asked.get("seed"))
    schedule, seconds = _limits(asked, settings)
    draft = state.loaded.verdict_on(version).draft if version else None
    facts, own_edits = _scenarios(season, asked.get("scenarios"), left_out)
    topics = TOPICS if asked.get("topics") is None else asked["topics"]
    study = make_study(state.data, state.built, draft.timetable if draft else None, topics, facts)
    exams = len(state.built.problem.exams)
    length = None if settings.iterations else _search_seconds(study, exams, schedule, seconds)
    what_if = WhatIf(
        owner_id=me().id,
        time_zone=state.loaded.problem.time_zone,
        draft=draft and timetable_as_json(draft.timetable) | {"pins": draft.pins},
        seen_revision=season.revision,
        seconds_limit=seconds,
        search_seconds=length,
        search_iterations=settings.iterations,
        seed=settings.seed,
        **vars(schedule),
    )
    what_if.instance_id = drafting.snapshot(season).id
    _check_new(season, what_if, study)
    what_ifs.add_what_if(db(), what_if, study, own_edits)
    what_if_searches.advance(db(), what_if.id)
    commit("what-if", what_if.id, f"is started for season={season.id}")
    db().refresh(what_if)
    return what_if


def cancel(key: int) -> WhatIf:
    what_ifs.cancel(db(), what_if := find_what_if(db(), me(), key, to_change=True))
    commit("what-if", key, "cancel")
    return what_if


def delete(key: int) -> Season:
    what_if = find_what_if(db(), me(), key, to_change=True)
    season = what_if.instance.season
    what_ifs.delete_what_if(db(), what_if)
    commit("what-if", key, "delete")
    return season


def morning() -> str:
    return f"{services().config.hours.night[1]:%H:%M}"


def _limits(asked: Mapping[str, Any], settings: Settings) -> tuple[Schedule, float | None]:
    schedule, long_run = schedule_of(asked), services().config.hours.long_run
    seconds = settings.seconds if is_given(asked.get("time")) else None
    if not (seconds or settings.iterations or schedule.finish_by):
        if schedule.at_night:
            raise InputError("A what-if only at night needs a time. Give one, such as 8h.")
        by_morning = schedule_of({**asked, "finish_by": morning()})
        if _window(by_morning) >= LEAST_NIGHT_SECONDS:
            return by_morning, None
        seconds = LEAST_NIGHT_SECONDS
    if long_run and seconds and seconds > long_run and not schedule.finish_by:
        return schedule_of({**asked, "night": True}), seconds
    return schedule, seconds


def _window(schedule: Schedule) -> float:
    begins = max(read_clock(db()), schedule.start_at or 0)
    return schedule.finish_by - begins if schedule.finish_by else float("inf")


def _search_seconds(study: Study, exams: int, schedule: Schedule, seconds: float | None) -> float:
    slots, window = max(1, live_slots(db())), min(_window(schedule), seconds or float("inf"))
    if window < (needed := least_seconds(study, slots)):
        raise InputError(
            f"That leaves {window:.0f} s, and these questions need at least {ceil(needed)} s. "
            "Give more time, or choose fewer topics."
        )
    return search_seconds(study, exams, window * slots)


def _scenarios(
    season: Season, wanted: Sequence[int] | None, left_out: Container[int]
) -> tuple[dict[str, ScenarioFacts], dict[str, Sequence[Edit]]]:
    """Unless some are named, all those that differ from the season."""
    own, facts, edits = {each.id: each for each in managing.scenarios_of(season)}, {}, {}
    for key in [key for key in own if key not in left_out] if wanted is None else wanted:
        if key not in own:
            raise InputError(f"This season has no scenario {key}. Check its number.")
        scenario = own[key]
        plan = managing.plan_adoption(scenario, True, state_of(season))
        if plan.edits:
            facts[str(key)] = ScenarioFacts(
                scenario.name, scenario.data_revision, bool(plan.warnings)
            )
            edits[str(key)] = plan.edits
        elif wanted is not None:
            raise InputError(
                f"The scenario {quoted(scenario.name)} does not differ from the season. "
                "Change its data first, or leave it out."
            )
    return facts, edits


def _check_new(season: Season, new: WhatIf, study: Study) -> None:
    for other in db().scalars(what_ifs.what_ifs_of(season).where(WhatIf.ended_at.is_(None))):
        asked = Study.from_json(other.study)
        is_alike = (asked.questions, asked.scenarios) == (study.questions, study.scenarios)
        if is_alike and other.instance_id == new.instance_id:
            raise ConflictError(
                f"What-if {other.id} is asking the same of the same data. "
                "Wait for it, or stop it first."
            )


@dataclass(frozen=True)
class WhatIfView:
    record: WhatIf

    @property
    def season(self) -> Season:
        return self.record.instance.season

    @cached_property
    def rows(self) -> what_ifs.Rows:
        return what_ifs.rows_of(db(), self.record)

    @cached_property
    def findings(self) -> Findings:
        return Findings(what_ifs.answers_of(self.record, self.rows), is_open=self.record.is_open)

    def row(self, answer: Answer) -> WhatIfQuestion:
        return self.rows[answer.question]

    @property
    def is_outdated(self) -> bool:
        return self.season.data_revision != self.record.instance.season_revision

    @property
    def progress(self) -> float:
        """It ends when its time is spent or its questions are settled, whichever comes first."""
        answers = self.findings.everything
        settled = sum(each.is_settled for each in answers) / (len(answers) + 1)
        return max(settled, what_if_searches.progress_of(self.record, read_clock(db())))

    @property
    def seconds_left(self) -> float | None:
        record = self.record
        return what_if_searches.seconds_left(record, read_clock(db())) if record.is_open else 0


def open_what_if(key: int, *, to_change: bool = False) -> WhatIfView:
    return WhatIfView(find_what_if(db(), me(), key, to_change=to_change))
