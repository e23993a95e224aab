"""What the office is told about the draft and what is published."""

import io
from datetime import datetime
from zoneinfo import ZoneInfo

from pypdf import PdfReader

from solver import Timetable
from tests.pages.conftest import as_file, finish
from tests.seasons.office import start_season

PRINTED = ("doors", "rooms", "student?name=Zebedee")
WARNING = "Not published: this draft differs from version"


def test_a_drafts_printouts_warn_only_while_it_differs_from_what_is_published(drafted):
    def warnings():
        answer = drafted.person.api("GET", f"seasons/{drafted.id}/doors.pdf")
        sheets = [page.extract_text() for page in PdfReader(io.BytesIO(answer.data)).pages]
        return {WARNING in text for text in (*map(drafted.page, PRINTED), *sheets)}

    drafted.publish()
    drafted.set_room("Hall", seats=41)
    assert warnings() == {False}
    drafted.place(HIST3000=4)
    assert warnings() == {True}
    published = f"/timetables/{drafted['published']}/rooms"
    assert published in drafted.page("doors")
    page = drafted.read(published)
    assert "This is the version that students see." in page
    assert 'id="superseded"' not in page


def test_a_move_that_changes_an_exams_length_is_announced(drafted):
    assert drafted.page().count("4 exams have no duration") == 1
    drafted.publish()
    drafted.place(HIST3000=4)
    assert "HIST3000: from 180 to 120 minutes" in drafted.page("publish")
    drafted.change("exams", update=[{"exam": exam, "duration": 120} for exam in drafted.periods()])
    assert "no duration" not in drafted.page()


def test_students_who_only_change_room_are_in_the_table_of_changes(ann, database):
    rooms = "room,seats\nHall,2\nLab,2\n"
    enrolments = "student,exam\nb,ART\nc,ART\nd,ART\ne,ART\n"
    season = start_season(ann, database, rooms=rooms, enrolments=enrolments, students="student\nb")
    ann.submit(f"/seasons/{season.id}/timetables", file=as_file("exam,period\nART,1"))
    season.publish()
    swap = {"add": [{"student": "a", "exam": "ART"}], "remove": [{"student": "e", "exam": "ART"}]}
    season.change("enrolments", **swap)
    assert "Another room for 1 student<" in season.page("publish")


def test_the_first_review_counts_what_is_published_and_names_what_is_not(drafted):
    drafted.add_rule("not", "HIST3000", "Tue")
    drafted.change("exams", update=[{"exam": "HIST3000", "no exam": "yes"}])
    page = drafted.page("publish")
    for words in ("3 exams for 3 students", "1 course with no exam", "1 rule not fully in force"):
        assert words in page


def test_settings_offer_no_deletion_while_published_and_mark_an_idle_contact(drafted):
    assert "Delete for good" in drafted.page("settings")
    drafted.publish()
    drafted.call("PUT", "members/cat", role="contact")
    page = drafted.page("settings")
    assert ("Delete for good" in page, "With no department" in page) == (False, True)


def test_a_batchs_page_offers_its_best_run_as_the_draft(season):
    batch = season.api("POST", "batches", seasons=[season.id], seeds="1")
    (run,) = season.api("GET", f"batches/{batch['id']}")["runs"]
    finish(season.database, run["id"], Timetable((0, 2, 0, 2)))
    assert f"/runs/{run['id']}/keep" in season.read(f"/batches/{batch['id']}")


def test_students_are_told_the_time_of_an_update_in_the_seasons_zone(drafted):
    drafted.change("settings", update=[{"setting": "time zone", "value": "Asia/Kathmandu"}])
    updated = datetime.fromisoformat(drafted.publish()["updated_at"])
    local = updated.astimezone(ZoneInfo("Asia/Kathmandu"))
    assert f"updated {local:%-d %b %H:%M}" in drafted.read(drafted.student_pages()["Zebedee"])
