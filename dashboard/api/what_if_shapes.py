"""The shapes of requests and answers about what-ifs."""

from math import ceil
from typing import Any

from marshmallow import Schema, fields

from dashboard.actions.seasons.what_ifs import WhatIfView
from dashboard.api.answers import Moment, about, strings
from dashboard.api.parsing import Id
from dashboard.api.requests import EffortSchema, either
from dashboard.api.season_shapes import AdoptionSchema
from solver.errors import either_of
from solver.what_if.answers import Answer, Verdict
from solver.what_if.asking import TOPICS
from solver.what_if.noise import Difference
from solver.what_if.outcomes import Start
from solver.what_if.study import BASELINE, Kind
from store.db.tables import State


class NewWhatIfSchema(EffortSchema):
    time = either('The most that it takes on an idle server: "20m", "8h".', "string", "number")
    iterations = either("For each search, which makes the answers repeatable.", "string", "integer")
    seed = either("Of the first search; 0 unless given.", "string", "integer")
    topics = fields.List(fields.String(), **about(f"Any of {either_of(TOPICS)}; all unless given."))
    scenarios = fields.List(Id(), **about("The season's own; by default, all that differ."))

    class Meta:
        exclude = ("parameters", "jobs")


class AnswerAdoptionSchema(AdoptionSchema):
    timetable = fields.Boolean(
        load_default=True, metadata={"description": "False keeps the season's own draft."}
    )


class DifferenceSchema(Schema):
    baseline = fields.Float(**about("The mean for the season as it stands."))
    change = fields.Float(**about("From that. Null if it is within the noise between seeds."))
    margin = fields.Float(**about("Of a change, with 95% confidence."))
    at_most = fields.Integer(**about("The most that it may differ, either way."))


class WhatIfAnswerSchema(Schema):
    number = fields.Integer()
    kind = fields.Enum(Kind, by_value=fields.String())
    subjects = fields.List(
        fields.String(),
        **about("Rules' ids, rooms' names, a number of periods, a figure or a scenario's id."),
    )
    title = fields.String()
    verdict = fields.Enum(Verdict, by_value=fields.String())
    settled = fields.Boolean(**about("Whether it needs no more searches."))
    sentences = strings()
    start = fields.Enum(Start, by_value=fields.String())
    searches = fields.Integer()
    differences = fields.Dict(
        fields.String(),
        fields.Nested(DifferenceSchema),
        **about("By figure: students with a hard_day or each hardship, open_rooms, and cost."),
    )
    timetable = fields.Dict(
        fields.String(), fields.Integer(), **about("The figures of the one to adopt, if any.")
    )


class WhatIfSchema(Schema):
    id = fields.Integer()
    season = fields.Integer()
    revision = fields.Integer(**about("Of the data that it asks about."))
    outdated = fields.Boolean(**about("Whether the season's data has changed since."))
    state = fields.Enum(State, by_value=fields.String())
    start_at = Moment(allow_none=True)
    finish_by = Moment(allow_none=True)
    ended_at = Moment(allow_none=True)
    searches = fields.Integer(**about("That have ended."))
    search_seconds = fields.Float(**about("The length of each."))
    failure = fields.String(**about("Why it failed."))
    progress = fields.Float(**about("From 0 to 1."))
    summary = strings()
    spare_rooms = fields.List(fields.String(), **about("The most that are shown to go together."))
    fewest_periods = fields.Integer(**about("Of the shortest season that was found."))
    answers = fields.List(
        fields.Nested(WhatIfAnswerSchema), **about("By topic, with the dearest rules first.")
    )


SAME_NAMES = ("id", "state", "start_at", "finish_by", "ended_at", "searches", "search_seconds")


def outline(view: WhatIfView) -> dict[str, Any]:
    return {name: getattr(view.record, name) for name in SAME_NAMES} | {
        "season": view.season.id,
        "revision": view.record.instance.season_revision,
        "outdated": view.is_outdated,
        "failure": view.record.error,
    }


def describe(view: WhatIfView) -> dict[str, Any]:
    findings = view.findings
    answers = findings.answers[BASELINE], *findings.everything
    return outline(view) | {
        "progress": view.progress,
        "summary": findings.summary,
        "spare_rooms": findings.answers.spare_rooms,
        "fewest_periods": findings.answers.fewest_periods,
        "answers": [_answer(view, answer) for answer in answers],
    }


def _answer(view: WhatIfView, answer: Answer) -> dict[str, Any]:
    return answer.question._asdict() | {
        "number": view.row(answer).number,
        "title": view.findings.title(answer),
        "verdict": answer.verdict,
        "settled": answer.is_settled,
        "sentences": view.findings.sentences(answer),
        "start": answer.start,
        "searches": answer.searches,
        "differences": {figure: _difference(its) for figure, its in answer.differences.items()},
        "timetable": view.row(answer).figures,
    }


def _difference(difference: Difference) -> dict[str, Any]:
    return {
        "baseline": round(difference.baseline, 1),
        "change": round(difference.change, 1) if difference.is_real else None,
        "margin": round(difference.margin, 1) if difference.is_real else None,
        "at_most": ceil(difference.at_most),
    }
