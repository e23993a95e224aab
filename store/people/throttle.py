"""Slowing down the guessing of passwords, across all dashboard processes."""

from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from store.db.clock import Now
from store.db.tables import SignInAttempt
from store.errors import ThrottledError
from store.people.accounts import digest, plain_name

WINDOW_MINUTES = 15
# The limit for a name alone is the highest, so that one stranger cannot lock its owner out.
MOST_FOR_NAME_AND_ADDRESS, MOST_FOR_ADDRESS, MOST_FOR_NAME = 5, 30, 50


def count_attempt(session: Session, name: str, address: str) -> None:
    """Commits the attempt before the password is checked, so that parallel guesses count too."""
    session.execute(
        delete(SignInAttempt).where(SignInAttempt.made_at < Now() - WINDOW_MINUTES * 60)
    )
    attempt = SignInAttempt(name_digest=_name_digest(name), address=address)
    session.add(attempt)
    session.commit()
    same_name, same_address = _is_for(name), SignInAttempt.address == address
    for condition, most in (
        (same_name & same_address, MOST_FOR_NAME_AND_ADDRESS),
        (same_address, MOST_FOR_ADDRESS),
        (same_name, MOST_FOR_NAME),
    ):
        if session.execute(select(func.count()).where(condition)).scalar_one() > most:
            session.delete(attempt)
            session.commit()
            raise ThrottledError(
                f"There have been too many wrong passwords. Wait {WINDOW_MINUTES} minutes, "
                "or ask an administrator for a sign-in link."
            )


def forgive(session: Session, name: str, address: str) -> None:
    session.execute(delete(SignInAttempt).where(_is_for(name), SignInAttempt.address == address))


def _is_for(name: str) -> ColumnElement[bool]:
    return SignInAttempt.name_digest == _name_digest(name)


def _name_digest(name: str) -> str:
    # People sometimes type their password into the name field.
    return digest(plain_name(name))
