from tests.pages.conftest import as_file
from tests.support.problems import ENROLMENTS


def test_a_refused_upload_keeps_what_was_typed(ann):
    response = ann.submit("/problems/new", files=as_file(ENROLMENTS), name="Winter", periods="0")
    assert response.status_code == 400
    assert 'value="Winter"' in response.text
    assert "No problems yet" in ann.browser.get("/problems").text


def test_a_typed_time_replaces_the_chosen_one(ann):
    ann.upload(periods=4)
    assert "such as 90s" in ann.submit("/problems/1", time="1m", other_time="soon").text
    assert ann.submit("/problems/1", time="1m", other_time="2h").location == "/runs/1"
    page = ann.browser.get("/runs/1").text
    assert "2 h of search left" in page
    assert "No worker is alive" in page


def test_the_run_list_comes_in_pages(ann):
    ann.upload(periods=4)
    for _ in range(26):
        ann.api("POST", "runs", json={"instance": 1})
    first, second = (ann.browser.get(f"/?page={n}").text for n in (1, 2))
    assert (first.count('id="run-'), "Older" in first) == (25, True)
    assert (second.count('id="run-'), "Run 1:" in second, "Older" in second) == (1, True, False)
