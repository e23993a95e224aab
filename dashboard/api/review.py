"""Looking into any timetable, and trying moves on it. Nothing here stores anything."""

from typing import Any

from flask import Response

from dashboard.actions import comparison
from dashboard.actions.drafts import Answer, Draft, figures
from dashboard.actions.timetable_view import SOURCE, find_view
from dashboard.api import review_shapes as shapes
from dashboard.api.parsing import FILE, ApiBlueprint
from dashboard.web.heavy.pool import as_export
from solver.editing import grid

blueprint = ApiBlueprint("api_review", __name__, description="Reviewing, and previews of moves.")


@blueprint.route(f"{SOURCE}/grid")
@blueprint.response(200, shapes.GridSchema)
def show_grid(kind: str, key: int) -> Answer:
    """Read the periods with their seats in use, the exams and the counts"""
    return Draft(find_view(kind, key)).grid()


@blueprint.route(f"{SOURCE}/grid", methods=["POST"])
@blueprint.arguments(shapes.DraftSchema)
@blueprint.response(200, shapes.GridSchema)
def try_moves(asked: dict[str, Any], kind: str, key: int) -> Answer:
    """Read the same after some moves"""
    return Draft(find_view(kind, key), asked["moves"]).grid()


@blueprint.route(f"{SOURCE}/preview", methods=["POST"])
@blueprint.arguments(shapes.PickSchema)
@blueprint.response(200, shapes.EffectSchema(many=True))
def preview(asked: dict[str, Any], kind: str, key: int) -> list[Answer]:
    """See what moving an exam to each period would do, after any moves"""
    return Draft(find_view(kind, key), asked["moves"]).preview(asked["exam"])


@blueprint.route(f"{SOURCE}/chains", methods=["POST"])
@blueprint.arguments(shapes.ChainRequestSchema)
@blueprint.response(200, shapes.ChainSchema(many=True))
def chains(asked: dict[str, Any], kind: str, key: int) -> list[Answer]:
    """Find the best few short chains of moves that move an exam cleanly"""
    draft = Draft(find_view(kind, key), asked["moves"])
    return draft.chains(asked["exam"], asked["period"], asked["pins"])


@blueprint.route(f"{SOURCE}/burdens")
@blueprint.response(200, shapes.BurdensSchema)
def burdens(kind: str, key: int) -> Answer:
    """Read the exams and students who carry most of the cost"""
    return Draft(find_view(kind, key)).burdens()


@blueprint.route(f"{SOURCE}/search", methods=["POST"])
@blueprint.arguments(shapes.SearchSchema)
@blueprint.response(200, shapes.FoundSchema)
def search(asked: dict[str, Any], kind: str, key: int) -> Answer:
    """Find exams and students, after any moves"""
    return Draft(find_view(kind, key), asked["moves"]).search(asked["q"])


@blueprint.route(f"{SOURCE}/student")
@blueprint.arguments(shapes.NameSchema, location="query")
@blueprint.response(200, shapes.SittingSchema(many=True))
def student(asked: dict[str, str], kind: str, key: int) -> list[Answer]:
    """Read one student's own timetable"""
    view = find_view(kind, key)
    position = grid.student_called(view.problem, asked["name"])
    return [row._asdict() for _, row in grid.own_timetable(view.problem, view.timetable, position)]


@blueprint.route("/compare")
@blueprint.arguments(shapes.ComparedSchema, location="query")
@blueprint.response(200, shapes.SideSchema(many=True))
def compare(asked: dict[str, list[str]]) -> list[Answer]:
    """Compare timetables; each but the first has its differences from that"""
    first, *others = sides = comparison.find_compared(asked["of"])
    changes = [{}, *(comparison.changes_between(first, other).as_json() for other in others)]
    return [
        {"of": s.path} | figures(s.evaluation) | its for s, its in zip(sides, changes, strict=True)
    ]


@blueprint.route("/compare/notices.csv")
@blueprint.arguments(shapes.ComparedSchema, location="query")
@blueprint.response(200, FILE, content_type="text/csv")
def notices(asked: dict[str, list[str]]) -> Response:
    """Download what to tell each student of the change from one timetable to another"""
    return as_export(lambda: comparison.notices_response(asked["of"]))
