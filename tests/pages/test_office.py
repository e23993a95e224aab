"""Previews, edited rules, reports and exports, by the API and the pages."""

import pytest

from solver import Timetable
from store.records import instances
from tests.pages.conftest import as_file, finish
from tests.support.problems import ENROLMENTS, OFFICE_DATES

EXPORT = "Wer,Name,Was\n01,Private,ART\n01,Private,BIO\n"
CHOSEN = ["student=Wer", "exam=3"]
ORDER = {"rule": "order", "exams": "BIO;ART"}


def test_a_preview_shows_the_sheets_with_faults_or_counts_and_stores_nothing(ann):
    def preview(**fields):
        return ann.api("POST", "instances/preview", data={"files": as_file(EXPORT), **fields}).json

    unread, read = preview(), preview(columns=CHOSEN, periods=1)
    assert "no column is known as the student" in unread["faults"][0]
    assert unread["tables"][0]["rows"][0] == ["01", "Private", "ART"]
    assert read["tables"][0]["roles"] == ["student", "unused", "exam"]
    assert (read["faults"], read["students"], read["exams"]) == ([], 1, 2)
    assert "Use at least 2 periods" in read["obstacles"][0]
    assert "Give a whole number" in preview(periods="x")["faults"][0]
    assert ann.api("GET", "instances").json == []


def test_dates_make_the_periods_and_unneeded_columns_are_not_stored(ann, database, config):
    assert ann.upload(EXPORT, columns=CHOSEN, **OFFICE_DATES).json["periods"] == 24
    with database.transaction() as session:
        problem = instances.problem_of(session, 1)
    assert "Private" not in repr(vars(problem))
    assert problem.time_zone == config.hours.zone.key


def test_rules_change_in_place_until_there_is_a_run_and_then_make_a_copy(ann):
    ann.upload(periods=5)
    assert ann.api("POST", "instances/1/rules", json={"rules": [ORDER]}).json["id"] == 1
    ann.api("POST", "runs", json={"instance": 1})
    copy = ann.api("POST", "instances/1/rules", json={"weights": {"staff": None}}).json
    assert (copy["id"], copy["name"]) == (2, "term, revision 2")
    old, new = (ann.api("GET", f"instances/{n}/rules").json for n in (1, 2))
    assert (old["weights"]["staff"], new["weights"]["staff"]) == (100, None)
    assert ORDER.items() <= new["rules"][0].items()
    assert ann.api("POST", "instances/2/rules", json=new).json["id"] == 2


def test_a_form_of_rules_is_refused_with_each_bad_rule_named(ann):
    ann.upload(periods=5)
    blank = dict.fromkeys(("students", "weight", "note"), ("", ""))
    typed = {"rule": ["only", "order"], "exams": ["ARTS", "BIO"], "value": ["1", ""]}
    response = ann.submit("/problems/1/rules", **typed, **{n: list(v) for n, v in blank.items()})
    assert response.status_code == 400
    for words in ("Rule 1: exam", "Rule 2: "):
        assert words in response.text
    assert ann.api("GET", "instances/1/rules").json["rules"] == []


def test_an_engine_that_cannot_honour_a_rule_is_refused_at_once(ann):
    ann.upload(periods=5)
    ann.api("POST", "instances/1/rules", json={"rules": [ORDER]})
    response = ann.api("POST", "runs", json={"instance": 1, "engine": "tabu"})
    assert (response.status_code, "cannot honour rule 1" in response.json["error"]) == (400, True)


def test_a_run_says_who_is_affected(ann, database):
    ann.upload(ENROLMENTS.replace("cat", "=<b>"), periods=5)
    ann.api("POST", "runs", json={"instance": 1})
    finish(database, 1, Timetable((2, 2, 0)))
    assert 'href="/runs/1/report"' in ann.browser.get("/runs/1").text
    assert "=&lt;b&gt;, ann" in ann.browser.get("/runs/1/report").text
    (case,) = ann.api("GET", "runs/1/report").json["hardships"][0]["cases"]
    assert case == {
        "exams": ["ART", "BIO"],
        "periods": [3, 3],
        "people": ["=<b>", "ann"],
        "rooms": [],
        "to_move": "",
        "advice": "",
    }
    assert "hard,'=<b>," in ann.api("GET", "runs/1/report.csv").text
    rows = ann.api("GET", "runs/1/clashes.csv").text.splitlines()
    assert rows[1:] == ["'=<b>,3,ART,BIO", "ann,3,ART,BIO"]


def test_the_report_page_offers_a_middle_exam_and_notes_a_night_within_next(ann, database):
    ann.upload("student,exam\nann,ART\nann,BIO\nann,CHE\n", **OFFICE_DATES)
    ann.api("POST", "instances/1/rules", json={"rules": [{"rule": "next", "exams": "BIO;CHE"}]})
    ann.api("POST", "runs", json={"instance": 1})
    finish(database, 1, Timetable((1, 2, 3)))
    page = ann.browser.get("/runs/1/report").text
    assert "Offer BIO, the middle exam, at another sitting." in page
    assert "Rule 1 (next: BIO, CHE) is kept across a night" in page
    assert ann.api("GET", "runs/1/report").json["notes"][0]["key"] == "next_1"


@pytest.mark.parametrize(
    ("path", "start"),
    [
        ("runs/1/timetable.xlsx", b"PK"),
        ("runs/1/timetable.pdf", b"%PDF"),
        ("runs/1/timetable.ics", b"BEGIN:VCALENDAR"),
        ("runs/1/timetable.json", b'{"format"'),
        ("instances/1/problem.xlsx", b"PK"),
        ("template.xlsx", b"PK"),
    ],
)
def test_every_export_downloads(ann, database, path, start):
    ann.upload(name="数学\r\n", **OFFICE_DATES)
    ann.api("POST", "runs", json={"instance": 1})
    finish(database, 1, Timetable((0, 4, 0)))
    response = ann.api("GET", path)
    assert response.data.startswith(start)
    assert response.headers["Content-Disposition"].startswith("attachment")
