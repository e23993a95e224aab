"""What the public and each student can see, and for how long."""

import csv
import io
import re
from zipfile import ZipFile

import pytest
from icalendar import Calendar
from pypdf import PdfReader

from dashboard.actions import loaded
from dashboard.pages import published as public_pages
from store.db.backup import back_up, restore
from store.db.tables import PreparedPart, Publication
from tests.pages.conftest import as_file
from tests.pages.test_versions import CLASH, with_a_version
from tests.support.problems import ENROLMENTS


@pytest.fixture
def published(ann):
    rooms, students = (
        "room,seats,group\nHall,9,\nQuiet,2,extra",
        "student,group,extra time\nann,extra,30 min",
    )
    with_a_version(ann, ENROLMENTS.replace("cat", "=<b>"), rooms=rooms, students=students)
    return ann.api("POST", "publications", json={"timetable": 1, "title": "<i>Summer"}).json


def links_of(person):
    rows = csv.DictReader(person.api("GET", "publications/1/links.csv").text.splitlines())
    return {row["student"]: row for row in rows}


def words_at(app, address):
    main = app.test_client().get(address).text.partition("<main")[2]
    return " ".join(re.sub("<.*?>", " ", main).split())


def republish(person, enrolments, timetable):
    person.api("POST", "instances/1/revisions", data={"files": as_file(enrolments)})
    person.api("POST", "instances/2/timetables", data={"file": as_file(timetable)})
    assert person.api("PATCH", "publications/1", json={"timetable": 2}).status_code == 200


def events_at(app, address):
    events = Calendar.from_ical(app.test_client().get(address).data).walk("VEVENT")
    return {str(event["summary"]): event for event in events}


def test_the_public_page_has_no_student_data(app, published):
    response = app.test_client().get(published["url"])
    assert all(
        words in response.text for words in ("ART", "09:00–12:00", "Hall", "&lt;i&gt;Summer")
    )
    assert not any(words in response.text for words in (">ann", "bob", "Quiet", "<i>"))
    assert response.headers["X-Robots-Tag"] == "noindex"
    assert "ART" not in app.test_client().get(published["url"] + "?q=bio").text


def test_a_student_sees_their_own_room_and_time_and_nobody_else(app, ann, published):
    links = links_of(ann)
    assert list(links) == ["'=<b>", "ann", "bob"]
    page = app.test_client().get(links["ann"]["page"]).text
    assert [words in page for words in ("09:00–12:30", "Quiet", "CHE", "bob")] == [
        True,
        True,
        False,
        False,
    ]
    event = events_at(app, links["ann"]["calendar"])["ART"]
    assert (f"{event.end:%H:%M}", event["location"]) == ("12:30", "Quiet")


def test_links_and_events_outlast_a_change(app, ann, published):
    links = links_of(ann)
    before = events_at(app, links["ann"]["calendar"])
    ann.api(
        "POST",
        "instances/1/revisions",
        data={"files": as_file("student,exam\nann,ART\nann,BIO\ndan,ART")},
    )
    ann.api("POST", "instances/2/timetables", data={"file": as_file("exam,period\nART,2\nBIO,3")})
    assert ann.api("PATCH", "publications/1", json={"timetable": 2}).json["url"] == published["url"]
    assert (list(links_of(ann)), links_of(ann)["ann"]) == (["ann", "dan"], links["ann"])
    after = events_at(app, links["ann"]["calendar"])["ART"]
    assert (after["uid"], after["sequence"], after.start.hour) == (before["ART"]["uid"], 1, 14)
    assert events_at(app, links["bob"]["calendar"]) == {}


def test_links_end_when_renewed_or_withdrawn(app, ann, published):
    def statuses(*addresses):
        return [app.test_client().get(address).status_code for address in addresses]

    links = links_of(ann)
    url = ann.api("POST", "publications/1/renew", json={}).json["url"]
    ann.api("POST", "publications/1/renew", json={"student": "BOB"})
    assert statuses(published["url"], links["bob"]["page"], "/student/%00") == [404] * 3
    live = url, links["ann"]["page"], links_of(ann)["bob"]["calendar"]
    assert [ann.api("DELETE", path).status_code for path in ("timetables/1", "instances/1")] == [
        409
    ] * 2
    assert statuses(*live) == [200] * 3
    ann.api("DELETE", "publications/1")
    assert statuses(*live) == [404] * 3


def test_sharing_a_problem_does_not_share_its_links(ann, bob, published):
    ann.api("PATCH", "instances/1", json={"shared": True})
    assert bob.api("GET", "publications").json == []
    assert bob.api("GET", "publications/1/links.csv").status_code == 404
    assert published["url"] not in bob.browser.get("/timetables/1/publish").text


def test_another_problem_takes_over_the_links_only_on_purpose(app, ann, published):
    page = links_of(ann)["ann"]["page"]
    ann.api("POST", "instances", data={"files": as_file("student,exam\nzed,X"), "periods": "2"})
    ann.api("POST", "instances/2/timetables", data={"file": as_file("exam,period\nX,1")})
    answers = [
        ann.api("PATCH", "publications/1", json={"timetable": 2, "anyway": anyway}).status_code
        for anyway in (False, True)
    ]
    assert answers == [409, 200]
    assert "ART" not in words_at(app, page)


def test_hard_violations_are_published_only_on_purpose(ann, published):
    ann.api("POST", "timetables/1/edit", json={"moves": CLASH})
    assert ann.api("PATCH", "publications/1", json={"timetable": 2}).status_code == 409
    assert (
        ann.api("PATCH", "publications/1", json={"timetable": 2, "anyway": True}).json["previous"]
        == 1
    )


def test_a_long_public_page_shows_a_day_or_a_search_at_a_time(app, published, monkeypatch):
    def exams_at(query):
        return re.findall("ART|BIO|CHE", words_at(app, published["url"] + query))

    monkeypatch.setattr(public_pages, "MOST_EXAMS_AT_ONCE", 2)
    assert exams_at("") == exams_at("?day=never") == exams_at("?q=quiet") == []
    assert exams_at("?day=2027-01-11") == exams_at("?q=b+io") == ["BIO"]
    assert exams_at("?day=all") == ["ART", "BIO", "CHE"]
    assert "?q=hall&amp;day=2027-01-11" in app.test_client().get(published["url"] + "?q=hall").text
    assert "No exam found for “&lt;u&gt;”" in words_at(app, published["url"] + "?q=<u>")


def test_a_students_page_marks_what_changed(app, ann, published):
    links = links_of(ann)
    assert "latest update" not in words_at(app, links["ann"]["page"])
    enrolments = "student,exam\nann,ART\nann,DAN\n=<b>,BIO\n=<b>,ART\nbob,BIO\nbob,CHE"
    republish(ann, enrolments, "exam,period\nART,2\nBIO,3\nCHE,5\nDAN,4")
    words = words_at(app, links["ann"]["page"])
    assert "changed 3 of your exams" in words
    assert re.search("ART Changed Friday 8 January 2027, 14:00.* Was Friday.*09:00–12:30", words)
    assert "DAN New" in words
    assert "BIO Withdrawn Was Monday 11 January 2027, 09:00–12:30, Quiet" in words
    assert "changed none of your exams" in words_at(app, links["bob"]["page"])

    assert ann.api("DELETE", "timetables/1").status_code == 204
    words = words_at(app, links["ann"]["page"])
    assert ("Check each of your exams" in words, "Was" in words) == (True, False)


def test_a_student_who_has_left_is_told_what_is_withdrawn(app, ann, published):
    page = links_of(ann)["bob"]["page"]
    republish(ann, "student,exam\nann,ART\nann,BIO\ndan,ART", "exam,period\nART,1\nBIO,3")
    assert re.findall(r"(\w+) Withdrawn", words_at(app, page)) == ["BIO", "CHE"]


def test_no_page_for_students_leads_to_the_sign_in(app, ann, published):
    dead = ("/student/gone", "/published/gone", "/student/", "/published/a/b")
    for address in (published["url"], links_of(ann)["ann"]["page"], *dead):
        targets = re.findall('<a [^>]*href="(.*?)"', app.test_client().get(address).text)
        assert all(each.startswith(("#", "/published/", "webcal:")) for each in targets), address
    assert "Go to your seasons" in app.test_client().get("/nowhere").text


def test_printouts_carry_their_version_and_date(app, ann, published):
    stamp = re.compile(r"Version 1 of \d+ \w+ 20\d\d \d\d:\d\d · \w+ \d+ \w+ 20")
    for path in ("doors", "rooms", "student?name=ann"):
        assert stamp.search(ann.browser.get(f"/timetables/1/{path}").text), path
    for address in (published["url"], links_of(ann)["ann"]["page"]):
        assert stamp.search(words_at(app, address))
    for name in ("timetable.pdf", "doors.pdf"):
        pages = PdfReader(io.BytesIO(ann.api("GET", f"timetables/1/{name}").data)).pages
        assert all(stamp.search(page.extract_text()) for page in pages), name
    book = ZipFile(io.BytesIO(ann.api("GET", "timetables/1/timetable.xlsx").data))
    sheets = [book.read(name).decode() for name in book.namelist() if "worksheets/sheet" in name]
    assert [bool(stamp.search(sheet)) for sheet in sheets] == [True] * 6


def test_a_visit_loads_no_problem(app, ann, published, monkeypatch):
    republish(ann, ENROLMENTS, "exam,period\nART,2\nBIO,3\nCHE,5")
    links = links_of(ann)["ann"]
    monkeypatch.setattr(loaded, "_loaded", None)
    for address in (published["url"], links["page"], links["calendar"]):
        assert "ART" in app.test_client().get(address).text


@pytest.mark.parametrize("kind", ["page", "calendar", "everyone"])
def test_an_unchanged_page_answers_304_until_it_changes_or_is_withdrawn(
    app, ann, published, database, kind
):
    with database.transaction() as session:
        session.get(Publication, 1).updated_at -= 60
    address = links_of(ann)["ann"].get(kind, published["url"])
    first = app.test_client().get(address).headers
    conditions = {"If-None-Match": first["ETag"]}, {"If-Modified-Since": first["Last-Modified"]}

    def statuses():
        return [app.test_client().get(address, headers=each).status_code for each in conditions]

    assert (statuses(), first["Cache-Control"]) == ([304] * 2, "private, no-cache")
    republish(ann, ENROLMENTS, "exam,period\nART,2\nBIO,3\nCHE,5")
    assert statuses() == [200] * 2
    ann.api("DELETE", "publications/1")
    assert statuses() == [404] * 2
    with database.session() as session:
        assert session.query(PreparedPart).count() == 0


def test_a_link_is_renewed_by_the_name_that_the_download_gives(ann, published):
    before = links_of(ann)
    assert ann.api("POST", "publications/1/renew", json={"student": "'=<b>"}).status_code == 200
    assert [name for name, row in links_of(ann).items() if row != before[name]] == ["'=<b>"]


def test_a_restore_keeps_replaced_links_and_says_what_it_brings_back(
    app, ann, published, database, tmp_path
):
    old = published["url"], links_of(ann)["bob"]["page"]
    back_up(database, backup := tmp_path / "backup")
    url = ann.api("POST", "publications/1/renew", json={}).json["url"]
    ann.api("POST", "publications/1/renew", json={"student": "bob"})
    republish(ann, ENROLMENTS + "dan,ART\n", "exam,period\nART,2\nBIO,3\nCHE,5")
    new = url, links_of(ann)["bob"]["page"], links_of(ann)["dan"]["page"]
    links, going_back = restore(database, backup, replace=True)
    assert (links[:7], "see version 1 again" in going_back) == ("2 links", True)
    assert events_at(app, new[1] + "/calendar.ics")["BIO"]["sequence"] == 2
    assert "Check each of your exams" in words_at(app, new[1])
    statuses = [app.test_client().get(address).status_code for address in (*old, *new)]
    assert statuses == [404, 404, 200, 200, 200]

    ann.api("DELETE", "publications/1")
    ann.submit("/account/tokens/1/revoke")
    ann.submit("/account/password", password="a long enough one", again="a long enough one")
    withdrawn, password, token = restore(database, backup, replace=True)
    assert "<i>Summer" in withdrawn
    assert ("accounts of ann" in password, "tokens of ann" in token) == (True, True)


def test_a_downloaded_calendar_moves_its_events_after_any_revision(ann, published):
    def art(path):
        return Calendar.from_ical(ann.api("GET", f"{path}/timetable.ics").data).events[0]

    before = art("timetables/1")
    republish(ann, ENROLMENTS, "exam,period\nART,2\nBIO,3\nCHE,5")
    ann.api("PATCH", "seasons/1", json={"name": "Renamed"})
    for after in (art("timetables/2"), art("seasons/1")):
        assert (after.uid, after.sequence > before.sequence) == (before.uid, True)


def test_an_empty_feed_keeps_the_rfcs(app, ann, published):
    feed = links_of(ann)["bob"]["calendar"]
    republish(ann, "student,exam\nann,ART\nann,BIO\ndan,ART", "exam,period\nART,1\nBIO,3")
    text = app.test_client().get(feed).text
    assert [each.name for each in Calendar.from_ical(text).subcomponents] == ["VTIMEZONE"]
    assert "\r\nREFRESH-INTERVAL;VALUE=DURATION:PT1H\r\n" in text


@pytest.mark.parametrize(
    ("table", "row", "words"),
    [
        ("settings", {"setting": "time zone", "value": "Asia/Tokyo"}, "Asia/Tokyo"),
        ("exams", {"exam": "ART", "title": "Etching"}, "Etching"),
        ("rooms", {"room": "Quiet", "building": "Annexe"}, "Annexe"),
    ],
)
def test_a_correction_that_moves_no_exam_can_be_published(app, ann, published, table, row, words):
    base = ann.api("GET", "seasons/1").json["revision"]
    ann.api("POST", "seasons/1/changes", json={"base": base, "table": table, "update": [row]})
    assert "Differs from the draft" in ann.browser.get("/seasons/1").text
    assert 'id="corrections"' in ann.browser.get("/seasons/1/publish").text
    ann.submit("/seasons/1/publish", title="Renamed")
    seen = words_at(app, links_of(ann)["ann"]["page"])
    assert (words in seen, "Renamed" in seen) == (True, True)
    assert 'id="up-to-date"' in ann.browser.get("/seasons/1/publish").text
