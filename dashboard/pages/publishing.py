"""The office's side of publishing."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions import versioning
from dashboard.actions.timetable_view import find_view
from dashboard.web.context import db, me
from solver import InputError
from store.db.tables import Publication
from store.errors import ConflictError
from store.people import access

blueprint = Blueprint("publishing", __name__)


@blueprint.get("/timetables/<int:version_id>/publish")
def form(version_id: int) -> str:
    view = find_view("timetables", version_id)
    related = access.own_publications(me()).where(access.is_related(view.record.instance))
    publications = db().scalars(related.order_by(Publication.id.desc())).all()
    return render_template("timetables/publish.html", view=view, publications=publications)


@blueprint.post("/timetables/<int:version_id>/publish")
def publish(version_id: int) -> ResponseReturnValue:
    typed = request.form
    try:
        replaced = typed.get("publication", type=int)
        versioning.publish(version_id, replaced, typed.get("title", ""), "anyway" in typed)
    except ConflictError as error:
        flash(str(error), "bad")
    else:
        flash(f"Version {version_id} is published.")
    return redirect(url_for(".form", version_id=version_id))


@blueprint.post("/publications/<int:publication_id>/renew")
def renew(publication_id: int) -> ResponseReturnValue:
    version_id = access.find_publication(db(), me(), publication_id).version_id
    try:
        versioning.renew_link(publication_id, request.form.get("student", ""))
    except InputError as error:
        flash(str(error), "bad")
    else:
        flash("The old link no longer works. A student's new one is in the download.")
    return redirect(url_for(".form", version_id=version_id))


@blueprint.post("/publications/<int:publication_id>/withdraw")
def withdraw(publication_id: int) -> ResponseReturnValue:
    version_id = versioning.withdraw(publication_id)
    flash("It is withdrawn, and none of its links works any more.")
    return redirect(url_for(".form", version_id=version_id))
