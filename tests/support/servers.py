"""Real servers and real commands."""

import subprocess

import pytest

from benchmarks.local_server import EXAMPLAN, LocalServer, clean_environment
from tests.support.databases import free_port
from tests.support.problems import EXAMPLE

# Short slices, so that a run of a second or two crosses several checkpoints.
QUICK = {"slice_seconds": 0.4, "lease_seconds": 3}
EXAMPLE_FILES = sorted(EXAMPLE.glob("*.csv"))


def examplan(*arguments, cwd=None, command=EXAMPLAN, **settings):
    return subprocess.run(
        [*command, *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=clean_environment(settings),
        timeout=180,
    )


@pytest.fixture(scope="session")
def smtp_port():
    return free_port()


@pytest.fixture(scope="session")
def server(tmp_path_factory, smtp_port):
    """Shared by tests that leave it whole."""
    mail = {"smtp_url": f"smtp://127.0.0.1:{smtp_port}", "mail_from": "examplan@example.org"}
    with LocalServer(tmp_path_factory.mktemp("server"), **QUICK, **mail) as running:
        yield running


@pytest.fixture
def own_server(tmp_path):
    with LocalServer(tmp_path, **QUICK) as running:
        yield running
        print(running.log.read_text())
