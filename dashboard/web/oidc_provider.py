"""Talking to an OpenID provider: discovery, and the code flow with PKCE."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore
from typing import Any, NamedTuple, Self
from urllib.parse import quote

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.requests_client import OAuth2Session
from authlib.oidc.core import CodeIDToken
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry

from store.sign_in_settings import OidcSettings, is_private_channel

log = logging.getLogger("examplan.dashboard")

WAIT_SECONDS = 5
CLOCK_LEEWAY_SECONDS = 120
# Only those with a public key: never "none", nor one keyed by a shared secret.
ALGORITHMS = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)]
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
# A provider that hangs must leave threads for the pages of everyone else.
CALLS_AT_ONCE = BoundedSemaphore(4)
NO_ANSWER = (
    "The university's sign-in does not answer. Try again shortly. "
    "If it goes on, this server's administrator should check EXAMPLAN_OIDC_ISSUER."
)

Claims = dict[str, Any]


class ProviderError(Exception):
    """The provider cannot be used. The message is for the person who is signing in."""


class Attempt(NamedTuple):
    """The secrets that tie the provider's answer to the browser that asked."""

    state: str
    nonce: str
    verifier: str

    @classmethod
    def new(cls) -> Self:
        return cls(secrets.token_urlsafe(24), secrets.token_urlsafe(24), secrets.token_urlsafe(48))


class Provider:
    """It keeps nothing between requests, so new keys and addresses take effect at once."""

    def __init__(self, settings: OidcSettings, redirect_uri: str) -> None:
        self._settings, self._redirect_uri = settings, redirect_uri
        # With each call, as REQUESTS_CA_BUNDLE would override a session's own authority.
        self._options: dict[str, Any] = {
            "verify": settings.ca_file or True,
            "timeout": WAIT_SECONDS,
        }

    def address_for(self, attempt: Attempt, *, asks_again: bool) -> str:
        with _explained(), self._client() as client:
            address, _ = client.create_authorization_url(
                self._discover()["authorization_endpoint"],
                state=attempt.state,
                nonce=attempt.nonce,
                code_verifier=attempt.verifier,
                **({"prompt": "login"} if asks_again else {}),
            )
        return str(address)

    def claims_for(self, attempt: Attempt, code: str) -> Claims:
        wanted = {*self._settings.admission.claims, self._settings.name_claim, "email"}
        with _explained():
            metadata = self._discover()
            token = self._redeem(metadata, attempt, code)
            claims = self._verify(metadata, attempt, token)
            if wanted <= claims.keys() or not metadata.get("userinfo_endpoint"):
                return claims
            return self._user_info(metadata, token, claims["sub"]) | claims

    def _client(self, **more: str) -> OAuth2Session:
        return OAuth2Session(
            self._settings.client_id,
            self._settings.client_secret,
            scope=self._settings.scopes,
            redirect_uri=self._redirect_uri,
            code_challenge_method="S256",
            **more,
        )

    def _get(self, address: str, **headers: str) -> Any:
        response = requests.get(address, headers=headers, **self._options)
        response.raise_for_status()
        if not isinstance(answer := response.json(), dict):
            raise ValueError(f"{address} gave no JSON object")
        return answer

    def _discover(self) -> Claims:
        issuer = self._settings.issuer
        metadata: Claims = self._get(f"{issuer}/.well-known/openid-configuration")
        if str(metadata["issuer"]).rstrip("/") != issuer:
            raise ProviderError(
                f"The university's sign-in calls itself {metadata['issuer']}. This server's "
                "administrator should check that, and give it in EXAMPLAN_OIDC_ISSUER."
            )
        addresses = [*(metadata[key] for key in ENDPOINTS), metadata.get("userinfo_endpoint")]
        if not all(is_private_channel(str(each)) for each in addresses if each):
            raise ValueError("an endpoint of the provider does not use https")
        return metadata

    def _redeem(self, metadata: Claims, attempt: Attempt, code: str) -> Claims:
        methods = metadata.get("token_endpoint_auth_methods_supported") or ["client_secret_basic"]
        # RFC 6749 wants these two escaped, which Authlib's own Basic authentication leaves out.
        credentials = self._settings.client_id, self._settings.client_secret
        basic = tuple(quote(each, safe="") for each in credentials)
        with self._client(token_endpoint_auth_method="client_secret_post") as client:
            token = client.fetch_token(
                metadata["token_endpoint"],
                grant_type="authorization_code",
                code=code,
                code_verifier=attempt.verifier,
                auth=basic if "client_secret_basic" in methods else None,
                **self._options,
            )
        return dict(token)

    def _verify(self, metadata: Claims, attempt: Attempt, token: Claims) -> Claims:
        keys, client_id = self._get(metadata["jwks_uri"]), self._settings.client_id
        registry = JWSRegistry(algorithms=ALGORITHMS, strict_check_header=False)
        signed = jwt.decode(token["id_token"], KeySet.import_key_set(keys), registry=registry)
        claims = CodeIDToken(
            signed.claims,
            signed.header,
            {"iss": {"value": metadata["issuer"]}, "aud": {"value": client_id}},
            {"nonce": attempt.nonce, "client_id": client_id, "access_token": token["access_token"]},
        )
        claims.validate(leeway=CLOCK_LEEWAY_SECONDS)
        return dict(claims)

    def _user_info(self, metadata: Claims, token: Claims, subject: str) -> Claims:
        bearer = f"Bearer {token['access_token']}"
        try:
            claims: Claims = self._get(metadata["userinfo_endpoint"], Authorization=bearer)
        except requests.HTTPError as error:
            # Some providers open this endpoint only to certain clients.
            if error.response is None or error.response.status_code not in (401, 403):
                raise
            log.warning("The OpenID provider refuses its userinfo, so only the ID token counts")
            return {}
        if claims.get("sub") != subject:
            raise ValueError("the userinfo is of someone else than the ID token")
        return claims


@contextmanager
def _explained() -> Iterator[None]:
    if not CALLS_AT_ONCE.acquire(blocking=False):
        raise ProviderError("The university's sign-in is busy. Try again in a moment.")
    try:
        yield
    # The last three are what an answer of the wrong shape raises, here or in the libraries.
    except (OSError, AuthlibBaseError, JoseError, LookupError, TypeError, ValueError) as error:
        log.error("The OpenID provider cannot be used: %r", error)
        raise ProviderError(_in_words(error)) from None
    finally:
        CALLS_AT_ONCE.release()


def _in_words(error: Exception) -> str:
    if isinstance(error, requests.exceptions.SSLError):
        return (
            "This server does not trust the certificate of the university's sign-in. "
            "Its administrator should name the certificate authority in EXAMPLAN_OIDC_CA_FILE."
        )
    if isinstance(error, OSError):  # as are all the errors of requests
        return NO_ANSWER
    if getattr(error, "error", None) in ("invalid_client", "unauthorized_client"):
        return (
            "The university's sign-in refuses this server. Its administrator should check "
            "EXAMPLAN_OIDC_CLIENT_ID and EXAMPLAN_OIDC_CLIENT_SECRET."
        )
    return (
        "The answer of the university's sign-in could not be verified. Try again. "
        "If it goes on, this server's administrator will find the reason in its log."
    )
