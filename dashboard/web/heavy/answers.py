"""Answers to heavy requests, and those that are kept to be sent again.

They name students, so they lie in files that have no name and vanish with the dashboard.
"""

import io
import os
import weakref
from collections.abc import Hashable
from tempfile import TemporaryFile
from threading import Lock

from flask import Response, request
from werkzeug.wsgi import wrap_file

MOST_KEPT, MOST_BYTES_KEPT = 200, 1_000_000_000


class Answer:
    def __init__(self, status: str, headers: list[tuple[str, str]]) -> None:
        self.status, self.headers = status, headers
        self.file = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self.file.close)

    @property
    def size(self) -> int:
        return os.fstat(self.file.fileno()).st_size

    def as_response(self) -> Response:
        body = wrap_file(request.environ, _Reader(self))  # type: ignore[arg-type]
        return Response(body, self.status, self.headers, direct_passthrough=True)


class _Reader(io.RawIOBase):
    """With a position of its own, so that several visitors can read one answer at once."""

    def __init__(self, answer: Answer) -> None:
        self._answer, self._position = answer, 0

    def read(self, size: int = -1) -> bytes:
        wanted = self._answer.size if size < 0 else size
        data = os.pread(self._answer.file.fileno(), wanted, self._position)
        self._position += len(data)
        return data

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._answer.size)[whence]
        return self._position

    def seekable(self) -> bool:
        return True


class KeptAnswers:
    def __init__(self) -> None:
        self._answers: dict[Hashable, Answer] = {}  # the latest used last
        self._lock = Lock()

    def get(self, key: Hashable) -> Answer | None:
        with self._lock:
            if answer := self._answers.pop(key, None):
                self._answers[key] = answer
        return answer

    def keep(self, key: Hashable, answer: Answer) -> None:
        answer.headers = [each for each in answer.headers if each[0] not in ("Date", "Set-Cookie")]
        with self._lock:
            self._answers[key] = answer
            while len(self._answers) > 1 and self._is_overfull():
                del self._answers[next(iter(self._answers))]

    def _is_overfull(self) -> bool:
        sizes = [answer.size for answer in self._answers.values()]
        return len(sizes) > MOST_KEPT or sum(sizes) > MOST_BYTES_KEPT
