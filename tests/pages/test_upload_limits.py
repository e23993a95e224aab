from waitress.adjustments import Adjustments

from dashboard.web import serving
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
    monkeypatch.setattr(serving, "MOST_BYTES", 15)
    parser = serving.LimitedParser(Adjustments())
    for data in (b"POST / HTTP/1.1\r\nContent-Length: 90\r\n\r\n", *[b"x" * 10] * 9):
        parser.received(data)
    assert (parser.completed, parser.error) == (True, None)
    assert len(parser.get_body_stream().read()) == 20
