"""`examplan up`: starts every part, restarts any that dies, and stops them in order."""

import fcntl
import os
import sys
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from threading import Thread
from time import sleep

import click

from examplan.stopping import stop_requests
from examplan.up import embedded_redis
from examplan.up.first_start import address_of, admit_admin, listen, sign_in_link
from examplan.up.parts import Part, RedisPart
from examplan.up.readiness import faults_after_start
from store.config import Config
from store.db.database import Database
from store.errors import SetupError

# -P keeps a file such as worker.py in the current folder from shadowing a package.
EXAMPLAN = (sys.executable, "-P", "-m", "examplan")
POLL_SECONDS = 0.1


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
        faults = faults_after_start(address, database, lambda: should_stop() or _any_dead(parts))
        if not should_stop():
            _check_started(parts)
            _report(faults)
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
    folder = stack.enter_context(closing(embedded_redis.SocketFolder()))
    redis = RedisPart(folder)
    stack.callback(redis.stop)
    os.environ["EXAMPLAN_REDIS_URL"] = embedded_redis.url_of(folder.socket)
    return redis


def _any_dead(parts: list[Part]) -> bool:
    return not all(part.is_running for part in parts)


def _check_started(parts: list[Part]) -> None:
    if dead := [part.name for part in parts if not part.is_running]:
        raise SetupError(f"The {dead[0]} could not start. The lines above say why.")


def _report(faults: list[str]) -> None:
    if not faults:
        click.echo("\nexamplan is ready. Ctrl-C stops it.")
        return
    click.echo("\nexamplan has started, but not everything works:")
    for fault in faults:
        click.echo(f"- {fault}")
    click.echo("It keeps trying, and the Status page shows how things stand. Ctrl-C stops it.")


def _welcome(database: Database, address: str, open_browser: bool) -> None:
    click.echo(f"Sign in (works once): {sign_in_link(database, address)}\n")
    has_screen = sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if open_browser and has_screen:
        # A link of its own, so that the printed one still works.
        link = sign_in_link(database, address)
        Thread(target=webbrowser.open, args=(link,), daemon=True).start()
