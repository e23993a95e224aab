"""Keeping, deleting and comparing timetables."""

from flask import Blueprint, flash, redirect, render_template, request
from flask.typing import ResponseReturnValue

from dashboard.actions import comparison, versioning
from dashboard.actions.timetable_view import find_view
from dashboard.pages.seasons import address_of
from dashboard.web.context import db, me
from solver.scoring.report import HARDSHIPS
from store.db.tables import Run, Version
from store.people import access

blueprint = Blueprint("versions", __name__)

MOST_OFFERED = 30


@blueprint.get("/timetables/<int:version_id>")
def show(version_id: int) -> ResponseReturnValue:
    return redirect(find_view("timetables", version_id).url("results.grid"))


@blueprint.post("/runs/<int:run_id>/keep")
def keep(run_id: int) -> ResponseReturnValue:
    return redirect(address_of(versioning.keep_run(run_id).instance.season, "grid"))


@blueprint.post("/timetables/<int:version_id>/delete")
def delete(version_id: int) -> ResponseReturnValue:
    season = versioning.delete_version(version_id)
    flash(f"Version {version_id} is deleted.")
    return redirect(address_of(season, "search"))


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
