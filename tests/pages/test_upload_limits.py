from dataclasses import replace

import pytest
from waitress.adjustments import Adjustments

from dashboard.app import create_app
from dashboard.web import connections
from solver.limits import MOST_BYTES
from tests.pages.conftest import as_file
from tests.support.problems import ENROLMENTS


def test_too_large_an_upload_is_not_told_to_zip(ann):
    sent = {
        "content_type": "multipart/form-data; boundary=b",
        "environ_overrides": {"CONTENT_LENGTH": str(MOST_BYTES + 1)},
    }
    for answer in (ann.api("POST", "instances", **sent), ann.browser.post("/seasons/new", **sent)):
        assert answer.status_code == 413
        assert "more than 200 MB. Delete the columns" in answer.text


def test_too_many_files_are_refused_as_such(ann):
    def refusal(count):
        files = [as_file(ENROLMENTS, f"{n}.csv") for n in range(count)]
        return ann.api("POST", "instances", data={"files": files}).json["error"]

    assert refusal(101).startswith("There are 101 files")
    assert refusal(1001).startswith("The form has too many files")


def test_the_server_hears_a_large_body_out_without_keeping_it(monkeypatch):
    monkeypatch.setattr(connections, "MOST_BYTES", 15)
    parser = connections.LimitedParser(Adjustments())
    for data in (b"POST / HTTP/1.1\r\nContent-Length: 90\r\n\r\n", *[b"x" * 10] * 9):
        parser.received(data)
    assert (parser.completed, parser.error) == (True, None)
    assert len(parser.get_body_stream().read()) == 20


def test_a_large_form_is_refused_unread(app, ann):
    def status(client, path, length):
        more = {"environ_overrides": {"CONTENT_LENGTH": str(length)}}
        return client.post(path, data={"name": "x"}, **more).status_code

    assert status(app.test_client(), "/sign-in", 200_000) == 413
    assert status(ann.browser, "/account/email", 25_000_000) == 413


@pytest.mark.parametrize("prefix", ["/timetables", "/runs", "/static", "/api"])
@pytest.mark.parametrize("is_passed_on", [True, False])
def test_a_prefix_that_is_also_a_route_is_stripped_once(config, database, prefix, is_passed_on):
    client = create_app(
        replace(config, public_url=f"http://localhost{prefix}"), database
    ).test_client()
    expected = {
        "/timetables/1/grid": 302,
        "/runs": 302,
        "/static/base.css": 200,
        "/api/v1/runs": 401,
    }
    for path, status in expected.items():
        answer = client.get(prefix + path if is_passed_on else path)
        assert answer.status_code == status, path
        assert status != 302 or answer.location == f"{prefix}/sign-in?next={path}"
