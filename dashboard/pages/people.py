"""The administrator's list of people."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.web.context import db, me
from solver import InputError
from store.db.tables import User
from store.errors import ConflictError, ForbiddenError
from store.people import accounts

blueprint = Blueprint("people", __name__, url_prefix="/people")


@blueprint.before_request
def administrators_only() -> None:
    if not me().is_admin:
        raise ForbiddenError("Only an administrator manages people. Ask one.")


@blueprint.get("")
def index() -> str:
    return _page()


@blueprint.post("")
def invite() -> ResponseReturnValue:
    name, email = request.form.get("name", ""), request.form.get("email", "")
    try:
        user = accounts.add_user(db(), name, email=email, is_admin="admin" in request.form)
    except InputError as error:
        return _page(*error.faults), 400
    return _page_with_link(user, accounts.issue_link(db(), user))


@blueprint.post("/<name>/<any(disable, enable, reset):action>")
def change(name: str, action: str) -> ResponseReturnValue:
    user = accounts.find_user(db(), name)
    if user.id == me().id:
        raise ConflictError("This is your own account. Change it on the Account page.")
    if action == "reset":
        return _page_with_link(user, accounts.reset_password(db(), user))
    (accounts.disable if action == "disable" else accounts.enable)(db(), user)
    db().commit()
    return redirect(url_for(".index"))


def _page_with_link(user: User, secret: str) -> str:
    db().commit()
    return _page(link=(user, url_for("sign_in.with_link", secret=secret, _external=True)))


def _page(*faults: str, link: tuple[User, str] | None = None) -> str:
    return render_template(
        "people/people.html", people=accounts.everyone(db()), faults=faults, link=link
    )
