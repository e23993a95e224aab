"""Serving the app with waitress."""

import gc
import signal
import sys
from socket import socket

import waitress
from flask import Flask
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from solver.limits import MOST_BYTES

THREADS = 8
# At Python's 700, collecting takes a large part of reading an export or forecasting a long line.
OBJECTS_BETWEEN_COLLECTIONS = 50_000
# Beyond this, waitress hangs up with words of its own, which a browser may never show.
MOST_BYTES_HEARD = 100 * MOST_BYTES


class LimitedBuffer(OverflowableBuffer):  # type: ignore[misc]
    """It keeps no more of a body than the app needs to see that it is too large."""

    def append(self, data: bytes) -> None:
        if len(self) <= MOST_BYTES:
            super().append(data)


class LimitedParser(HTTPRequestParser):  # type: ignore[misc]
    def parse_header(self, header: bytes) -> None:
        super().parse_header(header)
        if self.body_rcv is not None:
            self.body_rcv.buf = LimitedBuffer(self.adj.inbuf_overflow)


def serve_forever(app: Flask, listener: socket, trusted_proxy: str | None) -> None:
    # Waitress winds up its threads on SystemExit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    # Throttling goes by the visitor's address, which only the proxy knows.
    behind = {"trusted_proxy": trusted_proxy, "trusted_proxy_headers": {"x-forwarded-for"}}
    options = behind if trusted_proxy else {}
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    HTTPChannel.parser_class = LimitedParser
    waitress.serve(
        app,
        sockets=[listener],
        threads=THREADS,
        ident="examplan",
        max_request_body_size=MOST_BYTES_HEARD,
        **options,
    )
