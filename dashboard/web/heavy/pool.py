"""Passing heavy requests on. An app that has no pool, as in those processes, answers itself."""

import logging
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import cast

from flask import Flask, Response, current_app, request
from werkzeug.exceptions import ServiceUnavailable

from dashboard.web.context import db, me
from dashboard.web.heavy.answers import Answer, KeptAnswers
from dashboard.web.heavy.messages import CHUNK_BYTES, Setup
from dashboard.web.heavy.processes import Processes, ProcessLostError
from dashboard.web.heavy.waiting_list import Kind, Task, WaitingList
from dashboard.web.security import View

log = logging.getLogger("examplan.dashboard")

READING, PUBLISHING = "Reading the files", "Publishing"
LOST = (
    "The work stopped before its end, perhaps for want of memory. Look whether it was saved, "
    "and try again. If it stops again, tell whoever keeps this server."
)


class Pool:
    def __init__(self, setup: Setup, on_length: Callable[[int], None]) -> None:
        self.processes, self.waiting = Processes(setup), WaitingList(on_length)
        self.kept = KeptAnswers()

    def respond(self, kind: Kind, label: str, key: Hashable = None) -> Response:
        """An answer that has a `key` is made once."""
        kept, task = self.kept, Task(kind, me().id, label, key or object())
        if earlier := kept.get(task.key):
            return earlier.as_response()
        db().close()  # its connection is of more use to a page
        has_left = request.environ.get("waitress.client_disconnected", lambda: False)
        with self.waiting.turn_of(task, has_left):
            if earlier := kept.get(task.key):
                return earlier.as_response()
            answer = self._answer(task)
            if key and answer.status.startswith("200") and request.method == "GET":
                kept.keep(key, answer)
        return answer.as_response()

    def _answer(self, task: Task) -> Answer:
        environ = {name: value for name, value in request.environ.items() if isinstance(value, str)}
        body = iter(partial(request.stream.read, CHUNK_BYTES), b"")
        try:
            return self.processes.answer(environ, body, partial(setattr, task, "progress"))
        except ProcessLostError:
            log.error("%s %s lost its process", request.method, request.url_rule)
            raise ServiceUnavailable(LOST) from None


def heavy(label: str) -> Callable[[View], View]:
    """Marks a view that changes something, or reads an upload."""

    def mark(view: View) -> View:
        vars(view)["heavy_label"] = label
        return view

    return mark


def as_export(build: Callable[[], Response], identity: Hashable = None) -> Response:
    """The same address with the same `identity` must mean the same file, whoever asks."""
    if not (pool := current_pool()):
        return build()
    label = f"Writing {request.path.rpartition('/')[2]}"
    return pool.respond(Kind.EXPORT, label, identity and (request.full_path, identity))


def forget_exports() -> None:
    if pool := current_pool():
        pool.kept = KeptAnswers()  # one that is still being written goes to the old one


def current_pool() -> Pool | None:
    return cast(Pool | None, current_app.extensions.get("examplan.pool"))


def install(app: Flask, make_app: Callable[[], Flask], forget: Callable[[], None]) -> None:
    formats = (handler.formatter for handler in logging.getLogger().handlers)
    app.extensions["examplan.pool_setup"] = Setup(make_app, forget, next(formats, None))

    @app.before_request
    def pass_on() -> Response | None:
        label = getattr(app.view_functions.get(request.endpoint or ""), "heavy_label", None)
        pool = current_pool()
        return pool.respond(Kind.CHANGE, label) if pool and label else None


@contextmanager
def running_pool(app: Flask, on_length: Callable[[int], None]) -> Iterator[Pool]:
    """`on_length` hears how many requests are in hand, each of which holds a thread."""
    pool = app.extensions["examplan.pool"] = Pool(app.extensions["examplan.pool_setup"], on_length)
    try:
        yield pool
    finally:
        pool.processes.close()
