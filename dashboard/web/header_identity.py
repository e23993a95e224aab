"""Whom the trusted proxy names in a header, after Shibboleth or CAS has signed them in."""

import logging
import re
from contextlib import suppress

from flask import request

from dashboard.web.context import services
from dashboard.web.peer import PEER
from store.people.identities import Identity, is_subject, plain_subject
from store.sign_in_settings import PROXY, HeaderSettings

log = logging.getLogger("examplan.dashboard")

# Apache writes this for a variable that is not set.
UNSET = "(null)"


def named_by_proxy() -> Identity | None:
    settings = services().config.sign_in.header
    if settings is None or (subject := _subject(settings)) is None:
        return None

    def values_of(header: str) -> list[str]:
        if header.lower() == settings.user.lower():
            return [subject, _text(header)]
        # Shibboleth puts a backslash before a separator that is part of a value.
        values = re.split(rf"(?<!\\){re.escape(settings.separator)}", _text(header))
        return [value.strip() for value in values if value.strip()]

    emails = values_of(settings.email) if settings.email else []
    return Identity(
        PROXY,
        subject,
        name=subject,
        email=emails[0] if emails else "",
        may_join=settings.admission.may_join(values_of),
        is_admin=settings.admission.is_admin(values_of),
    )


def _subject(settings: HeaderSettings) -> str | None:
    if not (text := _text(settings.user)):
        return None
    if (peer := request.environ.get(PEER)) != settings.proxy:
        log.warning("%s is ignored from %s, which is not the trusted proxy", settings.user, peer)
        return None
    # Waitress joins repeated headers with a comma, and one of them would be the visitor's own.
    if ", " in text or not is_subject(text):
        log.warning(
            "%s is ignored, as it is not one name. The proxy must replace it", settings.user
        )
        return None
    return plain_subject(PROXY, text)


def _text(header: str) -> str:
    text = request.headers.get(header, "").strip(" \t")
    with suppress(UnicodeError):  # WSGI reads every header as Latin-1
        text = text.encode("latin-1").decode()
    return "" if text == UNSET else text
