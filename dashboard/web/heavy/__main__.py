"""A process that answers heavy requests with an app of its own, one at a time."""

import gc
import logging
import os
import resource
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from tempfile import SpooledTemporaryFile

from flask import Flask
from werkzeug.test import run_wsgi_app

from dashboard.web.heavy.messages import CHUNK_BYTES, Head, Setup, received_body, send_body
from solver.export import progress

# After pages and before searches, whose niceness is 5.
NICENESS = 2
MOST_BYTES_KEPT = 250_000_000
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the dashboard ends it
    os.nice(NICENESS)
    setup: Setup = connection.recv()
    (handler := logging.StreamHandler()).setFormatter(setup.log_format)
    logging.getLogger().addHandler(handler)
    logging.getLogger("examplan").setLevel(logging.INFO)
    app = setup.make_app()
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    progress.listener.set(connection.send)
    while not _answer(app, connection).is_last:
        setup.forget()


def _answer(app: Flask, connection: Connection) -> Head:
    environ = connection.recv()
    with SpooledTemporaryFile(CHUNK_BYTES) as body:
        for chunk in received_body(connection):
            body.write(chunk)
        environ |= {"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body}
        body.seek(0)
        chunks, status, headers = run_wsgi_app(app, environ | {"wsgi.errors": sys.stderr})
    connection.send(head := Head(status, list(headers), _peak_bytes() > MOST_BYTES_KEPT))
    send_body(connection, chunks)
    return head


def _peak_bytes() -> int:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


if __name__ == "__main__":
    with suppress(EOFError, ConnectionError):  # the dashboard has gone
        main(Connection(int(sys.argv[1])))
