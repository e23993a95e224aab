"""Starting, reusing and ending the processes that answer heavy requests."""

import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from multiprocessing import Pipe
from threading import Lock

from dashboard.web.heavy.answers import Answer
from dashboard.web.heavy.messages import Head, Setup, received_body, send_body


class ProcessLostError(Exception):
    """It ended in the middle of a request, most likely for want of memory."""


class _Process:
    def __init__(self, setup: Setup) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            command = [sys.executable, "-P", "-m", __package__, str(theirs.fileno())]
            self.popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()]
            )
        self.connection.send(setup)

    def end(self) -> None:
        self.popen.kill()
        self.popen.wait()
        self.connection.close()


class Processes:
    """One is kept ready, since a new one takes a second or two to import the app."""

    def __init__(self, setup: Setup) -> None:
        self._setup, self._lock, self._is_closed = setup, Lock(), False
        self._ready: _Process | None = _Process(setup)
        self._busy: set[_Process] = set()

    def answer(
        self, environ: Mapping[str, str], body: Iterable[bytes], on_progress: Callable[[str], None]
    ) -> Answer:
        process, is_reusable = self._take(), False
        try:
            process.connection.send(environ)
            send_body(process.connection, body)
            while not isinstance(head := process.connection.recv(), Head):
                on_progress(head)
            answer = Answer(head.status, head.headers, b"".join(received_body(process.connection)))
            is_reusable = not head.is_last
        except (EOFError, ConnectionError):
            raise ProcessLostError from None
        finally:
            self._give_back(process, is_reusable)
        return answer

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            for process in filter(None, (self._ready, *self._busy)):
                process.popen.kill()

    def _take(self) -> _Process:
        with self._lock:
            process, self._ready = self._ready, None
            if process and process.popen.poll() is not None:
                process.end()
                process = None
            self._busy.add(process := process or _Process(self._setup))
        return process

    def _give_back(self, process: _Process, is_reusable: bool) -> None:
        with self._lock:
            self._busy.remove(process)
            if not (self._ready or self._is_closed):
                self._ready = process if is_reusable else _Process(self._setup)
            is_kept = self._ready is process
        if not is_kept:
            process.end()
