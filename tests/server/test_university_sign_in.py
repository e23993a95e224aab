"""The university's sign-in, with a real server behind TLS and a prefix, and a real browser."""

import http.client
from contextlib import closing, contextmanager

import pytest
import trustme
from playwright.sync_api import expect
from werkzeug import Request, Response

from benchmarks.local_server import LocalServer
from tests.support.browser import audit
from tests.support.databases import free_port
from tests.support.providers import OpenIdProvider, serving, tls_for_loopback

pytestmark = pytest.mark.slow

PROXY_ADDRESS = "127.0.0.1"


def send(port, method, path, headers, body=None, source=PROXY_ADDRESS):
    with closing(http.client.HTTPConnection("127.0.0.1", port, source_address=(source, 0))) as link:
        link.request(method, path, body, headers)
        answer = link.getresponse()
        passed = [each for each in answer.getheaders() if each[0] not in ("Connection", "Server")]
        return Response(answer.read(), answer.status, passed)


@contextmanager
def proxy_to(port, added):
    """It adds headers, as Apache does after Shibboleth. Yields the public address."""

    @Request.application
    def forward(request):
        headers = {**request.headers, "X-Forwarded-For": "192.0.2.7", **added}
        return send(port, request.method, request.full_path, headers, request.get_data())

    with serving(forward, tls_for_loopback(trustme.CA())) as outer:
        yield f"https://127.0.0.1:{outer}/exams"


def server_at(port, folder, **settings):
    server = LocalServer(folder, workers=1, trusted_proxy=PROXY_ADDRESS, **settings)
    server.port = port
    return server


def test_openid_connect_in_a_browser(page, tmp_path):
    # The provider's own page would fetch a style sheet from the internet.
    page.route("**/pico.min.css", lambda route: route.fulfill(content_type="text/css"))
    with (
        OpenIdProvider(tmp_path).running() as provider,
        proxy_to(port := free_port(), {}) as public,
        server_at(port, tmp_path, **provider.register(public)) as server,
    ):
        provider.set_user("u1", preferred_username="cat", groups=["exams-admins"])
        page.goto(f"{public}/people")
        audit(page)
        page.get_by_role("link", name="University sign-in").click()
        page.get_by_role("button", name="Deny").click()
        expect(page.get_by_role("alert")).to_contain_text("did not let you in")
        page.goto(f"{public}/people")
        page.get_by_role("link", name="University sign-in").click()
        page.get_by_placeholder("sub").fill("u1")
        page.get_by_role("button", name="Authorize").click()
        expect(page).to_have_url(f"{public}/people")
        page.get_by_label("Name to sign in with").fill("ann")
        page.get_by_role("button", name="Make a sign-in link").click()
        page.get_by_label("Account", exact=True).select_option("ann")
        page.get_by_label("Identifier").fill("u2")
        page.get_by_role("button", name="Move the account").click()
        expect(page.get_by_text("Identifier: u2")).to_be_visible()
        audit(page)
        page.get_by_role("link", name="Account").click()
        audit(page)
        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_text("You are signed out.")).to_be_visible()
        page.goto(server.link)
        expect(page.get_by_role("link", name="People")).to_be_visible()


def test_a_header_counts_from_the_proxy_alone(page, tmp_path):
    named = {"X-Remote-User": "cat"}
    with (
        serving(Response("Goodbye")) as other_site,
        proxy_to(port := free_port(), named) as public,
        server_at(
            port,
            tmp_path,
            public_url=public,
            header_user="X-Remote-User",
            header_members="*",
            header_sign_out_url=f"http://127.0.0.1:{other_site}/logout",
        ) as server,
    ):
        for more in ({}, {"X-Forwarded-For": PROXY_ADDRESS}, {"examplan.peer": PROXY_ADDRESS}):
            direct = send(port, "GET", "/sign-in/proxy", named | more, source="127.0.0.2")
            assert direct.status_code == 401
        assert "not the trusted proxy" in server.log.read_text()
        page.goto(f"{public}/account")
        expect(page.get_by_text("Signed in as cat")).to_be_visible()
        named["X-Remote-User"] = "dan"
        page.reload()
        expect(page.get_by_text("Signed in as dan")).to_be_visible()
        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_text("Goodbye")).to_be_visible()
        page.goto(public)
        expect(page.get_by_role("link", name="Continue signing in")).to_be_visible()
        audit(page)
