"""The children of `examplan up`, and bringing each back."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from socket import socket
from time import monotonic

import click

from examplan.up import embedded_redis

TETHER = (sys.executable, "-I", "-S", str(Path(__file__).with_name("tether.py")))
RESTART_SECONDS = 2.0
# Several pings in a row, so that a busy host is not taken for a lost Redis.
PING_EVERY_SECONDS, MOST_MISSED_PINGS = 1.0, 5


class Part:
    """A child with a process group of its own, so that Ctrl-C reaches only the supervisor."""

    def __init__(self, name: str, command: Sequence[str], sockets: Sequence[socket] = ()) -> None:
        self.name, self._command = name, command
        self._descriptors = [each.fileno() for each in sockets]
        self._start()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def restart_if_dead(self) -> None:
        if not self.is_running and monotonic() - self._started > RESTART_SECONDS:
            click.echo(f"The {self.name} stopped; starting it again.", err=True)
            self.stop()
            self._start()

    def ask_to_stop(self) -> None:
        if self._process.stdin:
            self._process.stdin.close()

    def stop(self) -> None:
        self.ask_to_stop()
        self._process.wait()
        # Whatever is left of the group, such as the pool of a worker that was killed.
        self._kill_group()

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def _start(self) -> None:
        self._started = monotonic()
        self._process = subprocess.Popen(
            [*TETHER, *self._command],
            stdin=subprocess.PIPE,
            pass_fds=self._descriptors,
            start_new_session=True,
        )


class RedisPart(Part):
    """It also counts as dead when it is frozen, or has lost its socket."""

    _missed: int
    _pinged_at: float

    def __init__(self, folder: embedded_redis.SocketFolder) -> None:
        self._folder = folder
        super().__init__("Redis server", embedded_redis.server_command(folder.socket))

    def restart_if_dead(self) -> None:
        if self.is_running and monotonic() - self._pinged_at >= PING_EVERY_SECONDS:
            self._missed = 0 if embedded_redis.answers(self._folder.socket) else self._missed + 1
            self._pinged_at = monotonic()
            if self._missed >= MOST_MISSED_PINGS:
                click.echo(f"The {self.name} no longer answers at {self._folder.socket}.", err=True)
                self._kill_group()
        super().restart_if_dead()

    def _start(self) -> None:
        self._folder.mend()
        self._missed, self._pinged_at = 0, monotonic()
        super()._start()
