"""A release's routes are all still there. Later releases only add to them."""

import pytest
import requests

from tests.released.recorded import losses, new_demands, recorded
from tests.released.server_answers import get
from tests.released.surface import api_surface

# To share their servers with the tests of the records.
pytestmark = pytest.mark.xdist_group("released records")


def test_the_api_keeps_its_routes_and_fields(opened):
    old = recorded(opened.release, "surface")["api"]
    now = api_surface(opened.server.api.call("GET", "openapi.json"))
    assert losses(old, now) + new_demands(old, now) == []


def test_every_page_opens_on_the_old_records(opened):
    server = opened.server
    pages = set(recorded(opened.release, "surface")["pages"]) - {"/healthz", "/metrics"}
    with requests.Session() as browser:
        browser.get(server.link)
        shown = {page: browser.get(server.url + page) for page in pages}
    assert [page for page, each in shown.items() if not each.ok or "/sign-in" in each.url] == []
    assert "examplan_workers" in get(server, "/metrics", server.api.token).text
    assert get(server, "/healthz").status_code in (200, 503)  # the worker may still be starting


def test_the_forms_keep_their_addresses(opened):
    # A stranger is turned away wherever there is a route, so nothing is changed.
    def is_missing(path):
        response = requests.post(opened.server.url + path, allow_redirects=False, timeout=60)
        return response.status_code in (404, 405)

    assert list(filter(is_missing, recorded(opened.release, "surface")["forms"])) == []
    assert is_missing("/no-such-form")
