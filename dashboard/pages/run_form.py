"""The fields that the forms for a run and for a batch share."""

from typing import Any

from flask import request

from solver import InputError
from solver.search.settings import is_given


def asked_in_form() -> dict[str, Any]:
    asked: dict[str, Any] = request.form.to_dict()
    # The time buttons always have a choice, so any other way of ending a run replaces it.
    is_replaced = any(
        is_given(asked.get(name)) for name in ("other_time", "finish_by", "iterations")
    )
    if is_replaced:
        asked["time"] = asked.get("other_time")
    elif not is_given(asked.get("time")):
        raise InputError("No time is chosen. Pick one, or type one such as 90s or 2h.")
    return asked | {name: name in asked for name in ("night", "email", "min_periods")}


def move_cost_in_form() -> str | None:
    named = {"fewest": "", "free": "0"}
    return named.get(request.form.get("aim", "fewest"), request.form.get("move_cost"))
