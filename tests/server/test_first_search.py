"""A real server whose cache lacks the kernels for rules."""

import fcntl
import pickle
import re
import shutil

import psutil
import pytest
import requests

from benchmarks.local_server import LocalServer, is_alive, wait_for
from solver.search.jit import cache
from tests.support.servers import EXAMPLE_FILES

pytestmark = pytest.mark.slow

WAITING = "Waiting for the compiler"


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Its cache lacks one kernel, which compiles much sooner than a whole variant."""
    folder = shutil.copytree(cache.folder(), tmp_path / "examplan" / cache.folder().name)
    with next(folder.glob("*.anneal_violations-*.nbi")).open("rb") as index:
        pickle.load(index)
        _, files = pickle.load(index)
    for key, name in files.items():
        if "LinkState" in str(key) and "RoomState" not in str(key):
            (folder / name).unlink()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    made = LocalServer(tmp_path, 1)
    yield made
    made.stop()


def compilers(server):
    found = filter(is_alive, server.part("worker").children())
    return [each for each in found if "worker.compiler" in each.cmdline()]


def start_with_a_rule(server, tmp_path):
    (tmp_path / "enrolments.csv").write_text("student,exam\nann,A\nann,B\nbob,B\nbob,C\n")
    (tmp_path / "rules.csv").write_text('rule,exams\norder,"A, C"\n')
    instance = server.api.upload(tmp_path.glob("*.csv"), periods=5)
    return server.api.start(instance, iterations=100)


def test_the_kernels_are_compiled_once_before_a_search_needs_them(server, tmp_path):
    server.start()
    wait_for(lambda: "The kernels for rooms and rules are ready" in server.log.read_text())
    assert "Compiling the kernels for rules" in server.log.read_text()
    department = server.api.start(server.api.upload(EXAMPLE_FILES), iterations=100)
    for run_id in (start_with_a_rule(server, tmp_path), department):
        assert server.api.wait_to_end(run_id)["state"] == "finished"
    assert "waits for its kernels" not in server.log.read_text()
    server.stop()
    server.start()
    assert compilers(server) == []
    assert server.log.read_text().count("are ready") == 1


def test_a_search_never_waits_for_the_background_and_says_that_it_compiles(server, tmp_path):
    # Holding the lock stands for another worker's compiler that gets no processor time.
    with (tmp_path / "examplan" / cache.folder().name / "variants.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        server.start()
        (compiler,) = compilers(server)
        wait_for(lambda: compiler.nice() == 19)
        with requests.Session() as browser:
            sign_in(browser, server.link)
            run_id = start_with_a_rule(server, tmp_path)
            wait_for(lambda: WAITING in browser.get(f"{server.url}/runs/{run_id}").text)
            assert server.api.wait_to_end(run_id)["state"] == "finished"
            assert WAITING not in browser.get(f"{server.url}/runs/{run_id}").text
        supervisor = psutil.Process(server.process.pid)
        supervisor.suspend()  # or it would end what the worker leaves behind
        try:
            server.part("worker").kill()
            wait_for(lambda: not is_alive(compiler))
        finally:
            supervisor.resume()


def sign_in(browser, link):
    token = re.search(r'name="csrf_token" value="(.*?)"', browser.get(link).text)[1]
    browser.post(link, data={"csrf_token": token})
