"""Reading `EXAMPLAN_*` variables."""

from collections.abc import Callable, Mapping
from typing import TypeVar
from urllib.parse import urlsplit

from store.errors import SetupError

Value = TypeVar("Value")


def read_setting(
    environment: Mapping[str, str], name: str, read: Callable[[str], Value]
) -> Value | None:
    text = environment.get(f"EXAMPLAN_{name}", "").strip()
    try:
        return read(text) if text else None
    except ValueError as error:
        raise SetupError(f"EXAMPLAN_{name} is not understood. {error}") from None


def read_url(text: str, *schemes: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in schemes or not parts.hostname or parts.port == 0:
        raise ValueError(f"Give an address that starts with {'://, or '.join(schemes)}://.")
    return text.rstrip("/")
