"""Keeping, uploading, mending and comparing timetables."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions import comparison, versioning
from dashboard.actions.submissions import submit_run
from dashboard.actions.timetable_view import find_view
from dashboard.actions.uploads import store_revision
from dashboard.pages.instances import instance_page
from dashboard.web.context import db, me
from solver import InputError
from solver.scoring.report import HARDSHIPS
from store.db.tables import Instance, Run, Version
from store.people import access

blueprint = Blueprint("versions", __name__)

MOST_OFFERED = 30


@blueprint.get("/timetables/<int:version_id>")
def show(version_id: int) -> ResponseReturnValue:
    return redirect(find_view("timetables", version_id).url("results.grid"))


@blueprint.post("/runs/<int:run_id>/keep")
def keep(run_id: int) -> ResponseReturnValue:
    return redirect(url_for("results.grid", kind="timetables", key=versioning.keep_run(run_id).id))


@blueprint.post("/problems/<int:instance_id>/timetables")
def upload(instance_id: int) -> ResponseReturnValue:
    try:
        version = versioning.store_timetable(instance_id, request.files.get("file"))
    except InputError as error:
        return instance_page(instance_id, {}, timetable_faults=error.faults), 400
    ours = access.visible_runs(me()).where(Run.instance_id == instance_id, Run.cost.is_not(None))
    if best := db().scalar(ours.order_by(Run.common_violations, Run.common_cost).limit(1)):
        return redirect(url_for(".compare", of=[f"timetables/{version.id}", f"runs/{best.id}"]))
    flash("Start a search on this problem, and you can compare its result with this timetable.")
    return redirect(url_for("results.who_is_affected", kind="timetables", key=version.id))


@blueprint.post("/timetables/<int:version_id>/delete")
def delete(version_id: int) -> ResponseReturnValue:
    instance_id = versioning.delete_version(version_id)
    flash(f"Version {version_id} is deleted.")
    return redirect(url_for("instances.show", instance_id=instance_id))


@blueprint.get("/timetables/<int:version_id>/mend")
def mending_form(version_id: int, faults: list[str] | None = None) -> str:
    view = find_view("timetables", version_id)
    related = access.changeable_instances(me()).where(access.is_related(view.record.instance))
    problems = db().scalars(related.order_by(Instance.id.desc())).all()
    return render_template(
        "timetables/mend.html", view=view, problems=problems, faults=faults or []
    )


@blueprint.post("/timetables/<int:version_id>/mend")
def mend(version_id: int) -> ResponseReturnValue:
    form, version = request.form, access.find_version(db(), me(), version_id, to_change=True)
    instance_id = form.get("instance", version.instance_id, int)
    move_cost = {"fewest": "", "free": "0"}.get(form.get("aim", "fewest"), form.get("move_cost"))
    files = [file for file in request.files.getlist("files") if file.filename]
    try:
        if files:
            instance_id = store_revision(instance_id, files, form).id
        asked = {"origin": version_id, "move_cost": move_cost, "time": form.get("time")}
        run = submit_run(instance_id, asked)
    except InputError as error:
        db().rollback()
        return mending_form(version_id, error.faults), 400
    return redirect(url_for("runs.show", run_id=run.id))


@blueprint.get("/compare")
def compare() -> str:
    first, *others = sides = comparison.find_compared(request.args.getlist("of"))
    is_related = access.is_related(first.record.instance)
    versions = access.visible_versions(me()).where(is_related).order_by(Version.id.desc())
    runs = (
        access.visible_runs(me()).where(is_related, Run.cost.is_not(None)).order_by(Run.id.desc())
    )
    return render_template(
        "timetables/compare.html",
        sides=sides,
        changes=[comparison.changes_between(first, other) for other in others],
        versions=db().scalars(versions.limit(MOST_OFFERED)).all(),
        runs=db().scalars(runs.limit(MOST_OFFERED)).all(),
        HARDSHIPS=HARDSHIPS,
    )
