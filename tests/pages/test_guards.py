"""Every route, as someone who should not get in."""

import re
from itertools import product

import pytest
from sqlalchemy import select

from solver import Timetable
from store.db.tables import ApiToken, Base, User, WhatIfQuestion
from tests.pages.conftest import Person, as_file, csrf_token, finish
from tests.support.problems import ENROLMENTS

PUBLIC = {
    "static",
    "health.healthz",
    "sign_in.by_proxy",
    "sign_in.form",
    "sign_in.from_provider",
    "sign_in.to_provider",
    "sign_in.with_link",
    "sign_in.with_password",
} | {f"published.{name}" for name in ("everyone", "student", "feed")}
SAMPLES = {
    "ending": "csv",
    "secret": "x",
    "filename": "base.css",
    "page": "guide",
    "name": "ann",
    "table": "exams",
}
ANNS_RECORDS = {"instance_id", "run_id", "batch_id", "version_id", "season_id", "what_if_id", "key"}
# They name her records in the query.
COMPARING = ("versions.compare", "api_review.compare", "api_review.notices")
# Sound bodies, so that nothing is refused for its shape alone.
BODIES = {
    "api_instances.share": {"shared": False},
    "api_runs.extend": {"time": "1m"},
    "api_runs.start": {"instance": 1},
    "api_batches.start": {"instances": [1]},
    "api_versions.publish": {"timetable": 1},
    "api_versions.republish": {"timetable": 1},
    "api_seasons.edit": {"base": 1},
    "api_season_data.change": {"base": 1, "table": "rooms", "remove": [{"room": "Hall"}]},
    "api_season_people.give_role": {"role": "editor"},
    "api_season_people.send": {"rule": "only", "exams": "ART", "value": "1"},
    "api_review.preview": {"exam": "ART"},
    "api_review.chains": {"exam": "ART"},
    "api_review.search": {"q": "ART"},
}
FILE_BODIES = {
    "api_instances.renew": lambda: {"files": as_file(ENROLMENTS)},
    "api_season_data.bring_in": lambda: {"files": as_file(ENROLMENTS)},
    "api_versions.upload": lambda: {"file": as_file("exam,period")},
}


def every_route(app):
    urls = app.url_map.bind("localhost")
    for rule in app.url_map.iter_rules():
        values = {name: SAMPLES.get(name, 1) for name in rule.arguments}
        actions = re.search(r"any\(([^)]*)\):action", rule.rule)
        kinds = ("runs", "timetables", "seasons") if "kind" in values else [None]
        for action, kind in product(actions[1].split(", ") if actions else [None], kinds):
            chosen = values | {"action": action, "kind": kind}
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield rule, method, urls.build(rule.endpoint, chosen, method)


def start_what_if(person, database, timetable):
    """Its first answer has that timetable."""
    assert person.api("POST", "seasons/1/what-ifs", json={"time": "1h"}).status_code == 201
    with database.transaction() as session:
        session.get(WhatIfQuestion, (1, 1)).timetable = {"periods": timetable.periods}


def everything_stored(database):
    with database.transaction() as session:
        names = (
            "instances",
            "problems",
            "runs",
            "batches",
            "checkpoints",
            "versions",
            "publications",
            "student_links",
            "seasons",
            "season_data",
            "history",
            "members",
            "rule_requests",
            "what_ifs",
            "what_if_questions",
        )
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
    ann.api("POST", "runs/1/keep")
    ann.api("POST", "publications", json={"timetable": 1})
    start_what_if(ann, database, Timetable((0, 4, 0)))
    ann.api("PATCH", "instances/1", json={"shared": shared})
    contact = Person(app, database, "cy")
    ann.api("PUT", "seasons/1/members/cy", json={"role": "contact", "departments": ["ART"]})
    contact.api("POST", "seasons/1/requests", json=BODIES["api_season_people.send"])
    before, csrf, walked = everything_stored(database), csrf_token(bob.browser), 0
    for rule, method, path in every_route(app):
        if rule.endpoint in ("sign_in.sign_out", "uploads.example"):
            continue  # these act on Bob's own things
        query = {"of": ["runs/1", "timetables/1"]} if rule.endpoint in COMPARING else {}
        query |= {"name": "ann"} if rule.endpoint.endswith(".student") else {}
        if path.startswith("/api/"):
            body = FILE_BODIES.get(rule.endpoint, lambda: None)()
            sent = {"data": body} if body else {"json": BODIES.get(rule.endpoint, {})}
            response = bob.api(method, path.removeprefix("/api/v1/"), query_string=query, **sent)
        else:
            fields, query = {"csrf_token": csrf, "time": "1m", "instances": 1}, query | {"copy": 1}
            response = bob.browser.open(
                path,
                method=method,
                data=fields,
                query_string=query,
                follow_redirects=method == "GET",
            )
        assert shared or b"Secret season" not in response.data, path
        if "publication_id" in rule.arguments:
            assert response.status_code in (403, 404), (method, path)
        elif rule.arguments & ANNS_RECORDS or rule.endpoint in (
            *BODIES,
            *COMPARING,
            "batches.start",
        ):
            walked += 1
            only_reads = (
                method == "GET" or "api_review." in rule.endpoint or path.endswith("/reading")
            )
            only_reads = only_reads and not path.endswith("/files")  # a form, and nothing else
            expected = 404 if not shared else 200 if only_reads else 403
            assert response.status_code == expected, (method, path)
        elif rule.endpoint.startswith("people."):
            assert response.status_code == 403, path
    assert walked > 80
    assert everything_stored(database) == before


def test_no_page_or_answer_shows_a_contact_a_student(app, database, ann, bob):
    ann.upload(ENROLMENTS.replace("cat", "Quirinus"), periods=5)
    ann.api("POST", "runs", json={"season": 1})
    finish(database, 1, Timetable((0, 0, 0)))
    ann.api("POST", "seasons/1/publish", json={"anyway": True})
    start_what_if(ann, database, Timetable((0, 0, 0)))
    ann.api("PATCH", "seasons/1", json={"shared": True})
    ann.api("PUT", "seasons/1/members/bob", json={"role": "contact", "departments": ["ART"]})
    paths = [path for _, method, path in every_route(app) if method == "GET"]
    paths += ["/seasons/1/tables/students", "/api/v1/seasons/1/tables/enrolments"]

    def showing(person):
        pages = ((path, person.browser.get(path, follow_redirects=True)) for path in paths)
        return [path for path, page in pages if b"Quirinus" in page.data]

    assert len(showing(ann)) > 5
    assert showing(bob) == []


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


def test_users_text_stays_text_in_pages(ann, database):
    markup = "<img src=x>"
    ann.upload(f"student,exam,{markup}\nann,{markup},\n", name=markup, periods=2)
    ann.api("POST", "batches", json={"instances": [1]})
    start_what_if(ann, database, Timetable((0,)))
    for path in (
        "/what-ifs/1",
        "/what-ifs/1/answers/1",
        "/",
        "/runs",
        *(f"/seasons/1{page}" for page in ("", "/search", "/publish", "/history", "/settings")),
        "/runs/1",
        "/batches",
        "/batches/1",
        "/batches/new",
    ):
        page = ann.browser.get(path)
        assert "&lt;img src=x&gt;" in page.text
        assert markup not in page.text
        assert "default-src 'self'" in page.headers["Content-Security-Policy"]
