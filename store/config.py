"""A server's settings, from `EXAMPLAN_*` variables. All its parts read the same ones."""

import os
import secrets
import ssl
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Self, TypeVar

from sqlalchemy import URL

from solver.exact.budget import read_proof_time
from solver.read.cells.time_zones import local_zone
from solver.read.cells.values import search_seconds
from store.environment import read_setting, read_url
from store.errors import SetupError
from store.hours import DEFAULT_NIGHT, Hours, read_night, read_zone
from store.sign_in_settings import SignInSettings, read_sign_in
from store.timing import LEASE_SECONDS, PROOF_TIME_SECONDS, SLICE_SECONDS

DEFAULT_DATA = "examplan-data"

Value = TypeVar("Value")


@dataclass(frozen=True)
class Config:
    data: Path
    database_url: str
    redis_url: str | None = None
    secret_key: str | None = None
    public_url: str | None = None
    trusted_proxy: str | None = None
    smtp_url: str | None = None
    mail_from: str | None = None
    hours: Hours = field(default_factory=Hours)
    slice_seconds: float = SLICE_SECONDS
    lease_seconds: float = LEASE_SECONDS
    sign_in: SignInSettings = field(default_factory=SignInSettings)
    redis_ca_file: Path | None = None
    smtp_ca_file: Path | None = None
    proof_time: float = PROOF_TIME_SECONDS

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        def setting(name: str, read: Callable[[str], Value]) -> Value | None:
            return read_setting(environment, name, read)

        data = (setting("DATA", Path) or Path(DEFAULT_DATA)).expanduser().resolve()
        proof_time = setting("PROOF_TIME", read_proof_time)
        config = cls(
            data=data,
            database_url=setting("DATABASE_URL", str) or sqlite_url(data / "examplan.sqlite3"),
            redis_url=setting("REDIS_URL", str),
            secret_key=setting("SECRET_KEY", str),
            public_url=setting("PUBLIC_URL", lambda text: read_url(text, "https", "http")),
            trusted_proxy=setting("TRUSTED_PROXY", str),
            smtp_url=setting("SMTP_URL", lambda text: read_url(text, "smtp", "smtps")),
            mail_from=setting("MAIL_FROM", str),
            hours=Hours(
                setting("TIMEZONE", read_zone) or local_zone(),
                setting("NIGHT", read_night) or DEFAULT_NIGHT,
                setting("LONG_RUN", search_seconds),
            ),
            slice_seconds=setting("SLICE_SECONDS", _interval) or SLICE_SECONDS,
            lease_seconds=setting("LEASE_SECONDS", _interval) or LEASE_SECONDS,
            sign_in=read_sign_in(environment),
            redis_ca_file=setting("REDIS_CA_FILE", _authority_file),
            smtp_ca_file=setting("SMTP_CA_FILE", _authority_file),
            proof_time=PROOF_TIME_SECONDS if proof_time is None else proof_time,
        )
        if config.smtp_url and not config.mail_from:
            raise SetupError("EXAMPLAN_SMTP_URL needs a sender. Set EXAMPLAN_MAIL_FROM too.")
        if config.redis_ca_file and not (config.redis_url or "").startswith("rediss://"):
            raise SetupError(
                "EXAMPLAN_REDIS_CA_FILE is for a Redis with TLS. "
                "Start EXAMPLAN_REDIS_URL with rediss://."
            )
        return config

    def make_data_folder(self) -> Path:
        make_private_folder(self.data)
        return self.data

    def signing_key(self) -> str:
        """The configured key, or else one kept in the data folder."""
        if self.secret_key:
            return self.secret_key
        path = self.make_data_folder() / "secret.key"
        if not path.exists():
            write_secret(path, secrets.token_urlsafe(32))
        return path.read_text().strip()


def sqlite_url(path: Path) -> str:
    return URL.create("sqlite", database=str(path)).render_as_string()


def make_private_folder(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SetupError(
            f"The folder {folder} cannot be made ({error.strerror}). Choose another with --data."
        ) from None


def write_secret(path: Path, secret: str) -> None:
    """Write a file that only its owner can read, whole or not at all."""
    try:
        with NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
            draft.write(secret)
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(path)
    except OSError as error:
        raise SetupError(f"{path} cannot be written ({error.strerror}). Check --data.") from None


def _authority_file(text: str) -> Path:
    path = Path(text).expanduser().absolute()
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except ssl.SSLError:
        raise ValueError(f"{path} holds no certificate. Give a PEM file.") from None
    except OSError as error:
        raise ValueError(f"{path} cannot be read ({error.strerror}). Give a PEM file.") from None
    return path


def _interval(text: str) -> float:
    if not 0.1 <= (seconds := search_seconds(text)) <= 600:
        raise ValueError("Give a number of seconds from 0.1 to 600.")
    return seconds
