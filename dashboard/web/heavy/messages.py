"""What the dashboard and its processes for heavy requests say to each other."""

from collections.abc import Callable, Iterable, Iterator
from logging import Formatter
from multiprocessing.connection import Connection
from typing import NamedTuple

from flask import Flask

CHUNK_BYTES = 1 << 20


class Setup(NamedTuple):
    make_app: Callable[[], Flask]
    forget: Callable[[], None]  # whatever a request has left in memory
    log_format: Formatter | None


class Head(NamedTuple):
    """Of an answer. Any text that comes before it is a report of progress."""

    status: str
    headers: list[tuple[str, str]]
    is_last: bool  # the process ends after this answer, to give its memory back


def send_body(connection: Connection, chunks: Iterable[bytes]) -> None:
    for chunk in filter(None, chunks):
        connection.send_bytes(chunk)
    connection.send_bytes(b"")


def received_body(connection: Connection) -> Iterator[bytes]:
    return iter(connection.recv_bytes, b"")
