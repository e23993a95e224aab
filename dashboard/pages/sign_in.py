"""Signing in and out."""

import re

from flask import Blueprint, flash, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from dashboard.web import security
from dashboard.web.context import db
from store.people import accounts

blueprint = Blueprint("sign_in", __name__)

LOCAL_PATH = re.compile(r"(/[\w.-]+)+", re.ASCII)


@blueprint.get("/sign-in")
@security.public
def form() -> ResponseReturnValue:
    return _onwards() if current_user.is_authenticated else _page()


@blueprint.post("/sign-in")
@security.public
def with_password() -> ResponseReturnValue:
    name, password = request.form.get("name", ""), request.form.get("password", "")
    user = security.check_password(name, password)
    if user is None:
        return _page("The name or the password is wrong. Try again."), 401
    security.sign_in(user)
    return _onwards()


@blueprint.route("/sign-in/<secret>", methods=["GET", "POST"])
@security.public
def with_link(secret: str) -> ResponseReturnValue:
    if request.method == "HEAD":  # a link checker must not use the link up
        return ""
    # Invitations travel by mail and chat, whose previews open every link.
    invited = accounts.user_by_link(db(), secret) if request.method == "GET" else None
    if invited and invited != accounts.first_admin(db()):
        return render_template("people/invitation.html", name=invited.name)
    user = accounts.redeem_link(db(), secret)
    db().commit()
    if user:
        security.sign_in(user)
        # The first administrator can always get a link from the server; others need a password.
        if not user.password_hash and user != accounts.first_admin(db()):
            flash("Welcome. Choose a password, so that you can sign in again.")
            return redirect(url_for("account.show"))
    elif not current_user.is_authenticated:
        return _page("This link has been used or has expired. Ask for a new one."), 401
    return _onwards()


@blueprint.post("/sign-out")
def sign_out() -> ResponseReturnValue:
    session.clear()
    flash("You are signed out.")
    return redirect(url_for(".form"))


def _page(*faults: str) -> str:
    return render_template("people/sign_in.html", faults=faults)


def _onwards() -> ResponseReturnValue:
    wanted = request.args.get("next", "")
    is_local = LOCAL_PATH.fullmatch(wanted)
    return redirect(request.script_root + wanted if is_local else url_for("seasons.index"))
