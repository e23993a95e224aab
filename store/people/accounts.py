"""Users and the three ways in: a password, a one-time link and an API token."""

import hashlib
import re
import secrets
from functools import cache

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.orm import Session
from werkzeug.security import check_password_hash, generate_password_hash

from solver import InputError
from solver.errors import quoted
from store.db.clock import Now
from store.db.database import changed
from store.db.tables import ApiToken, SignInLink, User
from store.errors import ConflictError, NotFoundError
from store.names import tidy_name
from store.timing import SIGN_IN_LINK_SECONDS

SHORTEST_PASSWORD = 10
NAME = re.compile(r"\w[\w.@+'-]{0,79}")
EMAIL = re.compile(r"[\w.%+'-]{1,64}@[a-z\d.-]{1,180}", re.ASCII | re.IGNORECASE)
ACTIVE = select(User).where(~User.is_disabled)
# The provider can take away the rights of any other administrator, or be down.
LOCAL_ADMINS = ACTIVE.where(User.is_admin, User.issuer.is_(None))


def add_user(session: Session, name: str, *, email: str = "", is_admin: bool = False) -> User:
    name = plain_name(name)
    if not NAME.fullmatch(name):
        raise InputError(
            f"The name is {quoted(name)}. Use letters, digits, dots and hyphens, with no spaces."
        )
    if session.scalar(select(User).where(User.name == name)):
        raise InputError(f"There is already someone called {quoted(name)}. Choose another name.")
    user = User(name=name, is_admin=is_admin, session_stamp=secrets.token_hex(16))
    set_email(user, email)
    session.add(user)
    session.flush()
    return user


def plain_name(typed: str) -> str:
    return "".join(filter(str.isprintable, typed)).strip().lower()


def everyone(session: Session) -> list[User]:
    return list(session.scalars(select(User).order_by(User.name)))


def find_user(session: Session, name: str) -> User:
    if user := session.scalar(select(User).where(User.name == plain_name(name))):
        return user
    raise NotFoundError(f"Nobody is called {quoted(name)}. Check the list of people.")


def first_admin(session: Session) -> User | None:
    return session.scalar(LOCAL_ADMINS.order_by(User.id).limit(1))


def set_email(user: User, typed: str) -> None:
    address = typed.strip()
    if address and not EMAIL.fullmatch(address):
        raise InputError(f"{quoted(address)} is not an e-mail address. Give one, or none.")
    user.email = address or None


def disable(session: Session, user: User) -> None:
    """Shuts the user out at once. Their problems and runs stay."""
    other_admin = session.scalar(LOCAL_ADMINS.where(User.id != user.id).limit(1))
    if user.is_admin and user.is_local and not other_admin:
        raise ConflictError(
            f"{user.name} is the only administrator with a local account. Add another one first."
        )
    user.is_disabled = True
    session.execute(delete(ApiToken).where(ApiToken.user_id == user.id))
    end_sessions(session, user)


def enable(session: Session, user: User) -> None:
    user.is_disabled = False


def reset_password(session: Session, user: User) -> str:
    """Forget the password, and return the secret of a link with which to choose a new one."""
    if user.is_disabled:
        raise ConflictError(f"{user.name} is disabled. Enable the account first.")
    _check_is_local(user)
    user.password_hash = None
    end_sessions(session, user)
    return issue_link(session, user)


def _check_is_local(user: User) -> None:
    if not user.is_local:
        raise ConflictError(
            f"{user.name} uses the university's sign-in, and so has no password here. "
            "An administrator can make the account local."
        )


def end_sessions(session: Session, user: User) -> None:
    user.session_stamp = secrets.token_hex(16)
    session.execute(delete(SignInLink).where(SignInLink.user_id == user.id))


def set_password(user: User, password: str) -> None:
    """Also ends the user's sessions."""
    _check_is_local(user)
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"The password is too short. Use {SHORTEST_PASSWORD} characters or more.")
    user.password_hash = generate_password_hash(password)
    user.session_stamp = secrets.token_hex(16)


def user_by_password(session: Session, name: str, password: str) -> User | None:
    user = session.scalar(ACTIVE.where(User.name == plain_name(name)))
    # Hash something for an unknown name too, so that the delay does not tell which names exist.
    known = user.password_hash if user else None
    return user if check_password_hash(known or _decoy_hash(), password) else None


def active_user(session: Session, user_id: int) -> User | None:
    return session.scalar(ACTIVE.where(User.id == user_id))


def issue_token(session: Session, user: User, label: str) -> str:
    secret = "examplan_" + secrets.token_urlsafe(32)
    session.add(ApiToken(user_id=user.id, label=tidy_name(label), digest=digest(secret)))
    return secret


def tokens_of(session: Session, user: User) -> list[ApiToken]:
    return list(session.scalars(select(ApiToken).filter_by(user_id=user.id).order_by(ApiToken.id)))


def revoke_token(session: Session, user: User, token_id: int) -> None:
    for token in tokens_of(session, user):
        if token.id == token_id:
            session.delete(token)
            return
    raise NotFoundError(f"{user.name} has no token {token_id}. It may be revoked already.")


def user_by_token(session: Session, secret: str) -> User | None:
    return session.scalar(ACTIVE.join(ApiToken).where(ApiToken.digest == digest(secret)))


def issue_link(session: Session, user: User) -> str:
    secret = secrets.token_urlsafe(24)
    session.execute(delete(SignInLink).where(SignInLink.expires_at < Now()))
    expiry = Now() + SIGN_IN_LINK_SECONDS
    session.add(SignInLink(digest=digest(secret), user_id=user.id, expires_at=expiry))
    return secret


def user_by_link(session: Session, secret: str) -> User | None:
    return session.scalar(ACTIVE.join(SignInLink).where(_is_live_link(secret)))


def redeem_link(session: Session, secret: str) -> User | None:
    user = user_by_link(session, secret)
    # Of two requests that both found the link, only one deletes it.
    is_ours = user and changed(session, delete(SignInLink).where(_is_live_link(secret)))
    return user if is_ours else None


def _is_live_link(secret: str) -> ColumnElement[bool]:
    return (SignInLink.digest == digest(secret)) & (SignInLink.expires_at > Now())


def digest(secret: str) -> str:
    # These secrets are long and random, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()


@cache
def _decoy_hash() -> str:
    return generate_password_hash(secrets.token_hex())
