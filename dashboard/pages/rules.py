"""Editing a problem's rules and weights."""

from collections.abc import Mapping, Sequence

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.actions.uploads import revise
from dashboard.web.context import db, me
from solver import InputError, Problem
from solver.costs.registry import MAY_BE_HARD, OFFERED_SPREADS
from solver.read.options import HARD
from solver.read.tables.rules import COLUMNS, rule_cells
from solver.read.tables.settings import weights_of
from solver.rules.registry import RULE_KINDS
from store.people.access import find_instance
from store.records import instances

blueprint = Blueprint("rules", __name__, url_prefix="/problems/<int:instance_id>/rules")

WEIGHT_PREFIX = "weight_of_"


@blueprint.get("")
def form(instance_id: int) -> str:
    problem = instances.problem_of(db(), find_instance(db(), me(), instance_id).id)
    return _page(instance_id, rule_cells(problem), _weights(problem))


@blueprint.post("")
def save(instance_id: int) -> ResponseReturnValue:
    cells = zip(*map(request.form.getlist, COLUMNS), strict=False)
    rows = [dict(zip(COLUMNS, row, strict=True)) for row in cells if any(row)]
    weights = {
        name.removeprefix(WEIGHT_PREFIX): value
        for name, value in request.form.items()
        if name.startswith(WEIGHT_PREFIX)
    }
    try:
        saved = revise(instance_id, rows, weights)
    except InputError as error:
        return _page(instance_id, rows, weights, *error.faults), 400
    is_copy = saved.id != instance_id
    flash("Saved as a new problem, so that the old one's runs stay true." if is_copy else "Saved.")
    return redirect(url_for("instances.show", instance_id=saved.id))


def _weights(problem: Problem) -> dict[str, str]:
    """With a 0 for each other spread that the periods allow."""
    first = problem.periods[0]
    known = {None: True, "days": first.day is not None, "dates": first.start is not None}
    weights = weights_of(problem)
    others = (n for n, each in OFFERED_SPREADS.items() if known[each.needs])
    weights |= {name: weights.get(name, 0) for name in others}
    return {name: HARD if weight is None else str(weight) for name, weight in weights.items()}


def _page(
    instance_id: int, rows: Sequence[Mapping[str, str]], weights: Mapping[str, str], *faults: str
) -> str:
    return render_template(
        "problems/rules.html",
        instance=find_instance(db(), me(), instance_id),
        rows=rows,
        kinds=RULE_KINDS,
        weights=weights,
        prefix=WEIGHT_PREFIX,
        may_be_hard=MAY_BE_HARD,
        faults=faults,
    )
