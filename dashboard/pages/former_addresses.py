"""Addresses that name a problem or a version. Their pages are now the season's."""

from itertools import zip_longest

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.seasons import drafting, editing, revisions
from dashboard.actions.seasons.publishing import publish_version
from dashboard.actions.submissions import submit_run
from dashboard.pages import searching, season_settings, uploads
from dashboard.pages.run_form import asked_in_form, move_cost_in_form
from dashboard.pages.seasons import address_of
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import PUBLISHING, READING, heavy
from solver.read.tables.rules import COLUMNS
from store.db.tables import Instance
from store.errors import ConflictError
from store.people.access import find_instance, find_version, role_in

blueprint = Blueprint("former_addresses", __name__)

PROBLEM = "/problems/<int:instance_id>"
VERSION = "/timetables/<int:version_id>"
WEIGHT_PREFIX = "weight_of_"


@blueprint.get("/problems")
@blueprint.get("/seasons")
def problems() -> ResponseReturnValue:
    return redirect(url_for("seasons.index"))


@blueprint.get("/problems/new")
def upload_form() -> ResponseReturnValue:
    return redirect(url_for("uploads.form"))


@blueprint.post("/problems/new")
def upload() -> ResponseReturnValue:
    return uploads.save()


@blueprint.get(PROBLEM)
def problem(instance_id: int) -> ResponseReturnValue:
    copied = request.args.get("copy", type=int)
    return _to(find_instance(db(), me(), instance_id), f"search?copy={copied}" if copied else "")


@blueprint.post(PROBLEM)
def start_run(instance_id: int) -> ResponseReturnValue:
    find_instance(db(), me(), instance_id, to_change=True)
    return redirect(url_for("runs.show", run_id=submit_run(instance_id, asked_in_form()).id))


@blueprint.post(f"{PROBLEM}/<any(share, unshare):action>")
def share(instance_id: int, action: str) -> ResponseReturnValue:
    return _to(revisions.share_instance(instance_id, shared=action == "share"), "settings")


@blueprint.post(f"{PROBLEM}/delete")
def delete(instance_id: int) -> ResponseReturnValue:
    return season_settings.delete(find_instance(db(), me(), instance_id, to_change=True).season.id)


@blueprint.post(f"{PROBLEM}/timetables")
@heavy(READING)
def check_timetable(instance_id: int) -> ResponseReturnValue:
    return searching.check_timetable(find_instance(db(), me(), instance_id, to_change=True))


@blueprint.get(f"{PROBLEM}/rules")
def rules(instance_id: int) -> ResponseReturnValue:
    return _to(find_instance(db(), me(), instance_id), "rules")


@blueprint.post(f"{PROBLEM}/rules")
def save_rules(instance_id: int) -> ResponseReturnValue:
    cells = zip_longest(*map(request.form.getlist, COLUMNS), fillvalue="")
    rows = [dict(zip(COLUMNS, row, strict=True)) for row in cells if any(row)]
    weights = {
        name.removeprefix(WEIGHT_PREFIX): value
        for name, value in request.form.items()
        if name.startswith(WEIGHT_PREFIX)
    }
    return _to(revisions.revise(instance_id, rows, weights))


@blueprint.get(f"{VERSION}/mend")
def mending_form(version_id: int) -> ResponseReturnValue:
    return _to(find_version(db(), me(), version_id).instance, "search")


@blueprint.post(f"{VERSION}/mend")
@heavy(READING)
def mend(version_id: int) -> ResponseReturnValue:
    """Against the season's current data, whichever revision the form names."""
    form, version = request.form, find_version(db(), me(), version_id, to_change=True)
    season = version.instance.season
    if files := [file for file in request.files.getlist("files") if file.filename]:
        editing.bring_in(season, files, form.to_dict() | {"anyway": True})
    asked = {"origin": version_id, "move_cost": move_cost_in_form(), "time": form.get("time")}
    return redirect(url_for("runs.show", run_id=drafting.search(season, asked).id))


@blueprint.get(f"{VERSION}/publish")
def publishing_form(version_id: int) -> ResponseReturnValue:
    return _to(find_version(db(), me(), version_id).instance, "publish")


@blueprint.post(f"{VERSION}/publish")
@heavy(PUBLISHING)
def publish(version_id: int) -> ResponseReturnValue:
    typed = request.form
    try:
        replaced = typed.get("publication", type=int)
        publish_version(version_id, replaced, typed.get("title", ""), "anyway" in typed)
    except ConflictError as error:
        flash(str(error), "bad")
    else:
        flash(f"Version {version_id} is published.")
    return publishing_form(version_id)


def _to(instance: Instance, page: str = "") -> ResponseReturnValue:
    if not role_in(instance.season, me()):  # a release without seasons shared only this revision
        return redirect(url_for("runs.index"))
    return redirect(address_of(instance.season, page))
