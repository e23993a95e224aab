"""Answers to heavy requests, and those that are kept to be sent again.

Those name students, so they lie in files that have no name and vanish with the dashboard.
"""

import io
import logging
import os
import weakref
from collections.abc import Hashable
from dataclasses import dataclass
from tempfile import TemporaryFile
from threading import Lock

from flask import Response, request
from werkzeug.wsgi import wrap_file

log = logging.getLogger("examplan.dashboard")

MOST_KEPT, MOST_BYTES_KEPT = 200, 1_000_000_000


@dataclass
class Answer:
    status: str
    headers: list[tuple[str, str]]
    body: bytes

    def as_response(self) -> Response:
        return _response(self.status, self.headers, io.BytesIO(self.body))


class KeptAnswer:
    def __init__(self, answer: Answer) -> None:
        self._status, self.size = answer.status, len(answer.body)
        self._headers = [each for each in answer.headers if each[0] not in ("Date", "Set-Cookie")]
        with TemporaryFile() as file:
            file.write(answer.body)
            file.flush()
            self.descriptor = os.dup(file.fileno())
        weakref.finalize(self, os.close, self.descriptor)

    def as_response(self) -> Response:
        return _response(self._status, self._headers, _Reader(self))


def _response(status: str, headers: list[tuple[str, str]], body: io.IOBase) -> Response:
    wrapped = wrap_file(request.environ, body)  # type: ignore[arg-type]
    return Response(wrapped, status, headers, direct_passthrough=True)


class _Reader(io.RawIOBase):
    """With a position of its own, so that several visitors can read one answer at once."""

    def __init__(self, answer: KeptAnswer) -> None:
        self._answer, self._position = answer, 0

    def read(self, size: int = -1) -> bytes:
        wanted = self._answer.size if size < 0 else size
        data = os.pread(self._answer.descriptor, wanted, self._position)
        self._position += len(data)
        return data

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._answer.size)[whence]
        return self._position

    def seekable(self) -> bool:
        return True


class KeptAnswers:
    def __init__(self) -> None:
        self._answers: dict[Hashable, KeptAnswer] = {}  # the latest used last
        self._lock = Lock()

    def get(self, key: Hashable) -> KeptAnswer | None:
        with self._lock:
            if answer := self._answers.pop(key, None):
                self._answers[key] = answer
        return answer

    def keep(self, key: Hashable, answer: Answer) -> None:
        try:
            kept = KeptAnswer(answer)
        except OSError as error:  # downloads go on while the disk is full
            log.warning("A download cannot be kept, and will be written again: %s", error)
            return
        with self._lock:
            self._answers[key] = kept
            while len(self._answers) > 1 and self._is_overfull():
                del self._answers[next(iter(self._answers))]

    def _is_overfull(self) -> bool:
        sizes = [answer.size for answer in self._answers.values()]
        return len(sizes) > MOST_KEPT or sum(sizes) > MOST_BYTES_KEPT
