"""Seeing what a problem holds, and starting a run on it."""

from collections.abc import Mapping, Sequence
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions import changes
from dashboard.actions.submissions import as_asked, submit_run
from dashboard.actions.waiting import forecasts
from dashboard.pages.listing import current_page
from dashboard.pages.run_form import asked_in_form
from dashboard.web.context import db, me
from solver import InputError
from store.db.tables import Instance, Run, Version
from store.people.access import (
    find_instance,
    find_run,
    is_related,
    own_publications,
    visible_instances,
    visible_runs,
    visible_versions,
)

blueprint = Blueprint("instances", __name__, url_prefix="/problems")

VERSIONS_SHOWN = 100


@blueprint.get("")
def index() -> str:
    page = current_page(visible_instances(me()).order_by(Instance.id.desc()))
    return render_template("problems/instances.html", page=page)


@blueprint.get("/<int:instance_id>")
def show(instance_id: int) -> str:
    typed: dict[str, Any] = {}
    if original := request.args.get("copy", type=int):
        asked = as_asked(find_run(db(), me(), original))
        typed = asked | {"other_time": asked["time"]}
    return instance_page(instance_id, typed)


@blueprint.post("/<int:instance_id>")
def start_run(instance_id: int) -> ResponseReturnValue:
    try:
        run = submit_run(instance_id, asked_in_form())
    except InputError as error:
        return instance_page(instance_id, request.form, *error.faults), 400
    return redirect(url_for("runs.show", run_id=run.id))


@blueprint.post("/<int:instance_id>/<any(share, unshare):action>")
def share(instance_id: int, action: str) -> ResponseReturnValue:
    changes.share_instance(instance_id, shared=action == "share")
    return redirect(url_for(".show", instance_id=instance_id))


@blueprint.post("/<int:instance_id>/delete")
def delete(instance_id: int) -> ResponseReturnValue:
    changes.delete_instance(instance_id)
    flash("The problem is deleted, with its student data and its runs.")
    return redirect(url_for(".index"))


def instance_page(
    instance_id: int, typed: Mapping[str, Any], *faults: str, timetable_faults: Sequence[str] = ()
) -> str:
    instance = find_instance(db(), me(), instance_id)
    its_runs = visible_runs(me()).where(Run.instance_id == instance.id).order_by(Run.id.desc())
    page = current_page(its_runs)
    versions = visible_versions(me()).where(is_related(instance)).order_by(Version.id.desc())
    published = own_publications(me()).where(is_related(instance))
    return render_template(
        "problems/instance.html",
        versions=db().scalars(versions.limit(VERSIONS_SHOWN)).all(),
        published={publication.version_id for publication in db().scalars(published)},
        timetable_faults=timetable_faults,
        instance=instance,
        page=page,
        ahead=forecasts(page.rows),
        typed=typed,
        faults=faults,
    )
