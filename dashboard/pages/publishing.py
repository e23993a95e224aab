"""The office's side of publishing, and of adopting a scenario."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions import versioning
from dashboard.actions.seasons import adopting, publishing
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.impossibility import is_impossible
from dashboard.actions.timetable_view import TimetableView
from dashboard.pages.seasons import SEASON, address_of, flash_outcome
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import PUBLISHING, heavy
from solver import InputError
from store.db.tables import Role, Version
from store.errors import ConflictError
from store.people import access
from store.seasons.drafts import draft_of, publications_of

blueprint = Blueprint("publishing", __name__)


@blueprint.app_template_global()
def is_published(version: Version) -> bool:
    publications = publications_of(db(), version.instance.season.main)
    return any(each.version_id == version.id for each in publications)


@blueprint.app_template_global()
def proof_url(draft: TimetableView | None) -> str | None:
    """Where it says why, if the draft breaks hard rules and no timetable can keep them."""
    if not (draft and draft.season and draft.verdict.needs_mending):
        return None
    return f"{address_of(draft.season)}#impossible" if is_impossible(draft.season) else None


@blueprint.get(f"{SEASON}/publish")
def review(season_id: int) -> str:
    season = open_season(season_id)
    if season.parent_id:
        adoption = adopting.Adoption(season)
        return render_template("seasons/adopt.html", season=season, adoption=adoption)
    return render_template(
        "seasons/publish.html",
        season=season,
        review=publishing.review_of(season) if draft_of(db(), season) else None,
        left_out=publishing.left_out_of(season),
        publications=publications_of(db(), season),
    )


@blueprint.post(f"{SEASON}/publish")
@heavy(PUBLISHING)
def publish(season_id: int) -> ResponseReturnValue:
    season, typed = open_season(season_id, Role.EDITOR), request.form
    try:
        base, title = typed.get("base", type=int), typed.get("title", "")
        publishing.publish_draft(season, base, title, "anyway" in typed)
    except ConflictError as error:
        flash(str(error), "bad")
    else:
        flash("The draft is published.")
    return redirect(url_for(".review", season_id=season_id))


@blueprint.post(f"{SEASON}/adopt")
def adopt(season_id: int) -> ResponseReturnValue:
    scenario, typed = open_season(season_id, Role.EDITOR), request.form
    try:
        flash_outcome(
            adopting.adopt(scenario, wins_cells="anyway" in typed, wins_draft="replace" in typed)
        )
    except ConflictError as error:
        flash(str(error), "bad")
        return redirect(url_for(".review", season_id=season_id))
    return redirect(address_of(scenario.main))


@blueprint.post("/publications/<int:publication_id>/renew")
def renew(publication_id: int) -> ResponseReturnValue:
    season = access.find_publication(db(), me(), publication_id).version.instance.season.main
    try:
        versioning.renew_link(publication_id, request.form.get("student", ""))
    except InputError as error:
        flash(str(error), "bad")
    else:
        flash("The old link no longer works. A student's new one is in the download.")
    return redirect(url_for(".review", season_id=season.id))


@blueprint.post("/publications/<int:publication_id>/withdraw")
def withdraw(publication_id: int) -> ResponseReturnValue:
    season = versioning.withdraw(publication_id)
    flash("It is withdrawn, and none of its links works any more.")
    return redirect(url_for(".review", season_id=season.id))
