"""Heavy requests and idle visitors on a real server. A stopped process stands for slow work."""

import resource
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial

import pytest
import requests
from playwright.sync_api import expect

from benchmarks.local_server import LocalServer, is_alive, wait_for
from examplan.up.first_start import sign_in_link
from store.config import sqlite_url
from store.db.database import Database
from tests.support.browser import audit
from tests.support.servers import EXAMPLE_FILES

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("heavy requests")]

FEW_FILES = (
    "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256));"
    "from examplan.cli import main; main()"
)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with LocalServer(tmp_path_factory.mktemp("heavy"), workers=1) as running:
        yield running


@pytest.fixture
def season(server):
    run = server.api.start(instance := server.api.upload(EXAMPLE_FILES), iterations=100)
    server.api.wait_to_end(run)
    server.api.call("POST", f"runs/{run}/keep")
    return f"seasons/{server.api.call('GET', f'instances/{instance}')['season']}"


def send(method, server, path):
    headers = {"Authorization": f"Bearer {server.api.token}"}
    return requests.request(method, f"{server.url}/api/v1/{path}", headers=headers, timeout=120)


get = partial(send, "GET")


@contextmanager
def stopped_process(server):
    (process,) = filter(is_alive, server.part("serve").children())
    process.suspend()
    try:
        yield process
    finally:
        if is_alive(process):
            process.resume()


def test_pages_and_uploads_pass_waiting_downloads_which_share_one_file(server, season):
    path = f"{season}/timetable.xlsx"
    with ThreadPoolExecutor(20) as visitors:
        with stopped_process(server):
            downloads = [visitors.submit(get, server, path) for _ in range(20)]
            wait_for(lambda: len(server.api.call("GET", "work")) == 20)
            assert requests.get(f"{server.url}/sign-in", timeout=60).ok
            assert server.api.upload(EXAMPLE_FILES)
        (data,) = {each.result().content for each in downloads}
    assert data.startswith(b"PK")
    with stopped_process(server):
        assert get(server, path).content == data
    assert requests.get(f"{server.url}/api/v1/{path}", timeout=60).status_code == 401


def test_a_kept_file_gives_way_to_any_change(server, season):
    def titles():
        return {row["title"] for row in get(server, f"{season}/timetable.json").json()["exams"]}

    assert "New" not in titles()
    exam = server.api.call("GET", f"{season}/tables/exams")[0]["exam"]
    change = {"table": "exams", "update": [{"exam": exam, "title": "New"}], "base": 1}
    server.api.call("POST", f"{season}/changes", json=change)
    assert "New" in titles()
    send("DELETE", server, season)
    assert get(server, f"{season}/timetable.json").status_code == 404


def test_a_process_that_dies_is_reported_and_replaced(server, season):
    with ThreadPoolExecutor() as visitors, stopped_process(server) as process:
        download = visitors.submit(get, server, f"{season}/report.csv")
        wait_for(lambda: server.api.call("GET", "work"))
        process.kill()
        assert download.result().status_code == 503
    assert "want of memory" in download.result().json()["error"]
    assert get(server, f"{season}/report.csv").ok


def test_the_page_shows_a_downloads_progress_and_its_failure(server, season, page):
    database = Database(sqlite_url(server.data / "examplan.sqlite3"), pooled=False)
    page.goto(sign_in_link(database, server.url))
    page.goto(f"{server.url}/{season}/settings")
    link = page.get_by_role("link", name="Download the current data")
    with page.expect_download() as download, stopped_process(server):
        link.click()
        expect(page.locator("#work")).to_contain_text("Writing problem.xlsx")
        audit(page)
    assert download.value.suggested_filename.endswith(".xlsx")
    expect(page.locator("#work")).to_be_empty()
    send("DELETE", server, season)
    link.click()
    expect(page.get_by_role("alert")).to_contain_text("The download failed")


def visit(connection):
    connection.sendall(b"HEAD /sign-in HTTP/1.1\r\nHost: localhost\r\n\r\n")
    return connection.recv(10_000).startswith(b"HTTP/1.1 200")


def connections_to(server, count, stack):
    for _ in range(count):
        yield stack.enter_context(socket.create_connection(("127.0.0.1", server.port), timeout=60))


def test_over_a_thousand_idle_visitors_are_held(server):
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2000), hard))
    with ExitStack() as stack:
        idle = list(connections_to(server, 1100, stack))
        assert all(map(visit, (idle[-1], *idle[::50])))


def test_at_the_limit_the_longest_idle_make_way(tmp_path):
    with (
        LocalServer(tmp_path, 1, (sys.executable, "-c", FEW_FILES)) as server,
        ExitStack() as stack,
    ):
        assert all(map(visit, connections_to(server, 300, stack)))
