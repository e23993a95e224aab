"""Signing in by a header. tests/server/test_university_sign_in.py has it behind real waitress."""

from dataclasses import replace

import pytest

from dashboard.web.peer import PEER
from solver import Timetable
from store.people import accounts
from store.sign_in_settings import read_sign_in
from tests.pages.conftest import csrf_token, finish

SETTINGS = {
    "EXAMPLAN_TRUSTED_PROXY": "127.0.0.2",
    "EXAMPLAN_HEADER_USER": "X-Remote-User",
    "EXAMPLAN_HEADER_EMAIL": "X-Mail",
    "EXAMPLAN_HEADER_MEMBERS": "X-Groups=exams",
    "EXAMPLAN_HEADER_ADMINS": "X-Groups=exams-admins; x-remote-user=boss",
}


@pytest.fixture
def config(config):
    return replace(config, sign_in=read_sign_in(SETTINGS))


def named(browser, user, groups="staff;exams", peer="127.0.0.2"):
    browser.environ_base |= {PEER: peer, "HTTP_X_REMOTE_USER": user, "HTTP_X_GROUPS": groups}
    return browser


def who(browser):
    page = browser.get("/account", follow_redirects=True).text
    return page.partition("Signed in as <strong>")[2].partition("<")[0] or None


def test_the_proxy_signs_a_member_in_at_the_page_they_wanted(app):
    browser = named(app.test_client(), "Zoë".encode().decode("latin-1"))
    browser.environ_base["HTTP_X_MAIL"] = "z@example.org;zoe@example.org"
    assert browser.get("/runs", follow_redirects=True).request.path == "/runs"
    assert (who(browser), browser.get("/people").status_code) == ("zoë", 403)
    assert 'value="z@example.org"' in browser.get("/account").text


@pytest.mark.parametrize(
    "request_has",
    [
        {"user": "cat", "peer": "127.0.0.1"},
        {"user": "cat", "peer": None},
        {"user": "cat", "groups": "exams-alumni;old\\;exams"},
        {"user": ""},
        {"user": "(null)"},
        {"user": "boss, cat"},
        {"user": "x" * 300},
        {"user": "Admin"},
        {"user": "ann"},
    ],
    ids=lambda each: str(each)[:50],
)
def test_nobody_else_gets_in(app, admin, database, request_has):
    browser = named(app.test_client(), **request_has)
    assert who(browser) is None
    assert browser.get("/sign-in/proxy").status_code in (401, 403)
    with database.transaction() as session:
        assert len(accounts.everyone(session)) == 2


def test_rights_follow_the_headers_at_once(app):
    browser = named(app.test_client(), "cat", "exams-admins")
    assert browser.get("/people", follow_redirects=True).status_code == 200
    assert named(browser, "CAT").get("/people").status_code == 403
    assert "not among those" in named(browser, "cat", "").get("/", follow_redirects=True).text
    boss = named(app.test_client(), "Boss", "")
    assert boss.get("/people", follow_redirects=True).status_code == 200


def test_another_user_at_the_same_browser_gets_nothing_of_the_first(app, database):
    browser = named(app.test_client(), "cat")
    form = {"csrf_token": csrf_token(browser), "label": "x"}
    assert named(browser, "dan").post("/account/tokens", data=form).location == "/sign-in"
    assert who(browser) == "dan"
    assert named(browser, "cat").get("/api/v1/runs").status_code == 401


def test_a_session_ends_when_the_proxy_names_nobody_except_where_it_need_not_ask(app):
    browser = named(app.test_client(), "cat")
    assert who(browser) == "cat"
    named(browser, "")
    browser.get("/student/x")
    assert browser.get("/api/v1/runs").status_code == 200
    assert "has ended" in browser.get("/", follow_redirects=True).text
    assert browser.get("/api/v1/runs").status_code == 401


def test_signing_out_lasts_until_the_person_asks_to_go_on(app):
    browser = named(app.test_client(), "cat")
    browser.post("/sign-out", data={"csrf_token": csrf_token(browser)})
    assert who(browser) is None
    assert "still knows this browser" in browser.get("/sign-in").text
    browser.get("/sign-in/proxy")
    assert who(browser) == "cat"


def test_a_disabled_person_stays_out_and_a_moved_one_gets_in(app, admin):
    admin.submit("/people/move", account="ann", subject="AS123")
    browser = named(app.test_client(), "as123")
    assert who(browser) == "ann"
    admin.submit("/people/ann/disable")
    assert "is disabled" in browser.get("/", follow_redirects=True).text


@pytest.mark.parametrize("groups", ["exams", ""])
def test_the_local_administrator_gets_in_behind_the_proxy(app, database, admin, groups):
    with database.transaction() as session:
        link = accounts.issue_link(session, accounts.first_admin(session))
    browser = named(app.test_client(), "cat", groups)
    who(browser)
    browser.get(f"/sign-in/{link}")
    assert who(browser) == "admin"
    assert who(named(browser, "dan")) == "dan"


def test_tokens_and_students_links_do_not_depend_on_the_header(app, database, ann):
    ann.start_run()
    finish(database, 1, Timetable((0, 4, 0)))
    ann.api("POST", "runs/1/keep")
    ann.api("POST", "publications", json={"timetable": 1})
    link = ann.api("GET", "publications/1/links.csv").text.splitlines()[1].split(",")[1]
    browser = named(app.test_client(), "boss")
    assert browser.get(link).status_code == 200
    assert browser.get("/api/v1/runs").status_code == 401
    token = {"Authorization": f"Bearer {ann.token}"}
    assert browser.get("/api/v1/runs/1", headers=token).status_code == 200
    with database.transaction() as session:
        assert len(accounts.everyone(session)) == 1
