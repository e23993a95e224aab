"""The administrator's list of people."""

from collections.abc import Sequence

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from dashboard.web.context import db, me, services
from solver import InputError
from store.db.tables import User
from store.errors import ConflictError, ForbiddenError
from store.people import accounts, identities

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


@blueprint.post("/<name>/<any(disable, enable, reset, local):action>")
def change(name: str, action: str) -> ResponseReturnValue:
    user = _someone_else(name)
    if action == "local":
        return _page_with_link(user, identities.make_local(db(), user))
    if action == "reset":
        return _page_with_link(user, accounts.reset_password(db(), user))
    (accounts.disable if action == "disable" else accounts.enable)(db(), user)
    db().commit()
    return redirect(url_for(".index"))


@blueprint.post("/move")
def move() -> ResponseReturnValue:
    try:
        issuer = services().config.sign_in.issuer_for(request.form.get("way"))
        user = _someone_else(request.form.get("account", ""))
        identities.move_to(db(), user, issuer, request.form.get("subject", ""))
    except (InputError, ConflictError) as error:
        return _page(move_faults=[str(error)]), 400
    db().commit()
    flash(f"{user.name} now uses the university's sign-in.")
    return redirect(url_for(".index"))


def _someone_else(name: str) -> User:
    user = accounts.find_user(db(), name)
    if user.id == me().id:
        raise ConflictError(
            "This is your own account. Change it on the Account page, or ask another administrator."
        )
    return user


def _page_with_link(user: User, secret: str) -> str:
    db().commit()
    return _page(link=(user, url_for("sign_in.with_link", secret=secret, _external=True)))


def _page(
    *faults: str, link: tuple[User, str] | None = None, move_faults: Sequence[str] = ()
) -> str:
    return render_template(
        "people/people.html",
        people=accounts.everyone(db()),
        first_admin=accounts.first_admin(db()),
        issuers=services().config.sign_in.issuers,
        faults=faults,
        move_faults=move_faults,
        link=link,
    )
