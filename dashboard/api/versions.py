"""/api/v1/timetables and /api/v1/publications"""

from collections.abc import Sequence
from typing import Any

from flask import Response

from dashboard.actions import versioning
from dashboard.actions.seasons.publishing import publish_version
from dashboard.api import review_shapes as shapes
from dashboard.api.answers import LISTED_AT_ONCE
from dashboard.api.parsing import FILE, ApiBlueprint
from dashboard.api.requests import ListingSchema
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import PUBLISHING, READING, as_export, heavy
from store.db.tables import Publication, Version
from store.people import access

blueprint = ApiBlueprint("api_versions", __name__, description="Kept and published timetables.")


@blueprint.route("/runs/<int:run_id>/keep", methods=["POST"])
@blueprint.response(201, shapes.VersionSchema)
def keep(run_id: int) -> Version:
    """Keep a run's best timetable so far as a version, and make that the draft"""
    return versioning.keep_run(run_id)


@blueprint.route("/instances/<int:instance_id>/timetables", methods=["POST"])
@blueprint.arguments(shapes.TimetableUploadSchema, location="files")
@blueprint.response(201, shapes.VersionSchema)
@heavy(READING)
def upload(asked: dict[str, Any], instance_id: int) -> Version:
    """Upload a timetable that was made elsewhere, as a version"""
    return versioning.store_timetable(instance_id, asked["file"])


@blueprint.route("/timetables")
@blueprint.arguments(shapes.VersionListingSchema, location="query")
@blueprint.response(200, shapes.VersionSchema(many=True))
def index(listing: dict[str, int]) -> Sequence[Version]:
    """List versions, newest first"""
    query = access.visible_versions(me()).where(Version.id < listing["before"])
    if listing["instance"] is not None:
        query = query.where(
            access.is_related(access.find_instance(db(), me(), listing["instance"]))
        )
    return db().scalars(query.order_by(Version.id.desc()).limit(LISTED_AT_ONCE)).all()


@blueprint.route("/timetables/<int:version_id>")
@blueprint.response(200, shapes.VersionSchema)
def show(version_id: int) -> Version:
    """Read a version"""
    return access.find_version(db(), me(), version_id)


@blueprint.route("/timetables/<int:version_id>/edit", methods=["POST"])
@blueprint.arguments(shapes.EditSchema)
@blueprint.response(201, shapes.VersionSchema)
def edit(asked: dict[str, Any], version_id: int) -> Version:
    """Save moves and pins as a new version; 409 if another edit of this one came first"""
    return versioning.save_edit(version_id, asked)


@blueprint.route("/timetables/<int:version_id>", methods=["DELETE"])
@blueprint.response(204)
def delete(version_id: int) -> None:
    """Delete a version that is not published"""
    versioning.delete_version(version_id)


@blueprint.route("/publications", methods=["POST"])
@blueprint.arguments(shapes.PublishingSchema)
@blueprint.response(201, shapes.PublicationSchema)
@heavy(PUBLISHING)
def publish(asked: dict[str, Any]) -> Publication:
    """Publish a version under new links"""
    return publish_version(asked["timetable"], None, asked["title"], asked["anyway"])


@blueprint.route("/publications")
@blueprint.arguments(ListingSchema, location="query")
@blueprint.response(200, shapes.PublicationSchema(many=True))
def publications(listing: dict[str, int]) -> Sequence[Publication]:
    """List your publications, newest first"""
    query = access.own_publications(me()).where(Publication.id < listing["before"])
    return db().scalars(query.order_by(Publication.id.desc()).limit(LISTED_AT_ONCE)).all()


@blueprint.route("/publications/<int:publication_id>")
@blueprint.response(200, shapes.PublicationSchema)
def publication(publication_id: int) -> Publication:
    """Read a publication"""
    return access.find_publication(db(), me(), publication_id)


@blueprint.route("/publications/<int:publication_id>", methods=["PATCH"])
@blueprint.arguments(shapes.PublishingSchema)
@blueprint.response(200, shapes.PublicationSchema)
@heavy(PUBLISHING)
def republish(asked: dict[str, Any], publication_id: int) -> Publication:
    """Show another version under the same links"""
    return publish_version(asked["timetable"], publication_id, asked["title"], asked["anyway"])


@blueprint.route("/publications/<int:publication_id>/links.csv")
@blueprint.response(200, FILE, content_type="text/csv")
def links(publication_id: int) -> Response:
    """Download each student's private links"""
    return as_export(lambda: versioning.links_response(publication_id))


@blueprint.route("/publications/<int:publication_id>/renew", methods=["POST"])
@blueprint.arguments(shapes.RenewalSchema)
@blueprint.response(200, shapes.PublicationSchema)
def renew(asked: dict[str, str], publication_id: int) -> Publication:
    """Replace the public link, or one student's"""
    return versioning.renew_link(publication_id, asked.get("student") or "")


@blueprint.route("/publications/<int:publication_id>", methods=["DELETE"])
@blueprint.response(204)
def withdraw(publication_id: int) -> None:
    """Withdraw it, ending all its links"""
    versioning.withdraw(publication_id)
