"""/api/v1/seasons: the season as a whole, its draft and its publication."""

from typing import Any

from dashboard.actions import versioning
from dashboard.actions.seasons import adopting, drafting, managing, publishing
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.recording import Outcome
from dashboard.api import season_shapes as shapes
from dashboard.api.answers import LISTED_AT_ONCE, RunSchema, describe_runs
from dashboard.api.parsing import ApiBlueprint
from dashboard.api.requests import ListingSchema
from dashboard.api.review_shapes import PublicationSchema, VersionSchema
from dashboard.web.context import db, me
from dashboard.web.heavy.pool import PUBLISHING, heavy
from store.db.tables import Publication, Role, Season, Version
from store.people.access import role_in, visible_seasons
from store.seasons.drafts import draft_of, publication_of

blueprint = ApiBlueprint("api_seasons", __name__, description="Seasons, drafts and scenarios.")

SEASON = "/seasons/<int:season_id>"


@blueprint.route("/seasons")
@blueprint.arguments(ListingSchema, location="query")
@blueprint.response(200, shapes.SeasonSchema(many=True))
def index(listing: dict[str, int]) -> list[dict[str, Any]]:
    """List seasons, newest first"""
    query = visible_seasons(me()).where(Season.id < listing["before"]).order_by(Season.id.desc())
    seasons = db().scalars(query.limit(LISTED_AT_ONCE)).all()
    return [_describe(season) for season in seasons]


@blueprint.route(SEASON)
@blueprint.response(200, shapes.SeasonSchema)
def show(season_id: int) -> dict[str, Any]:
    """Read a season or a scenario"""
    return _describe(open_season(season_id, Role.CONTACT))


@blueprint.route(SEASON, methods=["PATCH"])
@blueprint.arguments(shapes.SeasonChangesSchema)
@blueprint.response(200, shapes.SeasonSchema)
def change(asked: dict[str, Any], season_id: int) -> dict[str, Any]:
    """Rename it, share it, or choose its draft"""
    season = open_season(season_id, Role.OWNER if "shared" in asked else Role.EDITOR)
    if "draft" in asked:
        drafting.use_as_draft(season, asked["draft"])
    if "name" in asked:
        managing.rename(season, asked["name"])
    if "shared" in asked:
        managing.share(season, asked["shared"])
    return _describe(season)


@blueprint.route(SEASON, methods=["DELETE"])
@blueprint.response(204)
def delete(season_id: int) -> None:
    """Delete it with all its student data, scenarios, runs and timetables"""
    managing.delete_season(season_id)


@blueprint.route(f"{SEASON}/mend", methods=["POST"])
@blueprint.arguments(shapes.MendingSchema)
@blueprint.response(201, RunSchema)
def mend(asked: dict[str, Any], season_id: int) -> dict[str, Any]:
    """Start a run that mends the draft against the current data"""
    return describe_runs([drafting.mend(open_season(season_id, Role.EDITOR), **asked)])[0]


@blueprint.route(f"{SEASON}/edit", methods=["POST"])
@blueprint.arguments(shapes.DraftEditSchema)
@blueprint.response(201, VersionSchema)
def edit(asked: dict[str, Any], season_id: int) -> Version:
    """Save moves and pins in the draft; 409 if the draft or the periods have changed"""
    return versioning.save_draft_edit(open_season(season_id, Role.EDITOR), asked)


@blueprint.route(f"{SEASON}/review")
@blueprint.response(200, shapes.ReviewSchema)
def review(season_id: int) -> dict[str, Any]:
    """Read what students would see change if the draft were published"""
    found = publishing.review_of(season := open_season(season_id))
    return found.changes.as_json() | {
        "revision": season.revision,
        "faults": found.view.verdict.faults(),
        "corrections": found.corrections,
        "losses": [(each.student, each.exam) for each in found.losses],
    }


@blueprint.route(f"{SEASON}/publish", methods=["POST"])
@blueprint.arguments(shapes.DraftPublishingSchema)
@blueprint.response(200, PublicationSchema)
@heavy(PUBLISHING)
def publish(asked: dict[str, Any], season_id: int) -> Publication:
    """Publish the draft, under the season's links if it has some"""
    return publishing.publish_draft(open_season(season_id, Role.EDITOR), **asked)


@blueprint.route(f"{SEASON}/scenarios", methods=["POST"])
@blueprint.arguments(shapes.NamingSchema)
@blueprint.response(201, shapes.SeasonSchema)
def start_scenario(asked: dict[str, str], season_id: int) -> dict[str, Any]:
    """Start a scenario, which has the same routes as a season"""
    return _describe(managing.start_scenario(open_season(season_id, Role.EDITOR), asked["name"]))


@blueprint.route(f"{SEASON}/adopt", methods=["POST"])
@blueprint.arguments(shapes.AdoptionSchema)
@blueprint.response(200, shapes.OutcomeSchema)
def adopt(asked: dict[str, bool], season_id: int) -> Outcome:
    """Bring this scenario's changes into its season"""
    scenario = open_season(season_id, Role.EDITOR)
    if asked["preview"]:
        return adopting.preview(scenario)
    return adopting.adopt(scenario, wins_cells=asked["anyway"], wins_draft=asked["anyway"])


@blueprint.route(f"{SEASON}/next", methods=["POST"])
@blueprint.arguments(shapes.NextTermSchema)
@blueprint.response(201, shapes.SeasonSchema)
def start_next_term(asked: dict[str, Any], season_id: int) -> dict[str, Any]:
    """Start the next term from this one, with no students"""
    season, notes = managing.start_next_term(open_season(season_id, Role.EDITOR), **asked)
    return _describe(season) | {"warnings": notes}


def _describe(season: Season) -> dict[str, Any]:
    draft, publication, role = (
        draft_of(db(), season),
        publication_of(db(), season),
        role_in(season, me()),
    )
    scenarios = () if role == Role.CONTACT else managing.scenarios_of(season)
    return {
        "id": season.id,
        "name": season.name,
        "revision": season.revision,
        "draft": draft and draft.id,
        "published": publication and publication.version_id,
        "publication": publication and publication.id,
        "owner": season.owner.name,
        "role": role,
        "shared": season.main.is_shared,
        "scenario_of": season.parent_id,
        "scenarios": [scenario.id for scenario in scenarios],
    }
