import pytest
from sqlalchemy import update

from store.db.tables import SignInAttempt, SignInLink, User
from store.people import accounts
from tests.pages.conftest import csrf_token, follow_link

PASSWORD = "correct horse"


@pytest.fixture
def link(database, ann):
    with database.transaction() as session:
        return "/sign-in/" + accounts.issue_link(session, session.get(User, ann.id))


def sign_in(app, name, password, query="", address="127.0.0.1"):
    browser = app.test_client()
    browser.environ_base["REMOTE_ADDR"] = address
    fields = {"name": name, "password": password, "csrf_token": csrf_token(browser)}
    return browser, browser.post(f"/sign-in{query}", data=fields)


def test_a_link_outlives_previews_and_works_once(app, link):
    first, second = app.test_client(), app.test_client()
    second.head(link)
    assert "signs you in as" in second.get(link).text
    assert follow_link(first, link).request.path == "/account"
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
    ann.submit("/account/password", current="no", password=PASSWORD * 2, again=PASSWORD * 2)
    assert other.get("/").status_code == 200
    ann.submit("/account/password", current=PASSWORD, password=PASSWORD * 2, again=PASSWORD * 2)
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


def test_guessing_is_throttled_without_locking_the_owner_out_elsewhere(app, database, ann):
    ann.submit("/account/password", password=PASSWORD, again=PASSWORD)
    tries = [sign_in(app, "ann", guess)[1].status_code for guess in [*"abcde", PASSWORD]]
    assert tries == [401] * 5 + [429]
    assert sign_in(app, "ann", PASSWORD, address="127.0.0.2")[1].status_code == 302
    with database.transaction() as session:
        session.execute(update(SignInAttempt).values(made_at=SignInAttempt.made_at - 15 * 60))
    assert sign_in(app, "ann", PASSWORD)[1].status_code == 302


def test_no_secret_is_stored_in_the_clear(app, ann, link, tmp_path):
    ann.submit("/account/password", password=PASSWORD, again=PASSWORD)
    sign_in(app, PASSWORD, "typed in the wrong field")
    stored = b"".join(path.read_bytes() for path in tmp_path.glob("test.sqlite3*"))
    assert b"scrypt:" in stored
    for secret in (PASSWORD, ann.token, link.rpartition("/")[2]):
        assert secret.encode() not in stored
