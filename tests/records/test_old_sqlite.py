"""On the real SQLite 3.34 of RHEL 9, and on the release before it."""

import subprocess
import sys

import pytest
import requests

from benchmarks.local_server import LocalServer
from tests.support.old_sqlite import preload_for
from tests.support.problems import ROOT
from tests.support.servers import EXAMPLE_FILES, QUICK, examplan

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("old SQLite")]

# Between them they use every table and every migration.
SUITES = (
    "tests/records",
    "tests/pages/test_sign_in.py",
    "tests/pages/test_header_sign_in.py",
    "tests/pages/test_publishing.py",
    "tests/seasons/test_scenarios_and_terms.py",
)


@pytest.fixture(scope="module")
def oldest(tmp_path_factory):
    return preload_for("3.34.0", tmp_path_factory.mktemp("oldest"))


def test_a_server_signs_in_and_searches_on_the_oldest_sqlite(oldest, monkeypatch, tmp_path):
    monkeypatch.setenv("LD_PRELOAD", oldest)
    with LocalServer(tmp_path, workers=1, **QUICK) as server:
        assert requests.get(server.link).url == f"{server.url}/"
        run = server.api.start(server.api.upload(EXAMPLE_FILES), time="2s")
        assert server.api.wait_to_end(run)["state"] == "finished"
        assert "cannot be used" not in server.log.read_text()


@pytest.mark.parametrize(
    "chosen",
    [
        ("-m", "not slow and not searches", *SUITES),
        ("-k", "recorded_answer and database", "tests/released/test_records.py"),
    ],
    ids=["today's", "released"],
)
def test_the_tests_of_the_records_pass_on_the_oldest_sqlite(oldest, chosen, monkeypatch, tmp_path):
    monkeypatch.setenv("LD_PRELOAD", oldest)
    options = ["-qx", "--basetemp", tmp_path / "inner"]
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", *options, *chosen]
    inner = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert inner.returncode == 0, inner.stdout


def test_an_older_sqlite_is_refused_before_anything_is_stored(monkeypatch, tmp_path):
    monkeypatch.setenv("LD_PRELOAD", preload_for("3.33.0", tmp_path))
    refused = examplan("up", "--port", 0, "--no-browser", data=tmp_path / "data")
    assert (refused.returncode, "has SQLite 3.33.0" in refused.stderr) == (2, True)
    assert not list(tmp_path.glob("data/*.sqlite3"))
