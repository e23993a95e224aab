"""Signing in and out."""

import re

from flask import Blueprint, abort, flash, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from dashboard.web import oidc_identity, security
from dashboard.web.context import db, me, services
from dashboard.web.header_identity import named_by_proxy
from dashboard.web.oidc_provider import Provider, ProviderError
from store.errors import ForbiddenError
from store.people import accounts, identities
from store.sign_in_settings import PROXY, OidcSettings

blueprint = Blueprint("sign_in", __name__)

LOCAL_PATH = re.compile(r"(/[\w.-]+)+", re.ASCII)


@blueprint.get("/sign-in")
@security.public
def form() -> ResponseReturnValue:
    if current_user.is_authenticated:
        return _onwards()
    return by_proxy() if named_by_proxy() and security.SIGNED_OUT not in session else _page()


@blueprint.get("/sign-in/proxy")
@security.public
def by_proxy() -> ResponseReturnValue:
    if services().config.sign_in.header is None:
        abort(404)
    if (identity := named_by_proxy()) is None:
        fault = (
            "The proxy did not say who you are. This server's administrator should check "
            "EXAMPLAN_HEADER_USER and EXAMPLAN_TRUSTED_PROXY."
        )
        return _page(fault), 401
    try:
        security.sign_in(identities.admit(db(), identity))
    except ForbiddenError as refusal:
        return _page(str(refusal)), 403
    return _onwards()


# Reached by a link, as our CSP lets no form lead to another site.
@blueprint.get("/sign-in/oidc")
@security.public
def to_provider() -> ResponseReturnValue:
    wanted, asks_again = request.args.get("next", ""), security.SIGNED_OUT in session
    try:
        return redirect(oidc_identity.begin(_provider(), wanted, asks_again=asks_again))
    except ProviderError as error:
        return _page(str(error)), 502


@blueprint.get("/sign-in/oidc/callback")
@security.public
def from_provider() -> ResponseReturnValue:
    provider = _provider()
    try:
        attempt, wanted = oidc_identity.take_attempt()
        claims = provider.claims_for(attempt, request.args.get("code", ""))
        security.sign_in(identities.admit(db(), oidc_identity.identity_of(_oidc(), claims)))
    except ForbiddenError as refusal:
        session[security.SIGNED_OUT] = True  # so that the provider offers to be someone else
        return _page(str(refusal)), 403
    except ProviderError as error:
        return _page(str(error)), 502
    return _onwards(wanted)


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
    header = services().config.sign_in.header
    address = header.sign_out_url if header and me().issuer == PROXY else None
    security.sign_out("You are signed out.")
    if address is None:
        return redirect(url_for(".form"))
    # Our CSP stops a form's redirect to another site.
    page = render_template("people/signing_out.html", address=address)
    return page, {"Refresh": f"0; url={address}"}


def _oidc() -> OidcSettings:
    return services().config.sign_in.oidc or abort(404)


def _provider() -> Provider:
    return Provider(_oidc(), url_for(".from_provider", _external=True))


def _page(*faults: str) -> str:
    settings = services().config.sign_in
    return render_template(
        "people/sign_in.html", faults=faults, settings=settings, named=named_by_proxy()
    )


def _onwards(wanted: str = "") -> ResponseReturnValue:
    wanted = wanted or request.args.get("next", "")
    is_local = LOCAL_PATH.fullmatch(wanted)
    return redirect(request.script_root + wanted if is_local else url_for("seasons.index"))
