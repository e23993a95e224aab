"""Serving the app with waitress."""

import gc
import signal
import sys
from socket import socket

import waitress
from flask import Flask

THREADS = 8
# At Python's 700, collecting takes a large part of reading an export or forecasting a long line.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def serve_forever(app: Flask, listener: socket, trusted_proxy: str | None) -> None:
    # Waitress winds up its threads on SystemExit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    # Throttling goes by the visitor's address, which only the proxy knows.
    behind = {"trusted_proxy": trusted_proxy, "trusted_proxy_headers": {"x-forwarded-for"}}
    options = behind if trusted_proxy else {}
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    waitress.serve(app, sockets=[listener], threads=THREADS, ident="examplan", **options)
