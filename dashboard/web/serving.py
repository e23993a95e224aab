"""Serving the app with waitress."""

import gc
import resource
import signal
import sys
from heapq import nsmallest
from operator import attrgetter
from socket import socket
from typing import Any

import waitress
from flask import Flask
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from dashboard.web.heavy.pool import running_pool
from solver.limits import MOST_BYTES

THREADS = 8
# Each open connection slows every request a little.
MOST_CONNECTIONS, OTHER_FILES = 2500, 600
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


class Channel(HTTPChannel):  # type: ignore[misc]
    """Waitress lets nobody in once it is full, so the longest idle make way before that."""

    parser_class = LimitedParser

    def __init__(self, server: Any, *more: Any, **named: Any) -> None:
        channels, most = server.active_channels.values(), server.adj.connection_limit
        if len(channels) >= 0.9 * most:
            idle = (each for each in channels if not (each.requests or each.total_outbufs_len))
            for channel in nsmallest(most // 10, idle, key=attrgetter("last_activity")):
                channel.will_close = True
        super().__init__(server, *more, **named)


def serve_forever(app: Flask, listener: socket, trusted_proxy: str | None) -> None:
    # Waitress winds up its threads on SystemExit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    # Throttling goes by the visitor's address, which only the proxy knows.
    behind = {"trusted_proxy": trusted_proxy, "trusted_proxy_headers": {"x-forwarded-for"}}
    options = behind if trusted_proxy else {}
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    server = waitress.create_server(
        app,
        sockets=[listener],
        threads=THREADS,
        ident="examplan",
        max_request_body_size=MOST_BYTES_HEARD,
        connection_limit=_most_connections(),
        asyncore_use_poll=True,  # select() stops at 1,024
        channel_request_lookahead=1,  # which notices a visitor who has left
        **options,
    )
    server.channel_class = Channel
    # A heavy request only waits on its thread, so pages get another in its place.
    with running_pool(app, lambda count: server.task_dispatcher.set_thread_count(THREADS + count)):
        server.run()


def _most_connections() -> int:
    """It raises the limit on open files as far as is allowed and needed."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = MOST_CONNECTIONS + OTHER_FILES
    if soft != resource.RLIM_INFINITY and soft < wanted:
        wanted = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
    return max(wanted - OTHER_FILES, wanted // 2)
