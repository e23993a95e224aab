"""A season's tables, dates and newer files, in a real browser."""

import pytest
from playwright.sync_api import expect

from store.config import sqlite_url
from store.db.database import Database
from store.people import accounts
from tests.support.browser import audit

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("shared server")]

MARKUP = "<img src=x onerror=alert(1)>"
ENROLMENTS = "student,exam\n001,ACCT1002\n001,BIOL2000\n002,BIOL2000\n003,CHEM3000\n"
FILES = {
    "enrolments.csv": ENROLMENTS,
    "exams.csv": f"exam,title,duration\nACCT1002,{MARKUP},60\nBIOL2000,Cells,60\nCHEM3000,,60\n",
    "rooms.csv": "room,seats\nHall,50\nLab,20\n",
    "periods.csv": "date,start,duration\n"
    + "".join(f"2027-05-{day},{start},120\n" for day in (10, 11) for start in ("09:00", "14:00")),
}


class Season:
    def __init__(self, page, server, files, **options):
        sources = ((name, text.encode()) for name, text in files.items())
        self.path = f"seasons/{server.api.upload_files(sources, options)['season']}"
        self.page, self.server = page, server

    def open(self, address):
        self.page.goto(f"{self.server.url}/{self.path}/{address}")
        if address.startswith("tables"):
            expect(self.page.locator("#row-count")).not_to_have_text("Loading…")
        return self.page

    def column(self, table, name):
        return [row[name] for row in self.server.api.call("GET", f"{self.path}/tables/{table}")]


@pytest.fixture
def season(signed_in, server):
    return Season(signed_in, server, FILES)


def cell(page, row, field):
    return page.locator(".tabulator-row").nth(row).locator(f"[tabulator-field='{field}']")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def says(page, words):
    expect(page.locator("#outcome")).to_contain_text(words)


def test_exams_are_edited_pasted_ticked_and_undone(season):
    page = season.open("tables/exams")
    expect(cell(page, 0, "title")).to_have_text(MARKUP)
    cell(page, 1, "exam").click()
    page.keyboard.press("ArrowRight")
    page.keyboard.type("Plants\n")
    says(page, "Plants")
    page.keyboard.press("Shift+Tab")  # the table does not trap the keyboard
    expect(page.get_by_role("button", name="Undo last change")).to_be_focused()

    cell(page, 0, "exam").click()
    paste(page, "CHEM3000\tAcids\t90\r\nDRAM4000\tPlays\t2h\r\n")
    expect(cell(page, 3, "duration")).to_have_text("120")
    assert season.column("exams", "title") == [MARKUP, "Plants", "Acids", "Plays"]
    page.keyboard.press("Control+z")
    expect(page.locator("#row-count")).to_have_text("3 exams.")
    assert season.column("exams", "title") == [MARKUP, "Plants", ""]

    cell(page, 0, "duration").click()
    page.keyboard.type("soon\n")
    says(page, "soon")
    expect(cell(page, 0, "duration")).to_have_text("60")
    page.get_by_label("CHEM3000: This course has no exam").check()
    says(page, "CHEM3000")
    assert season.column("exams", "no exam") == ["", "", "yes"]
    audit(page)


def test_closures_accumulate_and_can_be_reopened(season):
    page = season.open("tables/rooms")
    page.get_by_label("First day closed").fill("2027-05-10")
    press(page, "Close the room")
    expect(page.get_by_label("First day closed")).to_have_value("")
    page.get_by_label("First day closed").fill("2027-05-11")
    page.get_by_role("checkbox", name="Tue 11 May 2027 14:00").check()
    press(page, "Close the room")
    expect(page.locator("#closures li")).to_have_count(2)
    assert season.column("rooms", "unavailable") == ["2027-05-10;2027-05-11 14:00", ""]
    audit(page)
    press(page, "Reopen Hall, Mon 10 May 2027")
    expect(page.locator("#closures li")).to_have_count(1)


def test_a_room_is_booked_and_the_seating_is_spaced(season):
    page = season.open("tables/bookings")
    page.get_by_text("Add a booking").click()
    page.locator("#room").fill("hall")
    page.locator("#date").fill("2027-05-10")
    press(page, "Add the booking")
    expect(cell(page, 0, "end")).to_have_text("24:00")
    audit(page)
    page.get_by_role("link", name="All rooms").click()
    expect(page.locator("#closures")).to_contain_text("Closed during 1 booking")
    cell(page, 0, "spaced seats").click()
    page.keyboard.type("25\n")
    expect(page.locator("#outcome")).to_contain_text("spaced seats of the room Hall to 25")
    page.get_by_label("Seats in use").select_option("spaced")
    press(page, "Save the seating")
    expect(page.locator("#outcome")).to_contain_text("no spaced seats are given for Lab")


def test_a_late_student_is_added_and_their_exams_are_changed(season):
    page = season.open("tables/students")
    page.get_by_text("Add a late student").click()
    page.locator("#student").fill("777")
    page.get_by_label("Their exams").fill("ACCT1002; CHEM3000")
    page.locator("#extra").fill("25%")
    press(page, "Add the late student")
    expect(page.locator("#student-name")).to_have_text("777 takes 2 exams")
    press(page, "Remove CHEM3000")
    expect(page.locator("#student-name")).to_have_text("777 takes 1 exam")
    assert season.column("enrolments?student=777", "exam") == ["ACCT1002"]
    assert season.column("students?q=777&limit=1", "extra time") == ["25%"]
    audit(page)


def test_numbered_periods_get_dates_and_are_changed_on_the_calendar(signed_in, server):
    season = Season(signed_in, server, {"enrolments.csv": ENROLMENTS}, periods="4")
    page = season.open("dates")
    expect(page.get_by_label("Number of periods")).to_have_value("4")
    page.get_by_label("First day").fill("2027-05-07")
    page.get_by_label("Last day").fill("2027-05-10")
    press(page, "Add the days")
    press(page, "Tue 11 May 2027, 0 periods")
    press(page, "Add this day, at 09:00, 14:00")
    period = page.get_by_role("form", name="The period at 14:00")
    period.get_by_label("Start").fill("15:00")
    period.get_by_role("button", name="Save the period").click()
    expect(page.get_by_role("form", name="The period at 15:00")).to_be_visible()
    assert season.column("periods?q=05-11", "start") == ["09:00", "15:00"]
    assert len(season.column("periods", "start")) == 6
    audit(page)


def test_a_day_that_is_added_again_has_its_seats_and_penalties(signed_in, server):
    rows = "2027-05-10,09:00,120,40,7\n2027-05-11,09:00,120,30,2\n2027-05-12,09:00,120,30,2\n"
    files = FILES | {"periods.csv": "date,start,duration,seats,penalty\n" + rows}
    season = Season(signed_in, server, files)
    page = season.open("dates")
    press(page, "Remove this day")
    expect(page.locator("#day")).to_contain_text("with 40 seats and a penalty of 7")
    press(page, "Add this day, at 09:00")
    says(page, "You added the period Mon 10 May")
    press(page, "Thu 13 May 2027, 0 periods")
    press(page, "Add this day, at 09:00")
    says(page, "You added the period Thu 13 May")
    for day, cells in (("05-10", ["40", "7"]), ("05-13", ["30", "2"])):
        assert [
            season.column(f"periods?q={day}", name)[0] for name in ("seats", "penalty")
        ] == cells


def test_newer_files_are_previewed_and_a_near_miss_is_queried(season, write):
    page = season.open("files")
    page.get_by_label("Additions to the table").check()
    page.locator("#files").set_input_files(write(late_csv="student,exam\n002,ACCT1O02\n"))
    page.get_by_label("Yes, it is ACCT1002").check()
    expect(page.locator("#differences")).to_contain_text("Enrolled 002 in ACCT1002")
    assert season.column("enrolments?student=002", "exam") == ["BIOL2000"]
    audit(page)
    press(page, "Apply the changes")
    says(page, "You brought in late.csv")
    assert season.column("enrolments?student=002", "exam") == ["BIOL2000", "ACCT1002"]


def test_a_viewer_reads_and_cannot_edit(season, server):
    database = Database(sqlite_url(server.data / "examplan.sqlite3"), pooled=False)
    with database.transaction() as session:
        link = accounts.issue_link(session, accounts.add_user(session, "table-reader"))
    server.api.call("PUT", f"{season.path}/members/table-reader", json={"role": "viewer"})
    season.page.context.clear_cookies()
    season.page.goto(f"{server.url}/sign-in/{link}")
    season.page.locator("main").get_by_role("button").click()
    season.page.wait_for_url("**/account")
    for table, field in (("exams", "title"), ("students", "group"), ("rooms", "seats")):
        page = season.open(f"tables/{table}")
        cell(page, 0, field).dblclick()
        expect(page.locator("main :is(input:enabled:not(#find), button)")).to_have_count(0)
    expect(season.open("dates").get_by_label("Start").first).to_be_disabled()
