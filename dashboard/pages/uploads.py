"""Uploading a problem, with a preview of what is understood."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.uploads import preview_upload, store_upload
from dashboard.web.context import db, me
from solver import InputError
from solver.costs.registry import OFFERED_SPREADS
from solver.examples.generator import Recipe, generate_problem
from solver.read.choices import UNUSED
from solver.read.tables.recognition import NAMED_LAYOUTS, SKIP
from solver.read.tables.registry import RECOGNITION_ORDER
from store.records import instances

blueprint = Blueprint("uploads", __name__, url_prefix="/problems")

EXAMPLE_NAME = "Example department (generated data)"
TABLE_LABELS = {name: kind.label or name for name, kind in RECOGNITION_ORDER.items()} | {
    SKIP: "nothing"
}
ROLE_LABELS = {"marks": "marks for this exam", "codes": "codes that sit together"}


@blueprint.get("/new")
def form(*faults: str) -> str:
    return render_template("problems/upload.html", faults=faults, spreads=OFFERED_SPREADS)


@blueprint.post("/new")
def save() -> ResponseReturnValue:
    try:
        instance = store_upload(request.files.getlist("files"), request.form)
    except InputError as error:
        return form(*error.faults), 400
    return redirect(url_for("instances.show", instance_id=instance.id))


@blueprint.post("/preview")
def preview() -> str:
    found = preview_upload(request.files.getlist("files"), request.form)
    return render_template(
        "problems/preview.html", preview=found, tables=TABLE_LABELS, roles=_roles
    )


@blueprint.post("/example")
def example() -> ResponseReturnValue:
    instance = instances.add_instance(db(), me(), generate_problem(Recipe()), EXAMPLE_NAME)
    db().commit()
    return redirect(url_for("instances.show", instance_id=instance.id))


def _roles(table: str) -> dict[str, str]:
    roles = NAMED_LAYOUTS.get(table, NAMED_LAYOUTS["enrolments"]).spellings
    return {UNUSED: "not used"} | {role: ROLE_LABELS.get(role, role) for role in roles}
