"""The shapes of requests and answers about versions, drafts and publications."""

from flask import url_for
from flask_smorest.fields import Upload
from marshmallow import Schema, fields, validate

from dashboard.api.answers import Moment, about, amounts, strings
from dashboard.api.parsing import Id
from dashboard.api.requests import ListingSchema, text

MOST_MOVES = 1000


def listed(schema: type[Schema]) -> fields.List[object]:
    return fields.List(fields.Nested(schema))


class MoveSchema(Schema):
    exam = fields.String(required=True)
    period = Id(required=True, metadata={"description": "From 1."})
    rooms = fields.List(fields.String(), metadata={"description": "Chosen for it unless given."})


class DraftSchema(Schema):
    moves = fields.List(
        fields.Nested(MoveSchema), load_default=list, validate=validate.Length(max=MOST_MOVES)
    )


class PickSchema(DraftSchema):
    exam = fields.String(required=True)


class ChainRequestSchema(PickSchema):
    period = Id(load_default=None, metadata={"description": "Where it must go; else anywhere."})
    pins = fields.List(fields.String(), load_default=None)


class EditSchema(DraftSchema):
    pins = fields.List(fields.String(), load_default=None, **about("All of them; else as before."))
    note = fields.String(load_default="")
    branch = fields.Boolean(load_default=False, **about("Save though another edit came first."))


class TimetableUploadSchema(Schema):
    file = Upload(required=True)


class VersionListingSchema(ListingSchema):
    instance = Id(load_default=None, **about("Only of this problem and its revisions."))


class SearchSchema(DraftSchema):
    q = fields.String(required=True, **about("An exam, student, department, lecturer or room."))


class NameSchema(Schema):
    name = fields.String(required=True)


class ComparedSchema(Schema):
    of = fields.List(
        fields.String(), required=True, **about("runs/ID, timetables/ID or seasons/ID; repeat it.")
    )


class PublishingSchema(Schema):
    timetable = Id(required=True)
    title = fields.String(load_default="")
    anyway = fields.Boolean(
        load_default=False, **about("Though it breaks hard rules, or is a fork.")
    )


class RenewalSchema(Schema):
    student = text("Without one, the public link is renewed.")


class VersionSchema(Schema):
    id = fields.Integer()
    instance = fields.Integer(attribute="instance_id")
    author = fields.String(attribute="author.name")
    created_at = Moment()
    note = fields.String()
    run = fields.Integer(attribute="run_id", **about("That it was kept from."))
    parent = fields.Integer(attribute="parent_id", **about("That it was edited or mended from."))
    successor = fields.Integer(attribute="successor_id", **about("The edit that followed it."))
    violations = fields.Integer()
    cost = fields.Integer()


class FiguresSchema(Schema):
    feasible = fields.Boolean()
    violations = fields.Integer()
    cost = fields.Integer()
    hard = amounts()
    soft = amounts()
    hardships = amounts()


class GridPeriodSchema(Schema):
    period = fields.Integer()
    label = fields.String()
    day = fields.String()
    short_day = fields.String()
    hours = fields.String()
    seats = fields.Integer(allow_none=True)
    taken = fields.Integer()


class GridExamSchema(Schema):
    exam = fields.String()
    title = fields.String()
    department = fields.String()
    period = fields.Integer()
    span = fields.Integer()
    minutes = fields.Integer(allow_none=True)
    students = fields.Integer()
    rooms = amounts()
    leader = fields.String(**about("Exams with the same one move together."))
    breaks_hard_rules = fields.Boolean()


class GridRoomSchema(Schema):
    room = fields.String()
    seats = fields.Integer()
    groups = strings()
    building = fields.String()


class GridSchema(FiguresSchema):
    periods = listed(GridPeriodSchema)
    exams = listed(GridExamSchema)
    rooms = listed(GridRoomSchema)
    pins = strings()


class AfterSchema(FiguresSchema):
    cost_change = fields.Integer()
    violations_change = fields.Integer()


class ClashSchema(Schema):
    exam = fields.String()
    students = strings()


class BrokenSchema(Schema):
    title = fields.String()
    is_hard = fields.Boolean()


class EffectSchema(AfterSchema):
    period = fields.Integer()
    label = fields.String()
    is_clean = fields.Boolean(**about("The exam would break no hard rule there."))
    clashes = listed(ClashSchema)
    broken = listed(BrokenSchema)
    without_a_seat = fields.Integer()
    rooms = fields.String()
    reseated = fields.List(fields.String(), **about("Exams that would change rooms for it."))


class ChainSchema(AfterSchema):
    moves = listed(MoveSchema)


class BurdenSchema(Schema):
    name = fields.String()
    clashes = fields.Integer()
    cost = fields.Integer(**about("Of spreading."))


class BurdensSchema(Schema):
    exams = listed(BurdenSchema)
    students = listed(BurdenSchema)


class FoundSchema(Schema):
    exams = strings()
    students = fields.List(fields.String(), **about("The first few."))


class SittingSchema(Schema):
    exam = fields.String()
    title = fields.String()
    period = fields.Integer()
    date = fields.Date(allow_none=True)
    start = fields.Time("%H:%M", allow_none=True)
    end = fields.Time("%H:%M", **about("With any extra time."))
    extra_minutes = fields.Integer(allow_none=True)
    room = fields.String()


class ChangeSchema(Schema):
    exam = fields.String()
    kind = fields.String(**about("moved, changed (its rooms or its end), new or withdrawn."))
    old_period = fields.Integer(allow_none=True)
    old_time = fields.String()
    old_rooms = fields.String()
    period = fields.Integer(allow_none=True)
    time = fields.String()
    rooms = fields.String()


class SideSchema(FiguresSchema):
    of = fields.String()
    moved = strings()
    changes = listed(ChangeSchema)
    students_to_tell = strings()


class PublicLink(fields.String):
    def _serialize(self, value: object, *_: object, **__: object) -> str:
        return url_for("published.everyone", secret=value, _external=True)


class PublicationSchema(Schema):
    id = fields.Integer()
    title = fields.String()
    timetable = fields.Integer(attribute="version_id")
    previous = fields.Integer(attribute="previous_id", **about("The version shown before."))
    url = PublicLink(attribute="secret")
    updated_at = Moment()
