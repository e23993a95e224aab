"""Starting a season from files, with a preview of what is understood."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.uploads import preview_upload, store_upload
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import READING, heavy
from solver import InputError
from solver.costs.registry import OFFERED_SPREADS
from solver.examples.generator import Recipe, generate_problem
from solver.read.choices import SKIP, UNUSED
from solver.read.recognition.layouts import NAMED_LAYOUTS
from solver.read.tables.registry import RECOGNITION_ORDER
from store.seasons.lifecycle import start_from_problem

blueprint = Blueprint("uploads", __name__)

EXAMPLE_NAME = "Example department (generated data)"
TABLE_LABELS = {name: kind.label or name for name, kind in RECOGNITION_ORDER.items()} | {
    SKIP: "nothing"
}
ROLE_LABELS = {
    "marks": "marks for this exam",
    "class lists": "students of this exam",
    "codes": "codes of one paper",
    "rows": "rows of seats",
    "columns": "seats in a row",
    "starts": "one of several starts",
}


@blueprint.get("/seasons/new")
def form(*faults: str) -> str:
    return render_template("seasons/upload.html", faults=faults, spreads=OFFERED_SPREADS)


@blueprint.post("/seasons/new")
@heavy(READING)
def save() -> ResponseReturnValue:
    try:
        instance = store_upload(request.files.getlist("files"), request.form)
    except InputError as error:
        asked = [f"Answer this first, above. {question.text}" for question in error.questions]
        return form(*(asked or error.faults)), 400
    return redirect(url_for("seasons.show", season_id=instance.season.id))


@blueprint.post("/problems/preview")
@heavy(READING)
def preview() -> str:
    found = preview_upload(request.files.getlist("files"), request.form)
    questions = [question.as_json() for question in found.questions]
    for answer in (answer for question in questions for answer in question["answers"]):
        del answer["options"]
    return render_template(
        "seasons/preview.html",
        preview=found,
        questions=questions,
        tables=TABLE_LABELS,
        roles=_roles,
    )


@blueprint.post("/problems/example")
def example() -> ResponseReturnValue:
    instance = start_from_problem(db(), me(), generate_problem(Recipe()), EXAMPLE_NAME)
    db().commit()
    return redirect(url_for("seasons.show", season_id=instance.season.id))


def _roles(table: str) -> dict[str, str]:
    roles = NAMED_LAYOUTS.get(table, NAMED_LAYOUTS["enrolments"]).spellings
    return {UNUSED: "not used"} | {role: ROLE_LABELS.get(role, role) for role in roles}
