"""The signed-in user's own account: password, e-mail address and API tokens."""

from collections.abc import Sequence

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.web import security
from dashboard.web.context import db, me
from solver import InputError
from store.people import accounts

blueprint = Blueprint("account", __name__, url_prefix="/account")


@blueprint.get("")
def show() -> str:
    return _page()


@blueprint.post("/password")
def change_password() -> ResponseReturnValue:
    password = request.form.get("password", "")
    if me().password_hash and not security.check_password(
        me().name, request.form.get("current", "")
    ):
        return _page(["The current password is wrong. An administrator can reset it."]), 400
    if password != request.form.get("again"):
        return _page(["The two passwords differ. Type the same one twice."]), 400
    try:
        accounts.set_password(me(), password)
    except InputError as error:
        return _page(error.faults), 400
    db().commit()
    security.sign_in(me())
    return _done("Your password is set. Other browsers are signed out.")


@blueprint.post("/email")
def change_email() -> ResponseReturnValue:
    try:
        accounts.set_email(me(), request.form.get("email", ""))
    except InputError as error:
        return _page(error.faults), 400
    return _done("Your e-mail address is saved.")


@blueprint.post("/tokens")
def add_token() -> str:
    secret = accounts.issue_token(db(), me(), request.form.get("label", ""))
    db().commit()
    return _page(new_token=secret)


@blueprint.post("/tokens/<int:token_id>/revoke")
def revoke_token(token_id: int) -> ResponseReturnValue:
    accounts.revoke_token(db(), me(), token_id)
    return _done("The token is revoked.")


def _done(message: str) -> ResponseReturnValue:
    db().commit()
    flash(message)
    return redirect(url_for(".show"))


def _page(faults: Sequence[str] = (), new_token: str | None = None) -> str:
    return render_template(
        "people/account.html",
        faults=faults,
        shortest=accounts.SHORTEST_PASSWORD,
        tokens=accounts.tokens_of(db(), me()),
        new_token=new_token,
    )
