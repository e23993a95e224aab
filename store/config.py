"""A server's settings, from `EXAMPLAN_*` variables. All its parts read the same ones."""

import os
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Self

from sqlalchemy import URL

from store.errors import SetupError
from store.timing import LEASE_SECONDS, SLICE_SECONDS

DEFAULT_DATA = "examplan-data"


@dataclass(frozen=True)
class Config:
    data: Path
    database_url: str
    redis_url: str | None = None
    secret_key: str | None = None
    slice_seconds: float = SLICE_SECONDS
    lease_seconds: float = LEASE_SECONDS

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        def setting(name: str) -> str | None:
            return environment.get(f"EXAMPLAN_{name}") or None

        data = Path(setting("DATA") or DEFAULT_DATA).expanduser().resolve()
        return cls(
            data=data,
            database_url=setting("DATABASE_URL") or sqlite_url(data / "examplan.sqlite3"),
            redis_url=setting("REDIS_URL"),
            secret_key=setting("SECRET_KEY"),
            slice_seconds=_seconds("SLICE_SECONDS", setting("SLICE_SECONDS"), SLICE_SECONDS),
            lease_seconds=_seconds("LEASE_SECONDS", setting("LEASE_SECONDS"), LEASE_SECONDS),
        )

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
    with NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(secret)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(path)


def _seconds(name: str, text: str | None, default: float) -> float:
    try:
        seconds = float(text or default)
    except ValueError:
        seconds = 0
    if not 0.1 <= seconds <= 600:
        raise SetupError(f"EXAMPLAN_{name} is {text!r}. Give a number of seconds from 0.1 to 600.")
    return seconds
