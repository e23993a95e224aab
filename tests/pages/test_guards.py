"""Every route, as someone who should not get in."""

import re

import pytest
from sqlalchemy import select

from solver import Timetable
from store.tables import ApiToken, Base, User
from tests.pages.conftest import as_file, csrf_token, finish
from tests.support.problems import ENROLMENTS

PUBLIC = {"static", "health.healthz", "sign_in.form", "sign_in.with_link", "sign_in.with_password"}
SAMPLES = {"ending": "csv", "secret": "x", "filename": "base.css", "name": "ann", "kind": "runs"}
ANNS_RECORDS = {"instance_id", "run_id", "batch_id", "key"}
# Sound bodies, so that nothing is refused for its shape alone.
BODIES = {
    "api_instances.share": {"shared": False},
    "api_runs.extend": {"time": "1m"},
    "api_runs.start": {"instance": 1},
    "api_batches.start": {"instances": [1]},
}


def every_route(app):
    urls = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        values = {name: SAMPLES.get(name, 1) for name in rule.arguments}
        actions = re.search(r"any\(([^)]*)\):action", rule.rule)
        for action in actions[1].split(", ") if actions else [None]:
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield rule, method, urls.build(rule.endpoint, values | {"action": action}, method)


def everything_stored(database):
    with database.transaction() as session:
        names = ("instances", "problems", "runs", "batches", "checkpoints")
        rows = [session.execute(select(Base.metadata.tables[name])).all() for name in names]
        return rows, session.execute(select(User.__table__)).all(), session.get(ApiToken, 1).digest


@pytest.mark.parametrize("shared", [False, True])
def test_another_member_changes_nothing_and_sees_only_what_is_shared(
    app, database, ann, bob, shared
):
    files = [as_file(ENROLMENTS), as_file("room,seats\nHall,9", "rooms.csv")]
    ann.api("POST", "instances", data={"files": files, "periods": 5, "name": "Secret season"})
    ann.api("POST", "batches", json={"instances": [1], "seeds": 2})
    finish(database, 1, Timetable((0, 4, 0)))
    ann.api("PATCH", "instances/1", json={"shared": shared})
    before, csrf, walked = everything_stored(database), csrf_token(bob.browser), 0
    for rule, method, path in every_route(app):
        if rule.endpoint in ("sign_in.sign_out", "uploads.example"):
            continue  # these act on Bob's own things
        if path.startswith("/api/"):
            response = bob.api(
                method, path.removeprefix("/api/v1/"), json=BODIES.get(rule.endpoint, {})
            )
        else:
            fields = {"csrf_token": csrf, "time": "1m", "instances": 1}
            response = bob.browser.open(path, method=method, data=fields, query_string={"copy": 1})
        assert shared or b"Secret season" not in response.data, path
        if rule.arguments & ANNS_RECORDS or rule.endpoint in (*BODIES, "batches.start"):
            walked += 1
            expected = 404 if not shared else 200 if method == "GET" else 403
            assert response.status_code == expected, (method, path)
        elif rule.endpoint.startswith("people."):
            assert response.status_code == 403, path
    assert walked > 35
    assert everything_stored(database) == before


def test_an_administrator_sees_and_changes_a_private_run(ann, admin):
    ann.start_run()
    assert admin.api("POST", "runs/1/cancel").json["state"] == "cancelled"


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer wrong"}])
def test_a_stranger_is_turned_away_everywhere(app, ann, headers):
    ann.start_run()
    let_in = set()
    for rule, method, path in every_route(app):
        response = app.test_client().open(path, method=method, headers=headers)
        if path.startswith(("/api/", "/metrics")):
            assert (response.status_code, list(response.json)) == (401, ["error"]), path
        elif not (response.location or "").startswith("/sign-in"):
            let_in.add(rule.endpoint)
    assert let_in == PUBLIC


def test_no_change_is_made_without_a_csrf_token(app, ann):
    ann.start_run()
    changes = [(method, path) for _, method, path in every_route(app) if method != "GET"]
    assert len(changes) > 8
    for method, path in changes:
        response = ann.browser.open(path, method=method)
        assert (response.status_code, "out of date" in response.text) == (400, True), path


def test_users_text_stays_text_in_pages(ann):
    markup = "<img src=x>"
    ann.upload(f"student,exam,{markup}\nann,{markup},\n", name=markup, periods=2)
    ann.api("POST", "batches", json={"instances": [1]})
    for path in (
        "/",
        "/problems",
        "/problems/1",
        "/runs/1",
        "/batches",
        "/batches/1",
        "/batches/new",
    ):
        page = ann.browser.get(path)
        assert "&lt;img src=x&gt;" in page.text
        assert markup not in page.text
        assert "default-src 'self'" in page.headers["Content-Security-Policy"]
