"""The shapes of the API's requests. The solver and the store check the values."""

from collections.abc import Iterable

from flask_smorest.fields import Upload
from marshmallow import Schema, ValidationError, fields, validate, validates_schema

from dashboard.api.parsing import Id
from solver.costs.spreads import SPREADS
from solver.errors import either_of
from solver.export.registry import TIMETABLE_FORMATS
from solver.read.choices import ASSUMPTIONS
from solver.read.options import NO_SPREAD, WEIGHT_NAMES
from solver.read.recognition.layouts import TABLE_CHOICES
from solver.rules.registry import RULE_KINDS
from solver.search.settings import ENGINE_PARAMETERS
from store.people.access import LARGEST_ID
from store.queue.schedule import PRIORITIES

RULES_HELP = " ".join(f"`{name}`: {kind.meaning}" for name, kind in RULE_KINDS.items())
VALUES_HELP = "For example: " + "; ".join(
    f"{name} `{kind.examples[0]}`" for name, kind in RULE_KINDS.items() if kind.examples
)
LISTS_HELP = "A list may be written `A;B`, `COMP*` or `all except A;B`."
WEIGHTS_HELP = f"A name is a spread's, or {either_of(WEIGHT_NAMES)}."


def endings_of(formats: Iterable[str]) -> str:
    return either_of(ending.removeprefix(".") for ending in formats)


def text(description: str) -> fields.String:
    return fields.String(allow_none=True, metadata={"description": description})


def either(description: str, *kinds: str, required: bool = False) -> fields.Raw:
    choices = [{"type": kind, **({"items": {}} if kind == "array" else {})} for kind in kinds]
    about = {"description": description, "oneOf": choices}
    return fields.Raw(required=required, allow_none=not required, metadata=about)


class UploadSchema(Schema):
    files = fields.List(Upload(), required=True, metadata={"description": "Files, or a zip."})
    name = text("By default, the file's.")
    periods = text("How many periods, where no table gives them.")
    week = text("Periods on each weekday: 3,3,3,3,3,1,0.")
    seats = text("Seats in each period.")
    seating = text("spaced puts the rooms' spaced seats in force; full unless given.")
    preset = text("office adds the wishes and weights that the upload page starts a season from.")
    spread = text(f"The spreading cost: {either_of((*SPREADS, NO_SPREAD))}.")
    weights = text(f"Weights by name, as in wishes=2 staff=hard. {WEIGHTS_HELP}")
    first_day = text("With last_day and times, it makes the periods.")
    last_day = text("2027-05-21.")
    times = text("Of each day: 09:00-12:00, 14:00-16:00.")
    days_off = text("Dates, off as well as Sat and Sun. Weekdays, or none, replace those two.")
    time_zone = text("For calendars; the server's unless given.")
    columns = fields.List(text("[FILE:]ROLE=COLUMN, by header or by number."))
    tables = fields.List(text(f"FILE=KIND, where KIND is {either_of(TABLE_CHOICES)}."))
    assume = fields.List(text(f"[FILE:]DOUBT=WAY, where DOUBT is {either_of(ASSUMPTIONS)}."))
    leave_out = text("More statuses and roles to leave out, with commas between.")
    date_order = text("day-first or month-first.")
    encoding = text("Of text that is not Unicode.")


class RevisionSchema(UploadSchema):
    rows = text("add or replace. Unless it is given, they replace, but not with under half.")

    class Meta:
        exclude = ("name",)


class RuleSchema(Schema):
    rule = fields.String(required=True, metadata={"description": RULES_HELP})
    exams = text(f"Exams or departments; empty for all. {LISTS_HELP}")
    students = text(f"Students or groups; empty for all. {LISTS_HELP}")
    staff = text(f"The rule is then about these people's exams. {LISTS_HELP}")
    value = either(VALUES_HELP, "string", "integer")
    weight = either("Empty for a hard rule.", "string", "integer")
    note = text("For people.")


class RulesSchema(Schema):
    rules = fields.List(fields.Nested(RuleSchema))
    weights = fields.Dict(
        fields.String(),
        either("Null for hard.", "string", "integer"),
        metadata={"description": WEIGHTS_HELP},
    )


class SharingSchema(Schema):
    shared = fields.Boolean(required=True, metadata={"description": "Every member may read it."})


class EffortSchema(Schema):
    time = either('Search time: "90s", "10m", "8h", or seconds.', "string", "number")
    iterations = either("A limit on iterations, for a repeatable run.", "string", "integer")
    parameters = either("The engine's, by name.", "object", "string")
    jobs = either("How many workers search it together; 1 unless given.", "string", "integer")
    priority = text(f"Among your own runs: {', '.join(PRIORITIES)}.")
    start_at = text('"18:00" or "2027-01-11 18:00", in the server\'s time zone, or ISO 8601.')
    finish_by = text("A deadline, in the same forms. With it, `time` is a ceiling.")
    night = fields.Boolean(metadata={"description": "Search only in the night window."})


class SearchSchema(EffortSchema):
    min_periods = fields.Boolean(
        metadata={"description": "Use as few periods as it can, then spread the exams."}
    )


class RunChangesSchema(SearchSchema):
    instance = Id()
    engine = text(", ".join(ENGINE_PARAMETERS))
    seed = either("0 unless given.", "string", "integer")
    weights = either("Changes to the problem's weights, by name.", "object", "string")
    origin = Id(allow_none=True, metadata={"description": "A version to mend, with its pins."})
    move_cost = either(
        "What a move must save; else as few are made as can be.", "string", "integer"
    )


class NewRunSchema(RunChangesSchema):
    season = Id(metadata={"description": "In place of an instance: search its current data."})

    @validates_schema
    def check_one_problem(self, asked: dict[str, object], **_: object) -> None:
        if ("instance" in asked) == ("season" in asked):
            raise ValidationError('Give either this or "season".', "instance")


class MoreTimeSchema(Schema):
    time = either("How much more.", "string", "number", required=True)


class NewBatchSchema(SearchSchema):
    seasons = fields.List(Id(), metadata={"description": "Their current data is searched."})
    instances = fields.List(Id())
    engines = fields.List(fields.String())
    seeds = either("The seeds, or how many.", "array", "integer")
    variants = fields.List(either("Changes to the weights; {} for none.", "object", "string"))
    name = text("By default, the problems' names.")
    email = fields.Boolean(metadata={"description": "Send you an e-mail at the end."})


class ListingSchema(Schema):
    before = Id(
        load_default=LARGEST_ID,
        validate=validate.Range(0, LARGEST_ID),
        metadata={"description": "For the next hundred, the last id seen."},
    )


class BestSchema(Schema):
    instance = Id(load_default=None, metadata={"description": "Needed if the batch has several."})


class ZipSchema(Schema):
    format = fields.String(
        load_default="csv", metadata={"description": endings_of(TIMETABLE_FORMATS)}
    )
