"""A what-if and a search for the shortest season, on real workers."""

import json

import pytest
from playwright.sync_api import expect

from benchmarks.local_server import kill_all, wait_for
from tests.support.browser import audit
from tests.support.planted import COSTLY, FREE, HARMED, NEEDLESS, write_planted
from tests.support.servers import examplan

pytestmark = pytest.mark.slow


def command(server, *words):
    done = examplan(*words, "--json", data=server.data)
    assert done.returncode == 0, done.stderr + done.stdout
    return json.loads(done.stdout)


def until_ended(server, what_if):
    path = f"what-ifs/{what_if['id']}"
    return wait_for(lambda: (now := server.api.call("GET", path))["ended_at"] and now)


def test_the_page_names_what_was_planted(server, signed_in, tmp_path):
    page, files = signed_in, write_planted(tmp_path)
    what_if = command(server, "submit", *files, "--what-if", "--iterations", 2000, "--wait")
    rules = [each for each in what_if["answers"] if each["kind"] == "rules"]
    assert [each["verdict"] for each in rules] == ["better", "same"]
    assert rules[0]["differences"]["hard_day"]["change"] == pytest.approx(-HARMED, abs=15)
    assert rules[1]["differences"]["hard_day"]["change"] is None
    assert what_if["spare_rooms"] == [NEEDLESS]

    page.goto(f"{server.url}/seasons/{what_if['season']}")
    page.get_by_role("link", name="What if?").click()
    summary = page.locator("#summary")
    expect(summary).to_contain_text(f"students pay most for the rule “{COSTLY}”")
    expect(summary).to_contain_text(f"The rule “{FREE}” costs nothing that we can measure.")
    expect(summary).to_contain_text(f"The room {NEEDLESS} is not needed.")
    expect(page.locator("#chart")).to_contain_text(COSTLY)
    expect(page.locator("#rooms [data-verdict=impossible]")).to_have_count(2)
    audit(page)

    page.locator("#rules").get_by_role("link", name=COSTLY).click()
    audit(page)
    page.get_by_role("button", name="Adopt this answer").click()
    expect(page.get_by_role("status").filter(has_text="You adopted")).to_contain_text(COSTLY)
    page.get_by_role("link", name="What if?").click()
    expect(page.locator("#outdated")).to_be_visible()
    page.get_by_role("button", name="Start the what-if").click()
    page.get_by_role("button", name="Stop, and keep the answers").click()
    expect(page.locator("#state")).to_have_text("Cancelled")


def test_a_killed_worker_a_restart_and_a_restore_change_no_answer(own_server, tmp_path):
    server, backup = own_server, tmp_path / "backup"
    server.api.upload(write_planted(tmp_path))

    def start():
        asked = {"iterations": 2000, "topics": ["rules"]}
        return server.api.call("POST", "seasons/1/what-ifs", json=asked)

    calm, disturbed = until_ended(server, start()), start()
    worker = server.part("worker")
    wait_for(lambda: server.api.call("GET", f"what-ifs/{disturbed['id']}")["searches"])
    kill_all([*worker.children(recursive=True), worker])
    server.stop()
    assert examplan("backup", backup, data=server.data).returncode == 0
    assert examplan("restore", backup, "--replace", data=server.data).returncode == 0
    server.start()
    assert until_ended(server, disturbed)["answers"] == calm["answers"]


def test_the_shortest_season_is_that_of_the_command_line(server, tmp_path):
    asked = *write_planted(tmp_path), "--min-periods", "--iterations", 60_000
    local = command(server, "solve", *asked, "-o", tmp_path / "local.sol")
    run = command(server, "submit", *asked, "--wait")
    assert local["periods"] < 12
    for key in ("periods", "lower_bound", "feasible"):
        assert run[key] == local[key]
