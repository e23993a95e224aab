"""Submitting a batch, and comparing its runs."""

from itertools import groupby

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions import changes
from dashboard.actions.seasons.drafting import search_in_batch
from dashboard.actions.seasons.managing import scenarios_of
from dashboard.actions.waiting import forecasts
from dashboard.pages.listing import current_page
from dashboard.pages.run_form import asked_in_form
from dashboard.web.context import db, me
from solver import InputError
from store.db.tables import Batch, Instance, Season
from store.people.access import (
    LARGEST_ID,
    can_change,
    changeable_instances,
    find_batch,
    visible_batches,
    visible_seasons,
)
from store.records.batches import ranked_runs, summaries

blueprint = Blueprint("batches", __name__, url_prefix="/batches")


@blueprint.get("")
def index() -> str:
    page = current_page(visible_batches(me()).order_by(Batch.id.desc()))
    return render_template(
        "runs/batches.html", page=page, summaries=summaries(db(), me(), page.rows)
    )


@blueprint.get("/new")
def form() -> str:
    return _form_page()


@blueprint.post("/new")
def start() -> ResponseReturnValue:
    lines = (line.strip() for line in request.form.get("variants", "").splitlines())
    try:
        axes = {
            "seasons": request.form.getlist("seasons", type=int),
            "instances": request.form.getlist("instances", type=int),
            "engines": request.form.getlist("engines"),
            "variants": ["", *filter(None, lines)],
        }
        batch = search_in_batch(asked_in_form() | axes)
    except InputError as error:
        return _form_page(*error.faults), 400
    return redirect(url_for(".show", batch_id=batch.id))


@blueprint.get("/<int:batch_id>")
def show(batch_id: int) -> str:
    batch = find_batch(db(), me(), batch_id)
    ranked = ranked_runs(db(), me(), batch)
    return render_template(
        "runs/batch.html",
        summary=summaries(db(), me(), [batch])[0],
        rankings=[list(its_runs) for _, its_runs in groupby(ranked, lambda run: run.instance_id)],
        ahead=forecasts(ranked),
    )


@blueprint.post("/<int:batch_id>/<any(cancel, pause, resume):action>")
def control(batch_id: int, action: str) -> ResponseReturnValue:
    changes.control_batch(batch_id, action)
    return redirect(url_for(".show", batch_id=batch_id))


@blueprint.post("/<int:batch_id>/delete")
def delete(batch_id: int) -> ResponseReturnValue:
    changes.delete_batch(batch_id)
    flash(f"Batch {batch_id} is deleted.")
    return redirect(url_for(".index"))


def _form_page(*faults: str) -> str:
    """A snapshot may lack later edits, so it is offered only if the address names it."""
    db().rollback()
    named = [key for key in request.values.getlist("instances", type=int) if 0 < key <= LARGEST_ID]
    instances = db().scalars(changeable_instances(me()).where(Instance.id.in_(named))).all()
    visible = db().scalars(visible_seasons(me()).order_by(Season.id.desc())).all()
    seasons = [
        each for main in visible if can_change(me(), main) for each in (main, *scenarios_of(main))
    ]
    return render_template(
        "runs/batch_form.html", seasons=seasons, instances=instances, faults=faults
    )
