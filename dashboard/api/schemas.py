"""The API's requests and answers. The solver checks the values; these check the shape."""

from typing import Any

from flask import Request
from flask_smorest import Blueprint
from flask_smorest.fields import Upload
from marshmallow import RAISE, Schema, fields
from webargs.core import parse_json
from webargs.flaskparser import FlaskParser

from dashboard.display import seconds_left
from solver.search.settings import ENGINE_PARAMETERS
from store.tables import State


def about(description: str, **more: Any) -> dict[str, Any]:
    return {"description": description, **more}


def typed_or_number(description: str) -> fields.Raw:
    either = [{"type": "string"}, {"type": "number"}]
    return fields.Raw(allow_none=True, metadata=about(description, oneOf=either))


class Id(fields.Integer):
    def _deserialize(self, value: Any, *more: Any, **named: Any) -> int:
        # As text, so that 1.5 is refused and not rounded to another record's id.
        return super()._deserialize(str(value), *more, **named)


class StrictParser(FlaskParser):
    """A misspelt field is an error, never a silent default."""

    DEFAULT_UNKNOWN_BY_LOCATION = dict.fromkeys(("json", "form", "query", "files"), RAISE)

    def _raw_load_json(self, req: Request) -> Any:
        # `curl -d` labels its body as a form.
        return parse_json(req.get_data(cache=True))


class ApiBlueprint(Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = StrictParser()


class ErrorSchema(Schema):
    error = fields.String(metadata=about("What is wrong, where, and what to do."))


class FilesSchema(Schema):
    files = fields.List(Upload(), required=True, metadata=about("The problem's files, or a zip."))


class ProblemOptionsSchema(Schema):
    name = fields.String()
    periods = fields.String(metadata=about("How many periods, where no table gives them."))
    week = fields.String(metadata=about("Periods on each weekday.", example="3,3,3,3,3,1,0"))
    seats = fields.String(metadata=about("Seats in each period."))
    spread = fields.String(metadata=about("The spreading cost.", example="proximity"))
    weights = fields.String(metadata=about("Weights by name.", example="wishes=2 seats=100"))


class InstanceSchema(Schema):
    id = fields.Integer()
    name = fields.String()
    exams = fields.Integer(attribute="summary.exams")
    students = fields.Integer(attribute="summary.students")
    enrolments = fields.Integer(attribute="summary.enrolments")
    periods = fields.Integer(attribute="summary.periods")
    warnings = fields.List(fields.String(), attribute="summary.warnings")
    obstacles = fields.List(fields.String(), attribute="summary.obstacles")


class NewRunSchema(Schema):
    instance = Id(required=True)
    engine = fields.String(allow_none=True, metadata=about(", ".join(ENGINE_PARAMETERS)))
    time = typed_or_number('Search time: "90s", "10m", "8h", or seconds.')
    iterations = typed_or_number("A limit on iterations, for a repeatable run.")
    seed = typed_or_number("0 unless given.")
    parameters = fields.Dict(keys=fields.String(), metadata=about("The engine's, by name."))


class RunSchema(Schema):
    id = fields.Integer()
    instance = fields.Integer(attribute="instance_id")
    state = fields.Enum(State, by_value=fields.String())
    progress = fields.Float(metadata=about("From 0 to 1."))
    engine = fields.String()
    seed = fields.Integer()
    seconds = fields.Float(metadata=about("Search time so far."))
    seconds_left = fields.Function(
        lambda run: seconds_left(run) if run.state.is_open else 0,
        metadata=about("Search time still to come.", type="number", nullable=True),
    )
    iterations = fields.Integer(metadata=about("Iterations so far."))
    feasible = fields.Boolean(attribute="score.feasible", dump_default=None, allow_none=True)
    cost = fields.Integer(allow_none=True, metadata=about("Null until the run has searched."))
    cost_per_student = fields.Float(
        attribute="score.cost_per_student", dump_default=None, allow_none=True
    )
    hard = fields.Dict(fields.String(), fields.Integer(), attribute="score.hard", dump_default=dict)
    soft = fields.Dict(fields.String(), fields.Integer(), attribute="score.soft", dump_default=dict)
    failure = fields.String(attribute="error", allow_none=True, metadata=about("Why it failed."))
