import re

from tests.pages.conftest import as_file
from tests.support.problems import ENROLMENTS


def test_a_refused_upload_keeps_what_was_typed(ann):
    response = ann.submit("/seasons/new", files=as_file(ENROLMENTS), name="Winter", periods="0")
    assert response.status_code == 400
    assert 'value="Winter"' in response.text
    assert "No seasons yet" in ann.browser.get("/").text


def test_a_typed_time_replaces_the_chosen_one(ann):
    ann.upload(periods=4)
    assert "such as 90s" in ann.submit("/seasons/1/search", time="1m", other_time="soon").text
    assert ann.submit("/seasons/1/search", time="1m", other_time="2h").location == "/runs/1"
    page = ann.browser.get("/runs/1").text
    assert "2 h of search left" in page
    assert "No worker is alive" in page


def test_the_run_list_comes_in_pages(ann):
    ann.upload(periods=4)
    for _ in range(26):
        ann.api("POST", "runs", json={"instance": 1})
    first, second = (ann.browser.get(f"/runs?page={n}").text for n in (1, 2))
    assert (first.count('id="run-'), "Older" in first) == (25, True)
    assert (second.count('id="run-'), "Run 1:" in second, "Older" in second) == (1, True, False)


def test_every_link_to_help_leads_to_its_section(ann):
    ann.upload(periods=4)
    guide = ann.browser.get("/help/guide").text
    tabs = re.findall(r'href="(/seasons/1[^"]*)"', ann.browser.get("/seasons/1").text)
    sections = {re.search(r"/help/guide#([\w-]+)", ann.browser.get(tab).text)[1] for tab in tabs}
    assert len(sections) > 7
    assert [each for each in sections if f'id="{each}"' not in guide] == []
    for target in re.findall(
        r'(?:href|src)="([\w/.-]+)(?:#[\w-]+)?"', guide.partition("<article")[2]
    ):
        assert ann.browser.get(f"/help/{target}").status_code == 200, target
