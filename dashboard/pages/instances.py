"""Uploading a problem, seeing what was read, and starting a run on it."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.context import db, me
from dashboard.pages.listing import current_page
from dashboard.uploads import store_upload
from solver import InputError, Settings
from solver.generator import Recipe, generate_problem
from solver.model.spread import SPREADS
from store import instances, runs
from store.access import find_instance, visible_instances, visible_runs
from store.tables import Instance, Run

blueprint = Blueprint("instances", __name__, url_prefix="/problems")

EXAMPLE_NAME = "Example department (generated data)"


@blueprint.get("")
def index() -> str:
    page = current_page(visible_instances(me()).order_by(Instance.id.desc()))
    return render_template("instances.html", page=page)


@blueprint.get("/new")
def upload_form() -> str:
    return _upload_page()


@blueprint.post("/new")
def upload() -> ResponseReturnValue:
    try:
        instance = store_upload(request.files.getlist("files"), request.form)
    except InputError as error:
        return _upload_page(*error.faults), 400
    return redirect(url_for(".show", instance_id=instance.id))


@blueprint.post("/example")
def example() -> ResponseReturnValue:
    instance = instances.add_instance(db(), me(), generate_problem(Recipe()), EXAMPLE_NAME)
    db().commit()
    return redirect(url_for(".show", instance_id=instance.id))


@blueprint.get("/<int:instance_id>")
def show(instance_id: int) -> str:
    return _instance_page(find_instance(db(), me(), instance_id))


@blueprint.post("/<int:instance_id>")
def start_run(instance_id: int) -> ResponseReturnValue:
    instance, form = find_instance(db(), me(), instance_id), request.form
    time = form.get("other_time", "").strip() or form.get("time")
    try:
        if not (time or form.get("iterations")):
            raise InputError("No time is chosen. Pick one, or type one such as 90s or 2h.")
        settings = Settings.parse(
            form.get("engine"),
            time,
            form.get("iterations"),
            form.get("seed"),
            form.get("parameters"),
        )
    except InputError as error:
        return _instance_page(instance, *error.faults), 400
    run = runs.add_run(db(), me(), instance, settings)
    db().commit()
    return redirect(url_for("runs.show", run_id=run.id))


def _upload_page(*faults: str) -> str:
    return render_template("upload.html", faults=faults, spreads=SPREADS)


def _instance_page(instance: Instance, *faults: str) -> str:
    its_runs = visible_runs(me()).where(Run.instance_id == instance.id).order_by(Run.id.desc())
    return render_template(
        "instance.html", instance=instance, page=current_page(its_runs), faults=faults
    )
