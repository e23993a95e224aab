"""The shapes of requests and answers about seasons."""

from marshmallow import Schema, fields, validate

from dashboard.actions.seasons.contacts import standing_of
from dashboard.api.answers import Moment, about, strings
from dashboard.api.parsing import Id
from dashboard.api.requests import RevisionSchema, RuleSchema, either, text
from dashboard.api.review_shapes import ChangeSchema, EditSchema, listed
from solver.errors import either_of
from solver.season.data import SCHEMAS
from store.people.access import LARGEST_ID
from store.seasons.members import GIVEN_ROLES

BASE = "The season's revision as you last saw it."


def flag(description: str) -> fields.Boolean:
    return fields.Boolean(load_default=False, metadata={"description": description})


def rows(description: str) -> fields.List[dict[str, object]]:
    row = fields.Dict(fields.String(), fields.Raw(allow_none=True))
    return fields.List(row, load_default=list, metadata={"description": description})


class SeasonSchema(Schema):
    id = fields.Integer()
    name = fields.String()
    revision = fields.Integer(**about("The number of the last entry of its history."))
    draft = fields.Integer(**about("A version."))
    published = fields.Integer(**about("A version."))
    publication = fields.Integer(allow_none=True)
    owner = fields.String()
    role = fields.String(**about("Yours."))
    shared = fields.Boolean()
    scenario_of = fields.Integer(allow_none=True)
    scenarios = fields.List(fields.Integer())
    warnings = strings()


class SeasonChangesSchema(Schema):
    name = fields.String()
    shared = fields.Boolean(metadata={"description": "Everyone who can sign in may read it."})
    draft = Id(metadata={"description": "A version to use as the draft."})


class NamingSchema(Schema):
    name = fields.String(load_default="")


class NextTermSchema(NamingSchema):
    first_day = fields.Date(load_default=None, **about("Any day of its first week."))


class RowFilterSchema(Schema):
    q = fields.String(load_default="", **about("Only rows that hold all these words, in any case."))
    student = fields.String(load_default="", **about("Only the rows of this student."))
    limit = Id(load_default=None, validate=validate.Range(0, LARGEST_ID), **about("The most rows."))


class TableChangeSchema(Schema):
    table = fields.String(required=True, metadata={"description": either_of(SCHEMAS)})
    add = rows("Whole rows.")
    update = rows("The key of each row, and its changed cells.")
    remove = rows("The key of each row.")


class ChangesSchema(TableChangeSchema):
    base = Id(required=True, metadata={"description": BASE})
    also = fields.List(
        fields.Nested(TableChangeSchema),
        load_default=list,
        **about("Other tables, in the same entry."),
    )
    preview = flag("Say what it would do, and store nothing.")


class FilesSchema(RevisionSchema):
    base = Id(load_default=None, metadata={"description": BASE})
    preview = flag("Say what they would do, and store nothing.")
    answers = fields.List(text("NEW=KNOWN for a near miss, or NEW=NEW if it is new."))
    anyway = flag("Take near misses that have no answer as new.")
    overwrite = flag("Also change the cells that were edited by hand.")


class CountSchema(Schema):
    table = fields.String()
    added = fields.Integer()
    changed = fields.Integer()
    removed = fields.Integer()
    examples = fields.List(fields.String(), **about("The first few, in words."))


class NearMissSchema(Schema):
    noun = fields.String()
    name = fields.String()
    known = fields.String()
    question = fields.String()


class OutcomeSchema(Schema):
    revision = fields.Integer()
    entry = fields.Integer(**about("Its number in the history; null if nothing was stored."))
    summary = fields.String()
    tables = listed(CountSchema)
    warnings = strings()
    effect = fields.List(fields.String(), **about("On the draft, in sentences."))
    needs_mending = fields.Boolean()


class FilesOutcomeSchema(OutcomeSchema):
    near_misses = listed(NearMissSchema)
    kept = fields.List(fields.String(), **about("What edits by hand kept the files from doing."))


class EntrySchema(Schema):
    number = fields.Integer()
    author = fields.String(attribute="author.name")
    created_at = Moment()
    kind = fields.String()
    summary = fields.String()
    undone_by = fields.Integer(allow_none=True)


class AnywaySchema(Schema):
    anyway = flag("Though it takes back a later change.")


class AdoptionSchema(AnywaySchema):
    preview = flag("Say what it would do, and store nothing.")


class MendingSchema(Schema):
    time = either("The most to spend; 10s unless given.", "string", "number")
    move_cost = either(
        "What a move must save; else as few are made as can be.", "string", "integer"
    )


class DraftEditSchema(EditSchema):
    base = Id(required=True, metadata={"description": BASE})


class ReviewSchema(Schema):
    revision = fields.Integer()
    faults = fields.List(fields.String(), **about("Of the draft, against the current data."))
    changes = listed(ChangeSchema)
    students_to_tell = strings()
    corrections = fields.List(fields.String(), **about("Of titles, buildings and the time zone."))
    losses = fields.List(strings(), **about("Each a student, and an exam that they would lose."))


class DraftPublishingSchema(Schema):
    base = Id(load_default=None, metadata={"description": "The revision that you reviewed."})
    title = fields.String(load_default="")
    anyway = flag("Though it has faults, or a student loses an exam.")


class RoleSchema(Schema):
    role = fields.String(required=True, metadata={"description": either_of(GIVEN_ROLES)})
    departments = fields.List(fields.String(), load_default=list, **about("Of a contact."))


class MemberSchema(RoleSchema):
    name = fields.String()


class OwnExamSchema(Schema):
    exam = fields.String()
    title = fields.String()
    size = fields.Integer()
    period = fields.Integer(allow_none=True)
    when = fields.String()
    hours = fields.String()
    rooms = strings()


class RuleRequestSchema(Schema):
    id = fields.Integer()
    author = fields.String(attribute="author.name")
    created_at = Moment()
    rule = fields.Nested(RuleSchema)
    state = fields.Function(
        standing_of,
        metadata={
            "type": "string",
            "description": "waiting, accepted, declined, or removed if its rule has gone since.",
        },
    )
    reply = fields.String()


class ReplySchema(Schema):
    reply = fields.String(load_default="")
