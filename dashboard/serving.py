"""Serving the app with waitress."""

import signal
import sys
from socket import socket

import waitress
from flask import Flask

THREADS = 8


def serve_forever(app: Flask, listener: socket) -> None:
    # Waitress winds up its threads on SystemExit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    waitress.serve(app, sockets=[listener], threads=THREADS, ident="examplan")
