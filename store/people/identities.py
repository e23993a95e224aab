"""Accounts of the university's own sign-in. They are found by issuer and subject, never by name."""

import re
from contextlib import suppress
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from solver import InputError
from solver.errors import quoted
from store.db.tables import User
from store.errors import ConflictError, ForbiddenError
from store.people import accounts
from store.sign_in_settings import PROXY

LONGEST_SUBJECT = 255  # as in OpenID Connect


@dataclass(frozen=True)
class Identity:
    """What the provider or the proxy says of someone."""

    issuer: str
    subject: str
    name: str
    email: str
    may_join: bool
    is_admin: bool


def plain_subject(issuer: str, text: str) -> str:
    # CAS passes a name on in whichever case it was typed.
    return text.lower() if issuer == PROXY and text.isascii() else text


def is_subject(text: str) -> bool:
    return 0 < len(text) <= LONGEST_SUBJECT and text.isprintable()


def admit(session: Session, identity: Identity) -> User:
    """Their account, which is made at their first visit. It commits, even if it refuses them."""
    user = _holder(session, identity.issuer, identity.subject)
    if user:
        user.is_admin = identity.is_admin
        if not identity.may_join:
            accounts.end_sessions(session, user)
    elif identity.may_join:
        user = _add(session, identity)
    session.commit()
    if user is None or not identity.may_join:
        raise ForbiddenError(
            f"The university knows you as {identity.name}, but you are not among those who may "
            "use this server. Ask its administrator."
        )
    if user.is_disabled:
        raise ForbiddenError(f"Your account, {user.name}, is disabled. Ask an administrator.")
    return user


def move_to(session: Session, user: User, issuer: str, typed: str) -> None:
    """From now on only this subject gets in. The account keeps its seasons, roles and tokens."""
    if user == accounts.first_admin(session):
        raise ConflictError(
            f"{user.name} is the first administrator, who must get in even when the university's "
            "sign-in is down. Move another account."
        )
    if not is_subject(subject := plain_subject(issuer, typed.strip())):
        raise InputError(
            f"The identifier must have 1 to {LONGEST_SUBJECT} visible characters. "
            "Copy it from the page that refused the person, or from the list of people."
        )
    if (holder := _holder(session, issuer, subject)) and holder != user:
        _give_up_identity(session, holder)
    user.issuer, user.subject, user.password_hash = issuer, subject, None
    accounts.end_sessions(session, user)


def make_local(session: Session, user: User) -> str:
    """Return the secret of a link with which to choose a password."""
    if user.is_local:
        raise ConflictError(f"{user.name} is a local account already. Reset its password instead.")
    user.issuer = user.subject = None
    return accounts.reset_password(session, user)


def _holder(session: Session, issuer: str, subject: str) -> User | None:
    return session.scalar(select(User).filter_by(issuer=issuer, subject=subject))


def _give_up_identity(session: Session, holder: User) -> None:
    if not holder.is_disabled:
        raise ConflictError(
            f"That identifier signs in to the account {holder.name}. "
            f"If that is a second account of the same person, disable {holder.name} first."
        )
    holder.issuer = holder.subject = None
    holder.is_admin = False  # it was the provider's word
    session.flush()


def _add(session: Session, identity: Identity) -> User:
    name = _account_name(identity.name)
    if session.scalar(select(User).where(User.name == name)):
        raise ForbiddenError(
            f"There is already an account called {quoted(name)}, which this sign-in does not open. "
            "Ask an administrator to move it to you, or to make you another. "
            f"They need your identifier, which is {identity.subject}"
        )
    user = accounts.add_user(session, name, is_admin=identity.is_admin)
    user.issuer, user.subject = identity.issuer, identity.subject
    with suppress(InputError):  # an odd address keeps nobody out
        accounts.set_email(user, identity.email)
    return user


def _account_name(text: str) -> str:
    """The nearest that `accounts.NAME` allows."""
    name = re.sub(r"[^\w.@+'-]+", "-", accounts.plain_name(text))
    return re.sub(r"^\W+", "", name)[:80] or "member"
