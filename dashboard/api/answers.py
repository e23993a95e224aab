"""The shapes of the API's answers."""

from collections.abc import Sequence
from typing import Any

from marshmallow import Schema, fields

from dashboard.actions.waiting import forecasts
from dashboard.web.context import services
from store.db.tables import Run, State
from store.queue.schedule import PRIORITY_NAMES
from store.queue.turns import seconds_left
from store.records.batches import BatchSummary

LISTED_AT_ONCE = 100


def about(description: str) -> dict[str, Any]:
    return {"metadata": {"description": description}, "allow_none": True}


def amounts() -> fields.Dict:
    return fields.Dict(fields.String(), fields.Integer())


class Moment(fields.String):
    def _serialize(self, value: Any, *_: Any, **__: Any) -> str | None:
        local = services().config.hours.local
        return None if value is None else local(value).isoformat(timespec="seconds")


def strings() -> fields.List[str]:
    return fields.List(fields.String())


class AnswerSchema(Schema):
    text = fields.String()
    options = fields.List(fields.String(), **about("Added to the same command, they settle it."))
    form_fields = fields.Dict(
        fields.String(),
        strings(),
        attribute="fields",
        data_key="fields",
        **about("The same, to add to the request."),
    )
    counts = amounts()
    sample = fields.List(strings(), **about("A header and the first rows that it gives."))


class QuestionSchema(Schema):
    text = fields.String()
    answers = fields.List(fields.Nested(AnswerSchema), **about("The likeliest first."))


class ErrorSchema(Schema):
    error = fields.String(metadata={"description": "What is wrong, where, and what to do."})
    questions = fields.List(fields.Nested(QuestionSchema), **about("If files are ambiguous."))


class InstanceSchema(Schema):
    id = fields.Integer()
    name = fields.String()
    season = fields.Integer(attribute="season.main.id")
    scenario = fields.Function(
        lambda instance: instance.season_id if instance.season.parent_id else None,
        metadata={"type": "integer", "description": "Null on the season's main line."},
        allow_none=True,
    )
    shared = fields.Boolean(attribute="is_shared")
    exams = fields.Integer(attribute="summary.exams")
    students = fields.Integer(attribute="summary.students")
    enrolments = fields.Integer(attribute="summary.enrolments")
    periods = fields.Integer(attribute="summary.periods")
    rooms = fields.Integer(attribute="summary.rooms")
    warnings = fields.List(fields.String(), attribute="summary.warnings")
    obstacles = fields.List(fields.String(), attribute="summary.obstacles")


class SheetSchema(Schema):
    name = fields.String()
    table = fields.String()
    header_line = fields.Integer(metadata={"description": "0 if there is no header."})
    header = strings()
    roles = strings()
    rows = fields.List(strings(), metadata={"description": "The first few."})


class PreviewSchema(Schema):
    """The counts and obstacles are there unless there are faults."""

    tables = fields.List(fields.Nested(SheetSchema), attribute="sheets")
    faults = strings()
    questions = fields.List(fields.Nested(QuestionSchema))
    warnings = strings()
    exams = fields.Integer(attribute="inspection.exams")
    students = fields.Integer(attribute="inspection.students")
    enrolments = fields.Integer(attribute="inspection.enrolments")
    periods = fields.Integer(attribute="inspection.periods")
    rooms = fields.Integer(attribute="inspection.rooms")
    obstacles = fields.List(fields.String(), attribute="inspection.obstacles")


class CaseSchema(Schema):
    exams = strings()
    periods = fields.List(fields.Integer())
    people = strings()
    rooms = strings()
    to_move = fields.String()
    advice = fields.String()


class FindingSchema(Schema):
    key = fields.String()
    title = fields.String()
    count = fields.Integer()
    is_hard = fields.Boolean()
    cases = fields.List(fields.Nested(CaseSchema))


class ReportSchema(Schema):
    hardships = fields.List(fields.Nested(FindingSchema))
    broken_rules = fields.List(fields.Nested(FindingSchema))
    notes = fields.List(fields.Nested(FindingSchema))


class UseSchema(Schema):
    period = fields.Integer()
    seats = fields.Integer(metadata={"description": "0 while the room is unavailable."})
    taken = fields.Integer()
    exams = amounts()


class RoomUseSchema(Schema):
    room = fields.String()
    seats = fields.Integer()
    type = fields.String()
    building = fields.String()
    groups = strings()
    periods = fields.List(fields.Nested(UseSchema))


class ProofSchema(Schema):
    reasons = fields.List(fields.String(), **about("What cannot hold together, or the obstacles."))
    ways_out = strings()
    rules = fields.List(fields.Integer(), **about("Their numbers, from 1."))
    exams = strings()
    students = strings()
    rooms = strings()
    pins = strings()
    is_smallest = fields.Boolean(**about("Whether each of these is known to be needed."))


class RunSchema(Schema):
    id = fields.Integer()
    instance = fields.Integer()
    name = fields.String(**about("The instance's."))
    batch = fields.Integer(allow_none=True)
    origin = fields.Integer(**about("The version that it mends."))
    move_cost = fields.Integer(allow_none=True)
    state = fields.Enum(State, by_value=fields.String())
    progress = fields.Float(**about("From 0 to 1."))
    engine = fields.String()
    seed = fields.Integer()
    jobs = fields.Integer()
    min_periods = fields.Boolean()
    periods = fields.Integer(**about("With `min_periods`, how many its best timetable uses."))
    lower_bound = fields.Integer(**about("With `min_periods`: no fewer periods will do."))
    weights = amounts()
    priority = fields.String()
    start_at = Moment(allow_none=True)
    finish_by = Moment(allow_none=True)
    ended_at = Moment(allow_none=True)
    place = fields.Integer(**about("Among the waiting runs, from 1."))
    expected_start = Moment(**about("Of a waiting run's next turn."))
    seconds = fields.Float(**about("Search time so far."))
    seconds_left = fields.Float(**about("Search time still to come."))
    iterations = fields.Integer(**about("Iterations so far."))
    feasible = fields.Boolean(**about("Null until the run has started."))
    impossible = fields.Boolean(
        **about("True if it is proved, false if a timetable was found, and otherwise null.")
    )
    proof = fields.Nested(ProofSchema, allow_none=True)
    cost = fields.Integer(allow_none=True)
    cost_per_student = fields.Float(allow_none=True)
    common_cost = fields.Integer(**about("The cost under the instance's own weights."))
    hard = amounts()
    soft = amounts()
    failure = fields.String(**about("Why it failed."))


class BatchSchema(Schema):
    id = fields.Integer()
    name = fields.String()
    state = fields.Enum(State, by_value=fields.String())
    progress = fields.Float()
    counts = amounts()
    best = fields.List(fields.Integer(), **about("The best run of each instance."))
    runs = fields.List(fields.Nested(RunSchema), **about("By instance, best first. Not in lists."))


NO_SCORE: dict[str, Any] = {
    **dict.fromkeys(("feasible", "cost", "cost_per_student")),
    "hard": {},
    "soft": {},
}
SAME_NAMES = (
    *("id", "state", "progress", "engine", "seed", "start_at", "finish_by", "ended_at"),
    *("seconds", "iterations", "common_cost", "jobs", "move_cost", "impossible", "proof"),
)


def describe_runs(runs: Sequence[Run]) -> list[dict[str, Any]]:
    ahead = forecasts(runs)
    return [
        {
            **{name: getattr(run, name) for name in SAME_NAMES},
            **(run.score or NO_SCORE),
            "instance": run.instance_id,
            "name": run.instance.name,
            "origin": run.origin_id,
            "batch": run.batch_id,
            "min_periods": run.min_periods,
            "periods": run.periods_used,
            "lower_bound": run.instance.summary["least_periods"] if run.min_periods else None,
            "weights": run.weights or {},
            "priority": PRIORITY_NAMES[run.priority],
            "place": ahead[run.id].place if run.id in ahead else None,
            "expected_start": ahead[run.id].start if run.id in ahead else None,
            "seconds_left": seconds_left(run) if run.state.is_open else 0,
            "failure": run.error,
        }
        for run in runs
    ]


def describe_summary(summary: BatchSummary) -> dict[str, Any]:
    return {
        "id": summary.batch.id,
        "name": summary.batch.name,
        "state": summary.state,
        "progress": summary.progress,
        "counts": summary.counts,
        "best": [run.id for run in summary.best],
    }
