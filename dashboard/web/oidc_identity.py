"""Sending a browser to the OpenID provider, and learning whom it comes back as."""

import logging
import re
from functools import partial
from typing import Any

from flask import request, session

from dashboard.web.oidc_provider import Attempt, Claims, Provider, ProviderError
from store.errors import ForbiddenError
from store.people.identities import Identity, is_subject
from store.sign_in_settings import OidcSettings

log = logging.getLogger("examplan.dashboard")

ATTEMPTS = "oidc_attempts"
# One for each open tab, as far as a cookie has room.
ATTEMPTS_KEPT, LONGEST_PATH = 4, 200


def begin(provider: Provider, wanted: str, *, asks_again: bool) -> str:
    """Return the provider's address for this browser. `wanted` comes back from `take_attempt`."""
    attempt = Attempt.new()
    address = provider.address_for(attempt, asks_again=asks_again)
    noted = [*attempt, wanted if len(wanted) <= LONGEST_PATH else ""]
    session[ATTEMPTS] = [*session.get(ATTEMPTS, []), noted][-ATTEMPTS_KEPT:]
    return address


def take_attempt() -> tuple[Attempt, str]:
    """The one that this request answers, and the page that was wanted. Each works once."""
    if "error" in request.args:
        raise ForbiddenError(_refusal(request.args["error"]))
    attempts = session.get(ATTEMPTS, [])
    for noted in attempts:
        if (attempt := Attempt(*noted[:-1])).state == request.args.get("state"):
            session[ATTEMPTS] = [each for each in attempts if each != noted]
            return attempt, noted[-1]
    raise ForbiddenError("This sign-in is out of date, or began in another browser. Start again.")


def identity_of(settings: OidcSettings, claims: Claims) -> Identity:
    if not (isinstance(subject := claims["sub"], str) and is_subject(subject)):
        raise ProviderError(
            "The university's sign-in gave no usable identifier for you. Tell its administrator."
        )
    emails = _values(claims, "email")
    names = [*_values(claims, settings.name_claim), *emails, subject]
    # At many providers people can type any address, so only a verified one gives rights.
    is_verified = _values(claims, "email_verified") == ["true"]
    values_of = partial(_values, claims if is_verified else claims | {"email": None})
    if not (may_join := settings.admission.may_join(values_of)):
        log.info("%r may not join; the provider sent the claims %s", subject, sorted(claims))
    is_admin = settings.admission.is_admin(values_of)
    return Identity(
        settings.issuer, subject, names[0], emails[0] if emails else "", may_join, is_admin
    )


def _values(claims: Claims, name: str) -> list[str]:
    """A dot leads into a nested claim, as in Keycloak's realm_access.roles."""
    found: Any = claims
    for key in [name] if name in claims else name.split("."):
        found = found.get(key) if isinstance(found, dict) else None
    values = found if isinstance(found, list) else [found]
    texts = (str(each).lower() if isinstance(each, int) else each for each in values)
    return [each for each in texts if isinstance(each, str) and each and each.isprintable()]


def _refusal(error: str) -> str:
    description = request.args.get("error_description", "")
    log.warning("The OpenID provider refused a sign-in: %.80r %.300r", error, description)
    # Anyone can write this address, so its own words are not shown as ours.
    code = f" ({error})" if re.fullmatch("[a-z_]{1,40}", error) else ""
    return (
        f"The university's sign-in did not let you in{code}. "
        "Try again, or ask this server's administrator."
    )
