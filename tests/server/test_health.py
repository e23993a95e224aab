"""/healthz on a real server, as its parts fail."""

import sqlite3
import sys
from contextlib import closing, contextmanager

import pytest
import requests

from benchmarks.local_server import LocalServer, wait_for
from tests.support.databases import free_port
from tests.support.servers import EXAMPLE_FILES

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("health")]

AS_ON_MACOS = """
from billiard import context
context._default_context._default_context = context.SpawnContext()
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """With one slot, long slices, and no mail server where it expects one."""
    mail = {"smtp_url": f"smtp://me:secret@127.0.0.1:{free_port()}", "mail_from": "a@example.org"}
    with LocalServer(tmp_path_factory.mktemp("health"), 1, slice_seconds=600, **mail) as running:
        yield running


def health(server):
    response = requests.get(f"{server.url}/healthz", timeout=60)
    return response.status_code, {name for name, holds in response.json().items() if not holds}


def forget(server, column):
    """As if a long time had passed."""
    with closing(sqlite3.connect(server.data / "examplan.sqlite3", timeout=30)) as database:
        database.execute(f"UPDATE workers SET {column} = {column} - 100")
        database.commit()


@contextmanager
def frozen(server, *processes):
    # Under the write lock, so that none is frozen while it holds that.
    with closing(sqlite3.connect(server.data / "examplan.sqlite3", timeout=30)) as database:
        database.execute("BEGIN IMMEDIATE")
        for process in processes:
            process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()


def test_broken_mail_is_named_and_stops_nothing(server):
    wait_for(lambda: health(server) == (200, {"mail"}))
    said = server.log.read_text()
    assert "- E-mail cannot be sent. The mail server cannot be used (Connection refused)" in said
    assert "examplan is ready" not in said
    assert "secret" not in said
    assert set(requests.get(f"{server.url}/healthz", timeout=60).json().values()) == {True, False}


def test_a_worker_that_beats_but_takes_no_message_is_noticed(server):
    pool = server.part("worker").children()
    with frozen(server, *pool):
        forget(server, "reached_at")
        wait_for(lambda: health(server) == (503, {"delivery", "mail"}))
    wait_for(lambda: health(server) == (200, {"mail"}))


def test_a_frozen_scheduler_is_noticed(server):
    with frozen(server, server.part("scheduler")):
        forget(server, "seen_at")
        wait_for(lambda: health(server) == (503, {"scheduler", "mail"}))
    wait_for(lambda: health(server) == (200, {"mail"}))


def test_a_server_with_every_slot_busy_is_well(server):
    run_id = server.api.start(server.api.upload(EXAMPLE_FILES), time="1h")
    server.api.wait(run_id, lambda run: run["seconds"])
    forget(server, "reached_at")
    wait_for(lambda: health(server) == (200, {"mail"}))
    assert server.log.read_text().count(f"run={run_id} token=") == 1  # still its first slice
    server.api.call("POST", f"runs/{run_id}/cancel")


def test_a_worker_follows_a_new_scheduler_to_its_queue(server):
    server.part("scheduler").kill()
    wait_for(lambda: server.log.read_text().count("The scheduler is ready") == 2)
    run_id = server.api.start(server.api.upload(EXAMPLE_FILES), iterations=2000)
    assert server.api.wait_to_end(run_id)["state"] == "finished"


def test_pool_processes_that_are_spawned_as_on_macos_keep_the_log(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_MACOS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with LocalServer(tmp_path, 1) as server:
        commands = [" ".join(each.cmdline()) for each in server.part("worker").children()]
        assert any(sys.executable in each and "spawn_main" in each for each in commands)
        run_id = server.api.start(server.api.upload(EXAMPLE_FILES), iterations=2000)
        server.api.wait_to_end(run_id)
    assert server.log.read_text().count(f"run={run_id} token=1 begins") == 1
