"""Users and the three ways in: a password, a one-time link and an API token."""

import hashlib
import secrets
from functools import cache

from sqlalchemy import delete, select
from sqlalchemy.orm import Session
from werkzeug.security import check_password_hash, generate_password_hash

from solver import InputError
from store.clock import Now
from store.tables import ApiToken, SignInLink, User
from store.timing import SIGN_IN_LINK_SECONDS

SHORTEST_PASSWORD = 10


def add_user(session: Session, name: str, *, is_admin: bool = False) -> User:
    user = User(name=name, is_admin=is_admin, session_stamp=secrets.token_hex(16))
    session.add(user)
    session.flush()
    return user


def first_admin(session: Session) -> User | None:
    return session.scalar(select(User).where(User.is_admin).order_by(User.id).limit(1))


def set_password(user: User, password: str) -> None:
    """Also ends the user's sessions."""
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"The password is too short. Use {SHORTEST_PASSWORD} characters or more.")
    user.password_hash = generate_password_hash(password)
    user.session_stamp = secrets.token_hex(16)


def user_by_password(session: Session, name: str, password: str) -> User | None:
    user = session.scalar(select(User).where(User.name == name.strip().lower()))
    # Hash something for an unknown name too, so that the delay does not tell which names exist.
    known = user.password_hash if user else None
    return user if check_password_hash(known or _decoy_hash(), password) else None


def issue_token(session: Session, user: User, label: str) -> str:
    secret = "examplan_" + secrets.token_urlsafe(32)
    session.add(ApiToken(user_id=user.id, label=label, digest=_digest(secret)))
    return secret


def user_by_token(session: Session, secret: str) -> User | None:
    return session.scalar(select(User).join(ApiToken).where(ApiToken.digest == _digest(secret)))


def issue_link(session: Session, user: User) -> str:
    secret = secrets.token_urlsafe(24)
    session.execute(delete(SignInLink).where(SignInLink.expires_at < Now()))
    expiry = Now() + SIGN_IN_LINK_SECONDS
    session.add(SignInLink(digest=_digest(secret), user_id=user.id, expires_at=expiry))
    return secret


def redeem_link(session: Session, secret: str) -> User | None:
    user_id = session.scalar(
        delete(SignInLink)
        .where(SignInLink.digest == _digest(secret), SignInLink.expires_at > Now())
        .returning(SignInLink.user_id)
    )
    return session.get(User, user_id) if user_id else None


def _digest(secret: str) -> str:
    # These secrets are long and random, so a fast hash is enough.
    return hashlib.sha256(secret.encode()).hexdigest()


@cache
def _decoy_hash() -> str:
    return generate_password_hash(secrets.token_hex())
