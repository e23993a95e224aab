import re

from tests.pages.conftest import follow_link


def shown_secret(response):
    return re.search(r'id="secret".*?value="(.*?)"', response.text)[1]


def test_an_invited_member_gets_in_by_link_and_is_no_administrator(app, admin):
    link = shown_secret(admin.submit("/people", name="Cat", email="cat@example.org"))
    browser = app.test_client()
    assert "Choose a password" in follow_link(browser, link).text
    assert browser.get("/people").status_code == 403
    assert "already someone" in admin.submit("/people", name="CAT").text
    assert "no spaces" in admin.submit("/people", name="a b").text
    assert (
        "not an e-mail" in admin.submit("/people", name="dan", email="d@x.org\nBcc: e@x.org").text
    )


def test_disabling_ends_sessions_tokens_and_links_at_once(app, ann, admin):
    link = shown_secret(admin.submit("/people/ann/reset"))
    assert ann.browser.get("/").status_code == 302
    admin.submit("/people/ann/disable")
    assert ann.api("GET", "runs").status_code == 401
    assert app.test_client().get(link).status_code == 401
    admin.submit("/people/ann/enable")
    assert ann.api("GET", "runs").status_code == 401
    assert (
        "Choose a password"
        in follow_link(ann.browser, shown_secret(admin.submit("/people/ann/reset"))).text
    )
    assert admin.submit("/people/admin/disable").status_code == 409


def test_a_token_is_shown_once_and_can_be_revoked(ann):
    ann.token = shown_secret(ann.submit("/account/tokens", label="laptop"))
    assert ann.token not in ann.browser.get("/account").text
    assert ann.api("GET", "runs").status_code == 200
    ann.submit("/account/tokens/2/revoke")
    assert ann.api("GET", "runs").status_code == 401
