"""Serving the app with waitress."""

import gc
import resource
import signal
import sys
from socket import socket

import waitress
from flask import Flask

from dashboard.web import connections
from dashboard.web.heavy.pool import running_pool
from solver.limits import MOST_BYTES

THREADS = 8
MOST_CONNECTIONS, OTHER_FILES = 10_000, 600
# At Python's 700, collecting takes a large part of reading an export or forecasting a long line.
OBJECTS_BETWEEN_COLLECTIONS = 50_000
# Beyond this, waitress hangs up with words of its own, which a browser may never show.
MOST_BYTES_HEARD = 100 * MOST_BYTES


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
    connections.install(server)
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
