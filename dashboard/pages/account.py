"""The signed-in user's own account."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard import security
from dashboard.context import db, me
from solver import InputError
from store import accounts

blueprint = Blueprint("account", __name__)


@blueprint.get("/account")
def show() -> str:
    return _page()


@blueprint.post("/account/password")
def change_password() -> ResponseReturnValue:
    password = request.form.get("password", "")
    if password != request.form.get("again"):
        return _page("The two passwords differ. Type the same one twice."), 400
    try:
        accounts.set_password(me(), password)
    except InputError as error:
        return _page(*error.faults), 400
    db().commit()
    security.sign_in(me())
    flash("Your password is set. Other browsers are signed out.")
    return redirect(url_for(".show"))


def _page(*faults: str) -> str:
    return render_template("account.html", faults=faults, shortest=accounts.SHORTEST_PASSWORD)
