import pytest
from sqlalchemy import update

from store import accounts
from store.tables import SignInLink, User
from tests.pages.conftest import csrf_token

PASSWORD = "correct horse"


@pytest.fixture
def link(database, ann):
    with database.transaction() as session:
        return "/sign-in/" + accounts.issue_link(session, session.get(User, ann.id))


def sign_in(app, name, password, query=""):
    browser = app.test_client()
    fields = {"name": name, "password": password, "csrf_token": csrf_token(browser)}
    return browser, browser.post(f"/sign-in{query}", data=fields)


def test_a_link_works_once(app, link):
    first, second = app.test_client(), app.test_client()
    second.head(link)
    assert first.get(link, follow_redirects=True).request.path == "/"
    assert "has been used" in second.get(link).text
    assert second.get("/").location == "/sign-in"


def test_a_link_expires(app, database, link):
    with database.transaction() as session:
        session.execute(update(SignInLink).values(expires_at=1))
    assert app.test_client().get(link).status_code == 401


def test_a_password_signs_in_and_a_new_one_ends_other_sessions(app, ann):
    assert sign_in(app, "ann", "")[1].status_code == 401
    assert "too short" in ann.submit("/account/password", password="a", again="a").text
    assert "differ" in ann.submit("/account/password", password=PASSWORD, again="a").text
    ann.submit("/account/password", password=PASSWORD, again=PASSWORD)
    assert sign_in(app, "ann", "wrong")[1].status_code == 401
    other, _ = sign_in(app, " Ann", PASSWORD)
    assert other.get("/").status_code == 200
    ann.submit("/account/password", password=PASSWORD * 2, again=PASSWORD * 2)
    assert (other.get("/").status_code, ann.browser.get("/").status_code) == (302, 200)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/runs/7", "/runs/7"),
        ("//other.example", "/"),
        ("https://other.example", "/"),
        ("/\\x", "/"),
    ],
)
def test_signing_in_leads_on_only_within_the_site(app, ann, wanted, reached):
    ann.submit("/account/password", password=PASSWORD, again=PASSWORD)
    assert sign_in(app, "ann", PASSWORD, f"?next={wanted}")[1].location == reached


def test_signing_out(ann):
    ann.submit("/sign-out")
    assert ann.browser.get("/problems").location == "/sign-in?next=/problems"
