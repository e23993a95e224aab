"""Sign-in, CSRF protection and headers. A route is closed unless it is marked `public`."""

import hashlib
from collections.abc import Callable
from datetime import timedelta
from typing import Any, TypeVar

from flask import (
    Flask,
    Request,
    Response,
    abort,
    current_app,
    flash,
    g,
    redirect,
    request,
    session,
    url_for,
)
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user
from flask_wtf import CSRFProtect

from dashboard.web.checked_request import CheckedRequest
from dashboard.web.context import db, is_api_request, me
from dashboard.web.header_identity import named_by_proxy
from store.config import Config
from store.db.tables import User
from store.errors import ForbiddenError
from store.people import accounts, identities, throttle
from store.sign_in_settings import PROXY, check_ca_file

View = TypeVar("View", bound=Callable[..., Any])

SESSION_LIFETIME = timedelta(days=14)
# In the cookie: whom the proxy named at sign-in, and that nobody is to be let in unasked.
PROXY_USER, SIGNED_OUT = "proxy_user", "signed_out"
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class Visitor(UserMixin):  # type: ignore[misc]
    def __init__(self, user: User) -> None:
        self.user = user

    def get_id(self) -> str:
        return f"{self.user.id}:{self.user.session_stamp}"


def public(view: View) -> View:
    vars(view)["is_public"] = True
    return view


def check_password(name: str, password: str) -> User | None:
    """Raises `ThrottledError` after too many wrong ones."""
    address = request.remote_addr or ""
    throttle.count_attempt(db(), name, address)
    if user := accounts.user_by_password(db(), name, password):
        throttle.forgive(db(), name, address)
        db().commit()
    return user


def sign_in(user: User) -> None:
    session.clear()
    session.permanent = True
    login_user(Visitor(user))
    if identity := named_by_proxy():
        session[PROXY_USER] = identity.subject


def sign_out(message: str, kind: str = "message") -> None:
    logout_user()
    session.clear()
    session[SIGNED_OUT] = True
    flash(message, kind)


def install(app: Flask, config: Config) -> None:
    if config.sign_in.oidc:
        check_ca_file(config.sign_in.oidc)
    app.request_class = CheckedRequest
    key = config.signing_key()
    app.config.update(
        SECRET_KEY=key,
        # Cookies ignore ports, so two servers on one host need different names.
        SESSION_COOKIE_NAME=f"examplan_{hashlib.sha256(key.encode()).hexdigest()[:6]}",
        SESSION_COOKIE_SAMESITE="Lax",
        # A slow poll would otherwise put back a cookie that a sign-out has just removed.
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=SESSION_LIFETIME,
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,  # pages stay open overnight
    )
    manager = LoginManager(app)
    manager.user_loader(_visitor_by_cookie)
    manager.request_loader(_visitor_by_token)
    app.before_request(_require_sign_in)
    app.after_request(_add_headers)


def protect_forms(app: Flask) -> None:
    """This reads the request's body, so whatever passes that on is installed before it."""
    csrf = CSRFProtect(app)

    @app.before_request
    def check_token() -> None:
        # No other site can make a browser send an API token, so those requests need no more proof.
        if request.endpoint and "by_token" not in g:
            csrf.protect()


def _require_sign_in() -> ResponseReturnValue | None:
    if is_public(request.endpoint):
        return None
    if current_user.is_authenticated and "by_token" not in g:
        _follow_the_proxy()
    return None if current_user.is_authenticated else _turn_away()


def _follow_the_proxy() -> None:
    """End a session that the proxy no longer vouches for. Only the sign-in page begins one."""
    identity = named_by_proxy()
    if identity and session.get(PROXY_USER, identity.subject) != identity.subject:
        logout_user()
        session.clear()
    # The proxy must let the API through for tokens, so what it says there proves nothing.
    elif me().issuer == PROXY and not is_api_request():
        if identity is None:
            sign_out("Your sign-in at the university has ended. Sign in again.", "warning")
            return
        try:
            identities.admit(db(), identity)
        except ForbiddenError as refusal:
            sign_out(str(refusal), "bad")


def is_public(endpoint: str | None) -> bool:
    if endpoint is None:
        return True
    return endpoint == "static" or hasattr(current_app.view_functions[endpoint], "is_public")


def _turn_away() -> ResponseReturnValue:
    if is_api_request():
        abort(
            401,
            'The API token is missing, wrong or revoked. Send "Authorization: Bearer TOKEN"; '
            "make one on the Account page.",
        )
    wanted = request.path if request.method == "GET" and request.path != "/" else None
    return redirect(url_for("sign_in.form", next=wanted))


def _visitor_by_cookie(identity: str) -> Visitor | None:
    user = accounts.active_user(db(), int(identity.partition(":")[0]))
    return Visitor(user) if user and Visitor(user).get_id() == identity else None


def _visitor_by_token(incoming: Request) -> Visitor | None:
    header = incoming.authorization
    if not (is_api_request() and header and header.type == "bearer" and header.token):
        return None
    if user := accounts.user_by_token(db(), header.token):
        g.by_token = True
        return Visitor(user)
    return None


def _add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    if request.is_secure:
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
    if request.endpoint != "static":
        response.headers.setdefault("Cache-Control", "no-store")
    if response.status_code == 401 and is_api_request():
        response.headers["WWW-Authenticate"] = "Bearer"
    return response
