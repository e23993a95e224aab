"""Behind TLS and under a path prefix, in a real browser."""

import http.client
import ssl
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
import trustme
from playwright.sync_api import expect

from benchmarks.local_server import Api, LocalServer
from tests.support.databases import free_port

PREFIX = "/exams"


class Forwarder(BaseHTTPRequestHandler):
    """As nginx does by default: strips the prefix and replaces the Host header."""

    def forward(self):
        if not self.path.startswith(PREFIX):
            return self.send_error(500, "outside the prefix")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: value for name, value in self.headers.items() if name != "Host"}
        inner = http.client.HTTPConnection("127.0.0.1", self.server.inner_port)
        inner.request(self.command, self.path.removeprefix(PREFIX) or "/", body, headers)
        response = inner.getresponse()
        self.send_response_only(response.status)
        for header in response.getheaders():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(response.read())
        return inner.close()

    do_GET = do_POST = forward  # noqa: N815


@pytest.fixture
def proxy():
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("127.0.0.1").configure_cert(tls)
    with ThreadingHTTPServer(("127.0.0.1", 0), Forwarder) as server:
        server.socket = tls.wrap_socket(
            server.socket, server_side=True, do_handshake_on_connect=False
        )
        server.inner_port = free_port()
        Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.slow
def test_the_main_job_works_through_the_proxy_with_a_safe_cookie(proxy, page, tmp_path):
    public = f"https://127.0.0.1:{proxy.server_port}{PREFIX}"
    server = LocalServer(tmp_path, workers=1, public_url=public, trusted_proxy="127.0.0.1")
    server.port = proxy.inner_port
    with server:
        assert server.link.startswith(f"{public}/sign-in/")
        page.goto(server.link)
        page.get_by_role("button", name="Try the example").click()
        page.get_by_role("link", name="Search for a timetable").click()
        page.get_by_role("button", name="Start the search").click()
        expect(page.locator(".chart canvas")).to_be_visible()
        assert page.url == f"{public}/runs/1"
        (cookie,) = page.context.cookies()
        safe = {"secure": True, "httpOnly": True, "sameSite": "Lax", "path": PREFIX}
        assert safe.items() <= cookie.items()
        page.goto("about:blank")
        # A proxy that keeps the prefix works too.
        assert Api(server.url + PREFIX, server.api.token).run(1)["id"] == 1
