"""`up`, and its parts for a deployment of their own: `serve`, `worker` and `scheduler`."""

import os
import sys

import click

from examplan.commands.options import data_option, together
from examplan.stopping import stop_requests


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


address_options = together(
    click.option("--host", default="127.0.0.1", envvar="EXAMPLAN_HOST", show_default=True),
    click.option(
        "--port",
        type=click.IntRange(0, 65535),
        default=8000,
        envvar="EXAMPLAN_PORT",
        show_default=True,
    ),
)
workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 256),
    default=usable_cores,
    envvar="EXAMPLAN_WORKERS",
    help="Runs searched at once.  [default: one for each core]",
)


@click.command()
@address_options
@data_option
@workers_option
@click.option("--no-browser", is_flag=True, help="Do not open the dashboard in a browser.")
def up(host: str, port: int, workers: int, no_browser: bool) -> None:
    """Start the whole server: Redis, workers, scheduler and dashboard."""
    from examplan.up.supervisor import run_everything

    run_everything(host, port, workers, open_browser=not no_browser)


@click.command()
@address_options
@data_option
@click.option("--socket-fd", type=int, hidden=True, help="A socket that `up` has opened.")
def serve(host: str, port: int, socket_fd: int | None) -> None:
    """Run the dashboard and the API alone."""
    import socket

    from dashboard.app import create_app
    from dashboard.web.serving import serve_forever
    from examplan.up.first_start import address_of, admit_admin, listen, note_address, sign_in_link
    from store.config import Config
    from store.db.database import Database

    _start_logging()
    config = Config.from_environment()
    database = Database(config.database_url)
    listener = listen(host, port) if socket_fd is None else socket.socket(fileno=socket_fd)
    app = create_app(config, database)
    database.migrate()
    note_address(config, listener)
    if admit_admin(config, database):
        link = sign_in_link(database, config.public_url or address_of(listener))
        click.echo(f"Sign in (works once): {link}")
    serve_forever(app, listener, config.trusted_proxy)


@click.command()
@data_option
@workers_option
def worker(workers: int) -> None:
    """Run a pool of Celery workers alone."""
    from store.config import Config
    from worker.pool import run_worker

    _start_logging()
    sys.exit(run_worker(Config.from_environment(), workers))


@click.command()
@data_option
def scheduler() -> None:
    """Run the scheduler alone."""
    from store.config import Config
    from store.db.database import Database
    from worker.broker import Broker, make_celery
    from worker.scheduler import Scheduler

    _start_logging()
    config = Config.from_environment()
    broker = Broker(make_celery(config))
    database = Database(config.database_url, idle_seconds=config.lease_seconds)
    database.migrate()
    with stop_requests() as should_stop:
        Scheduler(config, database, broker).run(should_stop)


@click.command()
@click.argument("part", type=click.Choice(["worker", "scheduler"]))
@data_option
def health(part: str) -> None:
    """Exit with 0 if this host's worker or scheduler is alive, and else with 1."""
    from socket import gethostname

    from examplan.records import open_records
    from store.queue.workers import live_schedulers, live_workers

    with open_records() as session:
        alive = live_workers(session) if part == "worker" else live_schedulers(session)
    is_here = any(each.name.endswith(f"@{gethostname()}") for each in alive)
    click.echo(f"{'A' if is_here else 'No'} {part} is alive on this host.")
    sys.exit(0 if is_here else 1)


def _start_logging() -> None:
    from worker.logs import start_logging

    start_logging()


COMMANDS = (up, serve, worker, scheduler, health)
