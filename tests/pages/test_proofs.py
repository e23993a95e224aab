"""Where a run's verdict is shown, and to whom."""

from dataclasses import replace

import pytest

from solver import Search, Timetable
from tests.pages.conftest import as_file
from tests.support.impossible import THREE_IN_TWO_DAYS
from worker.slice import SliceRunner

pytestmark = pytest.mark.searches

PROOF = "S2 takes B and C."


@pytest.fixture
def season(ann):
    files = [as_file(text, name.replace("_", ".")) for name, text in THREE_IN_TWO_DAYS.items()]
    return ann.api("POST", "instances", data={"files": files}).json["season"]


def searched(person, config, **asked):
    run_id = person.api("POST", "runs", json={"iterations": 200, **asked}).json["id"]
    SliceRunner(config, "worker", lambda: False).run(run_id, 0)
    return person.api("GET", f"runs/{run_id}").json


def test_the_overview_shows_a_proof_until_the_data_changes(ann, bob, config, season):
    run, overview = searched(ann, config, season=season), f"/seasons/{season}"
    assert PROOF in run["proof"]["reasons"]
    assert PROOF in ann.browser.get(overview).text

    ann.api("PUT", f"seasons/{season}/members/bob", json={"role": "contact", "departments": []})
    for path in (overview, f"/runs/{run['id']}", f"/api/v1{overview}", "/api/v1/runs"):
        assert PROOF not in bob.browser.get(path, follow_redirects=True).text

    base = ann.api("GET", f"seasons/{season}").json["revision"]
    change = {"base": base, "table": "enrolments", "remove": [{"student": "S3", "exam": "A"}]}
    assert ann.api("POST", f"seasons/{season}/changes", json=change).status_code < 300
    assert PROOF not in ann.browser.get(overview).text
    assert PROOF in ann.browser.get(f"/runs/{run['id']}").text


def test_without_time_for_a_proof_it_is_not_known(ann, config, season):
    run = searched(ann, replace(config, proof_time=0), season=season)
    assert (run["state"], run["impossible"], run["proof"]) == ("finished", None, None)
    assert "It is not known" in ann.browser.get(f"/runs/{run['id']}").text


def test_a_run_takes_the_repair_of_a_search_that_failed(ann, config, monkeypatch):
    monkeypatch.setattr(Search, "best", Timetable((0, 0, 0)))
    run = searched(ann, config, instance=ann.upload(periods=2).json["id"])
    assert (run["state"], run["feasible"], run["impossible"]) == ("finished", True, False)


def test_the_overview_leads_to_the_proof_and_not_to_a_mend(ann, config, season):
    searched(ann, config, season=season)
    page = ann.browser.get(f"/seasons/{season}").text
    assert 'class="button primary" href="#impossible"' in page
    assert "Mend the draft" not in page


@pytest.mark.parametrize("path", ["publish", "requests", "grid"])
def test_other_pages_lead_to_the_proof_too(ann, config, season, path):
    searched(ann, config, season=season)
    page = ann.browser.get(f"/seasons/{season}/{path}").text
    assert f'class="button primary" href="/seasons/{season}#impossible"' in page
    assert "Mend the draft" not in page.partition("<template")[0]


def test_the_refusal_to_publish_leads_to_the_proof(ann, config, season):
    searched(ann, config, season=season)
    error = ann.api("POST", f"seasons/{season}/publish", json={}).json["error"]
    assert f"/seasons/{season}#impossible" in error
    assert "Mend the draft" not in error
