"""Signing in through a real OpenID provider."""

import html
import pickle
from urllib.parse import urlsplit

import flask
import pytest
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from joserfc import jws, jwt
from joserfc.jwk import RSAKey
from sqlalchemy import select

from dashboard.app import create_app
from store.config import Config
from store.db.tables import User
from store.people import accounts
from tests.pages.conftest import csrf_token, follow_link
from tests.pages.test_people import shown_secret
from tests.support.databases import free_port
from tests.support.providers import OpenIdProvider

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:get_jwt_config")]  # the mock's

PUBLIC_URL, DISCOVERY = "http://localhost", "/.well-known/openid-configuration"
PASSWORD = "correct horse"


@pytest.fixture(scope="module")
def running_provider(tmp_path_factory):
    with OpenIdProvider(tmp_path_factory.mktemp("provider")).running() as running:
        yield running


@pytest.fixture
def provider(running_provider):
    running_provider.faults.clear()
    running_provider.set_user("u1", preferred_username="Cat", groups=["staff", "exams"])
    return running_provider


@pytest.fixture
def make_app(provider, tmp_path, database, database_url, compiled_templates):
    def make(**changes):
        settings = {"data": tmp_path, "database_url": database_url}
        settings |= {"redis_url": f"redis+socket://{tmp_path}/absent.sock"}
        settings |= provider.register(PUBLIC_URL) | changes
        config = Config.from_environment(
            {f"EXAMPLAN_{k.upper()}": str(v) for k, v in settings.items()}
        )
        made = create_app(pickle.loads(pickle.dumps(config)), database)
        made.jinja_env.bytecode_cache = compiled_templates
        return made

    return make


@pytest.fixture
def app(make_app):
    return make_app()


@pytest.fixture
def sign_in(app, provider):
    def as_subject(subject="u1", at=app, query=""):
        browser = at.test_client()
        there = browser.get(f"/sign-in/oidc{query}").location
        return browser, browser.get(provider.answer(there, sub=subject))

    return as_subject


def said(response):
    return html.unescape(response.text)


def people(database):
    with database.transaction() as session:
        return {user.name: user for user in session.scalars(select(User))}


def test_a_member_joins_with_pkce_and_reaches_the_page_they_wanted(provider, sign_in, database):
    provider.set_user("u1", preferred_username="Cat Li", email="cat@example.org", groups=["exams"])
    browser, answer = sign_in(query="?next=/runs")
    assert (answer.location, browser.get("/runs").status_code) == ("/runs", 200)
    assert browser.get("/people").status_code == 403
    cat = people(database)["cat-li"]
    assert (cat.issuer, cat.subject, cat.email) == (provider.url, "u1", "cat@example.org")
    asked, redeemed = provider.heard["/oauth2/authorize"], provider.heard["/oauth2/token"]
    assert asked["code_challenge_method"] == "S256"
    assert asked["code_challenge"] == create_s256_code_challenge(redeemed["code_verifier"])
    assert sign_in(query="?next=//other.example")[1].location == "/"


def test_an_account_follows_its_subject_and_not_its_name(provider, sign_in, database):
    sign_in()
    provider.set_user("u1", preferred_username="renamed", groups=["exams"])
    provider.set_user("u2", preferred_username="cat", groups=["exams"])
    assert "<strong>cat</strong>" in sign_in()[0].get("/account").text
    assert sign_in("u2")[1].status_code == 403
    assert list(people(database)) == ["cat"]


def test_the_same_subject_at_another_issuer_is_someone_else(provider, sign_in, database):
    sign_in()
    with database.transaction() as session:
        accounts.find_user(session, "cat").issuer = "https://former.example"
    assert "already an account" in sign_in()[1].text


@pytest.mark.parametrize("name", ["admin", " Admin", "ann"])
def test_a_name_opens_no_local_account(provider, sign_in, admin, database, name):
    provider.set_user("u1", preferred_username=name, groups=["exams-admins"])
    browser, answer = sign_in()
    assert (answer.status_code, "identifier, which is u1" in answer.text) == (403, True)
    assert browser.get("/").status_code == 302
    assert [user.subject for user in people(database).values()] == [None, None]
    assert admin.browser.get("/people").status_code == 200


def test_an_administrator_moves_a_member_over_and_back(sign_in, app, admin, ann):
    ann.submit("/account/password", password=PASSWORD, again=PASSWORD)
    ann.upload(periods=5, name="Her season")
    admin.submit("/people/move", account="ann", subject=" u1 ")
    assert ann.browser.get("/").status_code == 302
    assert ann.submit("/sign-in", name="ann", password=PASSWORD).status_code == 401
    assert ann.api("GET", "runs").status_code == 200
    ann.browser, _ = sign_in()
    assert "Her season" in ann.browser.get("/").text
    assert ann.submit("/account/password", password=PASSWORD, again=PASSWORD).status_code == 409
    assert admin.submit("/people/ann/reset").status_code == 409
    link = shown_secret(admin.submit("/people/ann/local"))
    assert ann.browser.get("/").status_code == 302
    assert "Choose a password" in follow_link(app.test_client(), link).text


def test_a_second_account_gives_way_only_once_it_is_disabled(sign_in, admin):
    sign_in()
    assert "disable cat first" in admin.submit("/people/move", account="ann", subject="u1").text
    admin.submit("/people/cat/disable")
    admin.submit("/people/move", account="ann", subject="u1")
    assert "<strong>ann</strong>" in sign_in()[0].get("/account").text


def test_the_local_administrator_cannot_be_moved_or_shut_out(provider, sign_in, admin, ann):
    provider.set_user("u1", preferred_username="cat", groups=["exams-admins"])
    ann.browser, _ = sign_in()
    assert "first administrator" in ann.submit("/people/move", account="admin", subject="u2").text
    assert ann.submit("/people/admin/disable").status_code == 409
    admin.submit("/account/password", password=PASSWORD, again=PASSWORD)
    admin.submit("/sign-out")
    assert admin.submit("/sign-in", name="admin", password=PASSWORD).location == "/"


def test_rights_are_judged_anew_at_each_sign_in(provider, sign_in):
    provider.set_user("u1", groups=["exams-admins"])
    first, _ = sign_in()
    assert first.get("/people").status_code == 200
    provider.set_user("u1", groups=["exams"])
    sign_in()
    assert first.get("/people").status_code == 403
    provider.set_user("u1", groups=["exams-alumni"])
    assert "not among those" in sign_in()[1].text
    assert first.get("/").status_code == 302


def test_a_disabled_person_stays_out(sign_in, admin):
    browser, _ = sign_in()
    admin.submit("/people/cat/disable")
    assert browser.get("/").status_code == 302
    browser, answer = sign_in()
    assert ("is disabled" in answer.text, browser.get("/").status_code) == (True, 302)


@pytest.mark.parametrize(
    ("members", "claims", "is_in"),
    [
        ("*", {}, True),
        ("groups=exams", {}, False),
        ("groups=exams", {"groups": "exams"}, True),
        ("groups=exams", {"groups": [{"exams": 1}, None]}, False),
        ("a=b; groups=cn=exams,ou=groups", {"groups": ["cn=exams,ou=groups"]}, True),
        ("realm_access.roles=exams", {"realm_access": {"roles": ["exams"]}}, True),
        ("https://example.edu/staff=true", {"https://example.edu/staff": True}, True),
        ("email=*@example.edu", {"email": "a@example.edu", "email_verified": True}, True),
        ("email=*@example.edu", {"email": "a@example.edu"}, False),
        ("email=*@example.edu", {"email": "a@example.edu.org", "email_verified": True}, False),
    ],
)
def test_who_may_join(provider, make_app, sign_in, database, members, claims, is_in):
    provider.set_user("u1", **claims)
    answer = sign_in(at=make_app(oidc_members=members))[1]
    assert (answer.status_code, len(people(database))) == ((302, 1) if is_in else (403, 0))


def test_claims_may_come_from_the_userinfo_alone(provider, sign_in):
    provider.set_user("u1")
    provider.faults["/userinfo"] = lambda _: {"sub": "u2", "groups": ["exams"]}
    assert sign_in()[1].status_code == 502
    provider.faults["/userinfo"] = lambda _: ({}, 401)
    assert sign_in()[1].status_code == 403
    provider.faults["/userinfo"] = lambda info: info | {"groups": ["exams"]}
    assert sign_in()[1].status_code == 302


def test_an_answer_works_once_and_only_in_the_browser_that_asked(app, provider):
    browser, other = app.test_client(), app.test_client()
    first_tab, _ = browser.get("/sign-in/oidc").location, browser.get("/sign-in/oidc")
    other.get("/sign-in/oidc")
    back = provider.answer(first_tab, sub="u1")
    assert "another browser" in other.get(back).text
    assert [browser.get(back).status_code for _ in range(2)] == [302, 403]


def reissued(key=None, **changes):
    """The provider's own token with other claims, signed again."""

    def fault(answer):
        token = jws.extract_compact(answer["id_token"].encode())
        own = RSAKey.import_key(flask.g.oidc_provider_mock_storage.jwk.as_dict(is_private=True))
        claims = flask.json.loads(token.payload) | changes
        return answer | {"id_token": jwt.encode(token.headers(), claims, key or own)}

    return fault


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"nonce": "old"},
        {"aud": "other"},
        {"iss": "https://other.example"},
        {"exp": 1},
        {"sub": ""},
    ],
    ids=str,
)
def test_a_token_for_another_purpose_is_refused(provider, sign_in, changes):
    provider.faults["/oauth2/token"] = reissued(**changes)
    assert sign_in()[1].status_code == (502 if changes else 302)


def test_a_token_with_an_unknown_signature_is_refused(provider, sign_in):
    provider.faults["/oauth2/token"] = reissued(RSAKey.generate_key())
    assert "could not be verified" in sign_in()[1].text


@pytest.mark.parametrize("path", [DISCOVERY, "/oauth2/token", "/jwks", "/userinfo"])
@pytest.mark.parametrize(
    "answer", [("Down", 503), "<html>", {}, [], {"keys": [1], "id_token": 1}], ids=str
)
def test_a_broken_provider_gives_a_page_that_says_so(app, provider, path, answer):
    browser = app.test_client()
    back = provider.answer(browser.get("/sign-in/oidc").location, sub="u1")
    provider.faults[path] = lambda _: answer
    page = browser.get(back)
    assert (page.status_code, "university's sign-in" in said(page)) == (502, True)


def test_each_fault_in_the_settings_is_named(provider, make_app, sign_in):
    def start(**changes):
        return make_app(**changes).test_client().get("/sign-in/oidc").text

    down = start(oidc_issuer=f"http://127.0.0.1:{free_port()}")
    assert ("does not answer" in down, 'name="password"' in down) == (True, True)
    assert "EXAMPLAN_OIDC_CA_FILE" in start(oidc_ca_file="")
    assert "OIDC_CLIENT_SECRET" in sign_in(at=make_app(oidc_client_secret="wrong £"))[1].text
    provider.faults[DISCOVERY] = lambda found: found | {"issuer": "https://other.example"}
    assert "calls itself https://other.example" in start()


def test_the_named_authority_outweighs_the_hosts(sign_in, monkeypatch, tmp_path):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", OpenIdProvider(tmp_path).ca_file)
    assert sign_in()[1].status_code == 302


def test_a_provider_may_want_the_secret_in_the_form(provider, make_app, sign_in):
    method = "client_secret_post"
    provider.faults[DISCOVERY] = lambda found: (
        found | {"token_endpoint_auth_methods_supported": [method]}
    )
    app = make_app(**provider.register(PUBLIC_URL, token_endpoint_auth_method=method))
    assert sign_in(at=app)[1].status_code == 302


def test_a_refusal_by_the_provider_is_told(app, provider):
    browser = app.test_client()
    page = browser.get(provider.answer(browser.get("/sign-in/oidc").location, action="deny"))
    assert (page.status_code, "did not let you in (access_denied)" in page.text) == (403, True)


def test_after_signing_out_the_provider_is_told_to_ask_again(sign_in):
    browser, _ = sign_in()
    assert "prompt" not in urlsplit(browser.get("/sign-in/oidc").location).query
    browser.post("/sign-out", data={"csrf_token": csrf_token(browser)})
    assert "prompt=login" in urlsplit(browser.get("/sign-in/oidc").location).query
