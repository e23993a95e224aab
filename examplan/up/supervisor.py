"""`examplan up`: starts every part, restarts any that dies, and stops them in order."""

import fcntl
import os
import signal
import subprocess
import sys
import webbrowser
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from socket import socket
from threading import Thread
from time import monotonic, sleep
from urllib.parse import urlsplit

import click

from examplan.stopping import stop_requests
from examplan.up import embedded_redis
from examplan.up.first_start import address_of, admit_admin, listen, sign_in_link
from store.config import Config
from store.db.database import Database
from store.errors import SetupError

# -P keeps a file such as worker.py in the current folder from shadowing a package.
EXAMPLAN = (sys.executable, "-P", "-m", "examplan")
TETHER = (sys.executable, "-I", "-S", str(Path(__file__).with_name("tether.py")))
POLL_SECONDS = 0.1
RESTART_SECONDS = 2.0
SLOW_START_SECONDS = 90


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


def run_everything(host: str, port: int, workers: int, *, open_browser: bool) -> None:
    config = Config.from_environment()
    with ExitStack() as stack:
        should_stop = stack.enter_context(stop_requests())
        stack.enter_context(_sole_use(config.make_data_folder()))
        listener = stack.enter_context(listen(host, port))
        database = Database(config.database_url, pooled=False)
        database.migrate()
        admit_admin(config, database)
        click.echo(f"Starting examplan with its data in {config.data}")

        parts = [] if config.redis_url else [_start_redis(stack)]
        # The stack unwinds backwards, so these wind up together and the broker stops last.
        commands = {
            "worker": ("worker", "--workers", str(workers)),
            "scheduler": ("scheduler",),
            "dashboard": ("serve", "--socket-fd", str(listener.fileno())),
        }
        for name, arguments in commands.items():
            sockets = [listener] if name == "dashboard" else []
            parts.append(part := Part(name, [*EXAMPLAN, *arguments], sockets))
            stack.callback(part.stop)
        for part in parts[-len(commands) :]:
            stack.callback(part.ask_to_stop)

        address = address_of(listener)
        _wait_until_healthy(address, parts, should_stop)
        if not should_stop():
            _welcome(database, config.public_url or address, open_browser)
        while not should_stop():
            for part in parts:
                part.restart_if_dead()
            sleep(POLL_SECONDS)
        click.echo("Stopping. Unfinished runs go on at the next start.")


@contextmanager
def _sole_use(folder: Path) -> Iterator[None]:
    """The system drops this lock when the process ends, so it is never stale."""
    try:
        lock = (folder / "up.lock").open("w")
    except OSError as error:
        raise SetupError(f"{folder} cannot be written ({error.strerror}). Change --data.") from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise SetupError(
                f"examplan is already running on {folder}. Stop it, or choose another --data."
            ) from None
        yield


def _start_redis(stack: ExitStack) -> Part:
    path = stack.enter_context(embedded_redis.private_socket())
    redis = Part("Redis server", embedded_redis.server_command(path))
    stack.callback(redis.stop)
    os.environ["EXAMPLAN_REDIS_URL"] = embedded_redis.url_of(path)
    return redis


def _wait_until_healthy(address: str, parts: list[Part], should_stop: Callable[[], bool]) -> None:
    began = monotonic()
    while not (should_stop() or _is_healthy(address)):
        if dead := [part.name for part in parts if not part.is_running]:
            raise SetupError(f"The {dead[0]} could not start. The lines above say why.")
        if monotonic() - began > SLOW_START_SECONDS:
            click.echo(f"Not every part answers yet; see {address}/healthz", err=True)
            return
        sleep(POLL_SECONDS * 2)


def _is_healthy(address: str) -> bool:
    connection = HTTPConnection(urlsplit(address).netloc, timeout=1)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


def _welcome(database: Database, address: str, open_browser: bool) -> None:
    click.echo("\nexamplan is ready. Ctrl-C stops it.")
    click.echo(f"Sign in (works once): {sign_in_link(database, address)}\n")
    has_screen = sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if open_browser and has_screen:
        # A link of its own, so that the printed one still works.
        link = sign_in_link(database, address)
        Thread(target=webbrowser.open, args=(link,), daemon=True).start()
