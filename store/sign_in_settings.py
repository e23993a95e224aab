"""The settings of a university's own sign-in: OpenID Connect, and a header from the proxy."""

import re
import ssl
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from store.environment import read_setting, read_url
from store.errors import ConflictError, SetupError

# What stands for the issuer of accounts that the proxy names. No issuer's address looks like it.
PROXY = "proxy"
EVERYONE = "*"
DEFAULT_SCOPES = "openid profile email"
OIDC_NEEDS = {
    "OIDC_ISSUER": "the provider's address, such as https://login.example.edu",
    "OIDC_CLIENT_ID": "the client ID that the provider gave this server",
    "OIDC_CLIENT_SECRET": "the secret that the provider gave this server",
    "OIDC_MEMBERS": "who may join, such as groups=exams-office, or to * for everyone",
    "PUBLIC_URL": "this server's address, to which the provider sends people back",
}
HEADER_NEEDS = {
    "HEADER_USER": "the header that names the person, such as X-Remote-User",
    "HEADER_MEMBERS": "who may join, such as X-Groups=exams-office, or to * for everyone",
    "TRUSTED_PROXY": "the IP address of the proxy that sets the header",
}

ValuesOf = Callable[[str], Iterable[str]]


class Condition(NamedTuple):
    claim: str  # or a header; empty if everyone meets the condition
    pattern: str

    def is_met(self, values_of: ValuesOf) -> bool:
        pattern = ".*".join(map(re.escape, self.pattern.split("*")))
        return not self.claim or any(re.fullmatch(pattern, each) for each in values_of(self.claim))


@dataclass(frozen=True)
class Admission:
    """Meeting any one condition of a kind is enough."""

    members: tuple[Condition, ...]
    admins: tuple[Condition, ...] = ()

    @property
    def claims(self) -> set[str]:
        return {each.claim for each in (*self.members, *self.admins) if each.claim}

    def is_admin(self, values_of: ValuesOf) -> bool:
        return any(each.is_met(values_of) for each in self.admins)

    def may_join(self, values_of: ValuesOf) -> bool:
        return any(each.is_met(values_of) for each in (*self.members, *self.admins))


@dataclass(frozen=True)
class OidcSettings:
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)
    admission: Admission
    scopes: str
    name_claim: str
    ca_file: str | None


@dataclass(frozen=True)
class HeaderSettings:
    proxy: str
    user: str
    admission: Admission
    email: str | None
    separator: str
    sign_out_url: str | None


@dataclass(frozen=True)
class SignInSettings:
    oidc: OidcSettings | None = None
    header: HeaderSettings | None = None

    @property
    def issuers(self) -> dict[str, str]:
        """Of the ways that are on, by the way's name."""
        by_oidc = {"oidc": self.oidc.issuer} if self.oidc else {}
        return by_oidc | ({"header": PROXY} if self.header else {})

    def issuer_for(self, way: str | None) -> str:
        """The way may go unsaid while only one is on."""
        ways = [each for each in self.issuers if way in (each, None)]
        if not ways:
            raise ConflictError(
                "That way of signing in is off. Set EXAMPLAN_OIDC_ISSUER or EXAMPLAN_HEADER_USER "
                "and the settings that go with it, as the server has them."
            )
        if len(ways) > 1:
            raise ConflictError("Both ways of signing in are on. Choose oidc or header (--way).")
        return self.issuers[ways[0]]


def read_sign_in(environment: Mapping[str, str]) -> SignInSettings:
    return SignInSettings(_read_oidc(environment), _read_header(environment))


def is_private_channel(url: str) -> bool:
    parts = urlsplit(url)
    is_local = parts.hostname in ("localhost", "127.0.0.1", "::1")
    return parts.scheme == "https" or (parts.scheme == "http" and is_local)


def _read_oidc(environment: Mapping[str, str]) -> OidcSettings | None:
    if not _is_on(environment, "OIDC_", OIDC_NEEDS):
        return None
    return OidcSettings(
        issuer=read_setting(environment, "OIDC_ISSUER", _issuer) or "",
        client_id=read_setting(environment, "OIDC_CLIENT_ID", str) or "",
        client_secret=read_setting(environment, "OIDC_CLIENT_SECRET", str) or "",
        admission=_read_admission(environment, "OIDC_", str),
        scopes=read_setting(environment, "OIDC_SCOPES", _scopes) or DEFAULT_SCOPES,
        name_claim=read_setting(environment, "OIDC_NAME_CLAIM", str) or "preferred_username",
        ca_file=read_setting(environment, "OIDC_CA_FILE", lambda text: str(Path(text).resolve())),
    )


def _read_header(environment: Mapping[str, str]) -> HeaderSettings | None:
    if not _is_on(environment, "HEADER_", HEADER_NEEDS):
        return None
    return HeaderSettings(
        proxy=read_setting(environment, "TRUSTED_PROXY", _one_address) or "",
        user=read_setting(environment, "HEADER_USER", _header_name) or "",
        admission=_read_admission(environment, "HEADER_", _header_name),
        email=read_setting(environment, "HEADER_EMAIL", _header_name),
        separator=read_setting(environment, "HEADER_SEPARATOR", str) or ";",
        sign_out_url=read_setting(environment, "HEADER_SIGN_OUT_URL", _web_address),
    )


def check_ca_file(settings: OidcSettings) -> None:
    """Not while the settings are read, since a worker's host need not have the file."""
    try:
        if settings.ca_file:
            ssl.create_default_context(cafile=settings.ca_file)
    except OSError as error:
        raise SetupError(
            f"EXAMPLAN_OIDC_CA_FILE, {settings.ca_file}, cannot be used ({error.strerror}). "
            "Give a readable PEM file with the certificate of the provider's authority."
        ) from None


def _is_on(environment: Mapping[str, str], prefix: str, needs: Mapping[str, str]) -> bool:
    given = sorted(name for name, text in environment.items() if text.strip())
    first = next((name for name in given if name.startswith(f"EXAMPLAN_{prefix}")), None)
    cures = [
        f"Set EXAMPLAN_{name} to {meaning}."
        for name, meaning in needs.items()
        if f"EXAMPLAN_{name}" not in given
    ]
    if first and cures:
        raise SetupError(f"{first} is set, but that sign-in needs more. {' '.join(cures)}")
    return first is not None


def _read_admission(
    environment: Mapping[str, str], prefix: str, read_claim: Callable[[str], str]
) -> Admission:
    def conditions(text: str) -> tuple[Condition, ...]:
        pairs = [each.partition("=") for each in text.split(";") if each.strip()]
        if not pairs or not all(claim.strip() and value.strip() for claim, _, value in pairs):
            raise ValueError("Give NAME=VALUE, or several of those with semicolons between them.")
        return tuple(Condition(read_claim(name.strip()), value.strip()) for name, _, value in pairs)

    def members(text: str) -> tuple[Condition, ...]:
        return (Condition("", EVERYONE),) if text == EVERYONE else conditions(text)

    return Admission(
        read_setting(environment, f"{prefix}MEMBERS", members) or (),
        read_setting(environment, f"{prefix}ADMINS", conditions) or (),
    )


def _issuer(text: str) -> str:
    if not is_private_channel(text):
        raise ValueError("Give an address that starts with https://.")
    return read_url(text, "https", "http").removesuffix("/.well-known/openid-configuration")


def _scopes(text: str) -> str:
    return " ".join(dict.fromkeys(["openid", *text.replace(",", " ").split()]))


def _one_address(text: str) -> str:
    try:
        return str(ip_address(text))
    except ValueError:
        raise ValueError(
            "Sign-in by a header believes that address alone, so give the proxy's IP address."
        ) from None


def _header_name(text: str) -> str:
    # Waitress drops a header whose name has an underscore.
    if not re.fullmatch(r"[A-Za-z0-9-]+", text):
        raise ValueError("Name a header with letters, digits and hyphens, such as X-Remote-User.")
    return text


def _web_address(text: str) -> str:
    read_url(text, "https", "http")
    if not re.fullmatch(r"[!-~]+", text):
        raise ValueError("Write spaces and accented letters in it with % signs.")
    return text
