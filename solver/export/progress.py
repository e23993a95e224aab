"""How far a long export has come, for whoever listens."""

from collections.abc import Callable
from contextvars import ContextVar

listener = ContextVar[Callable[[str], None]]("listener", default=lambda _: None)


def report_progress(words: str) -> None:
    listener.get()(words)
