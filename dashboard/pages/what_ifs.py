"""A season's "What if?" page, and adopting one of its answers."""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.seasons import managing, what_ifs
from dashboard.actions.seasons.drafting import open_season
from dashboard.actions.seasons.what_if_adoption import AnswerAdoption
from dashboard.actions.seasons.what_ifs import WhatIfView, open_what_if
from dashboard.pages.seasons import SEASON, address_of, flash_outcome
from dashboard.web.context import db
from solver import InputError
from solver.scoring.report import HARDSHIPS
from solver.search.settings import is_given
from solver.what_if.asking import TOPICS
from solver.what_if.study import BASELINE
from solver.what_if.wording import HAVING, about
from store.db.tables import Role, Season
from store.errors import ConflictError
from store.seasons.what_ifs import what_ifs_of

blueprint = Blueprint("what_ifs", __name__)

WHAT_IF = "/what-ifs/<int:what_if_id>"
ANSWER = f"{WHAT_IF}/answers/<int:number>"
EARLIER_SHOWN = 20


@blueprint.get(f"{SEASON}/what-if")
def latest(season_id: int) -> str:
    return _page(open_season(season_id))


@blueprint.get(WHAT_IF)
def show(what_if_id: int) -> str:
    view = open_what_if(what_if_id)
    return _page(view.season, view)


@blueprint.post(f"{SEASON}/what-if")
def start(season_id: int) -> ResponseReturnValue:
    season, typed = open_season(season_id, Role.EDITOR), request.form
    left_out = set(typed.getlist("offered", int)) - set(typed.getlist("scenarios", int))
    try:
        what_if = what_ifs.start(season, _asked(), left_out)
    except (InputError, ConflictError) as error:
        db().rollback()
        return _page(season, faults=str(error).splitlines()), 400
    return redirect(url_for(".show", what_if_id=what_if.id))


@blueprint.post(f"{WHAT_IF}/cancel")
def cancel(what_if_id: int) -> ResponseReturnValue:
    try:
        what_ifs.cancel(what_if_id)
    except ConflictError as error:
        flash(str(error), "bad")
    return redirect(url_for(".show", what_if_id=what_if_id))


@blueprint.post(f"{WHAT_IF}/delete")
def delete(what_if_id: int) -> ResponseReturnValue:
    season = what_ifs.delete(what_if_id)
    flash("The what-if is deleted.")
    return redirect(address_of(season, "what-if"))


@blueprint.get(ANSWER)
def answer(what_if_id: int, number: int) -> str:
    view = open_what_if(what_if_id)
    return render_template(
        "what_ifs/adopt.html",
        season=view.season,
        view=view,
        adoption=AnswerAdoption(view, number),
        HARDSHIPS=HARDSHIPS,
    )


@blueprint.post(ANSWER)
def adopt(what_if_id: int, number: int) -> ResponseReturnValue:
    view, typed = open_what_if(what_if_id, to_change=True), request.form
    try:
        outcome = AnswerAdoption(view, number).adopt(
            with_timetable=typed.get("draft") != "keep",
            wins_cells="anyway" in typed,
            wins_draft="replace" in typed,
        )
    except (InputError, ConflictError) as error:
        db().rollback()
        flash(str(error), "bad")
        return redirect(url_for(".answer", what_if_id=what_if_id, number=number))
    flash_outcome(outcome)
    return redirect(address_of(view.season))


def _asked() -> dict[str, Any]:
    typed = request.form
    asked: dict[str, Any] = typed.to_dict() | {"night": "night" in typed}
    if is_given(typed.get("other_time")) or is_given(typed.get("finish_by")):
        asked["time"] = typed.get("other_time")
    return asked | {"topics": typed.getlist("topics"), "scenarios": None}


def _page(season: Season, view: WhatIfView | None = None, faults: Sequence[str] = ()) -> str:
    records = db().scalars(what_ifs_of(season).limit(EARLIER_SHOWN)).all()
    return render_template(
        "what_ifs/what_if.html",
        season=season,
        view=view or (WhatIfView(records[0]) if records else None),
        records=records,
        scenarios=managing.scenarios_of(season),
        morning=what_ifs.morning(),
        faults=faults,
        about=about,
        BASELINE=BASELINE,
        HAVING=HAVING,
        TOPICS=TOPICS,
    )
