"""Seasons in real Chromium, from an export to a student's calendar. Every page is audited."""

import csv
import re

import pytest
import requests
from icalendar import Calendar
from playwright.sync_api import expect

from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_files
from store.config import sqlite_url
from store.db.database import Database
from store.people import accounts
from tests.support.browser import audit
from tests.support.problems import OFFICE_DATES

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("shared server")]

LABELS = {"first_day": "First day", "last_day": "Last day", "times": "Times of each day"}


def as_upload(name, data):
    return {"name": name, "mimeType": "text/csv", "buffer": data}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    audit(page)


def chip(page, exam):
    return page.locator(f'.chip[data-exam="{exam}"]')


def period_of(page, exam):
    return int(chip(page, exam).evaluate("chip => chip.closest('.period').dataset.period"))


def season_of(page):
    return re.search(r"seasons/\d+", page.url)[0]


def save_the_draft(page):
    with page.expect_navigation():
        press(page, "Save the draft")


def events_of(address):
    feed = Calendar.from_ical(requests.get(address, timeout=60).content)
    return {str(event["uid"]): event for event in feed.walk("VEVENT")}


def upload_and_solve(page, server):
    page.goto(f"{server.url}/seasons/new")
    files = csv_files(office_tables(Recipe(exams=60, students=500)))
    page.locator("#files").set_input_files([as_upload(*each) for each in files.items()])
    for name, label in LABELS.items():
        page.get_by_label(label, exact=True).fill(OFFICE_DATES[name])
    page.keyboard.press("Tab")
    expect(page.locator("#preview .figure").last).to_have_text("24")
    audit(page)
    press(page, "Start the season")
    expect(page.locator("#overview")).to_be_visible()
    audit(page)
    follow(page, "Search for a timetable")
    page.get_by_text("More settings").click()
    page.get_by_label("Most iterations").fill("20000")
    audit(page)
    press(page, "Start the search")
    expect(page.locator("#state")).to_have_text("Finished", timeout=240_000)  # it may compile
    audit(page)
    follow(page, "Adjust the draft")
    expect(page.locator(".chip")).to_have_count(60)
    audit(page)


def drag_undo_move_and_pin(page, exam):
    home, counts = period_of(page, exam), page.locator("#counts").text_content()
    chip(page, exam).click()
    expect(page.locator(".period .verdict:not(:empty)")).to_have_count(24)
    audit(page)
    target = page.locator('.period[data-outcome="clean"]:has(.chip)').first
    number, foreseen = (
        int(target.get_attribute("data-period")),
        target.locator(".verdict").inner_text(),
    )
    chip(page, exam).drag_to(page.locator(f'.options [data-period="{number}"]'))
    expect(page.locator("#said")).to_contain_text(f"Cost {foreseen.split()[-1]}; 0 hard violations")
    assert period_of(page, exam) == number
    press(page, "Undo")
    expect(page.locator("#said")).to_contain_text("Undone")
    assert (period_of(page, exam), page.locator("#counts").text_content()) == (home, counts)

    page.keyboard.press("Enter")
    expect(page.locator("#panel")).to_be_focused()
    page.locator(f'.options [data-period="{number}"] > button').press("Enter")
    expect(page.locator("#said")).to_contain_text("is now in")
    press(page, "Pin")
    expect(chip(page, exam)).to_have_class(re.compile("pinned"))
    page.get_by_label("Why").fill("Lecturer away")
    save_the_draft(page)
    assert period_of(page, exam) == number
    return number


def mend(page):
    press(page, "Mend the draft")
    expect(page.locator("#is-draft")).to_be_visible(timeout=240_000)
    expect(page.locator("#run")).to_contain_text("All kept")
    audit(page)


def open_table(page, name):
    follow(page, name)
    expect(page.locator("#row-count")).not_to_have_text("Loading…")


def invite_a_contact(page, server, department):
    """The contact is then signed in. Returns the office's cookies."""
    with Database(
        sqlite_url(server.data / "examplan.sqlite3"), pooled=False
    ).transaction() as session:
        link = accounts.issue_link(session, accounts.add_user(session, "faculty"))
    follow(page, "Settings")
    page.get_by_label("Colleague").select_option("faculty")
    page.get_by_label("Role").select_option("contact")
    page.get_by_label(department, exact=True).check()
    press(page, "Give the role")
    expect(page.locator("#members")).to_contain_text(f"faculty is a contact for {department}.")
    office = page.context.cookies()
    page.context.clear_cookies()
    page.goto(f"{server.url}/sign-in/{link}")
    page.get_by_role("button").click()
    page.get_by_role("link", name="Seasons", exact=True).click()
    page.locator("article h2 a").first.click()
    return office


def test_two_people_take_a_season_from_an_export_to_a_students_feed(signed_in, server):
    page = signed_in
    upload_and_solve(page, server)
    season = season_of(page)

    def exams():
        return {exam["exam"]: exam for exam in server.api.call("GET", f"{season}/grid")["exams"]}

    leaders = [exam["leader"] for exam in exams().values()]
    ruled = {rule["exams"] for rule in server.api.call("GET", f"{season}/tables/rules")}
    free = [
        e for e in exams().values() if leaders.count(e["leader"]) == 1 and e["exam"] not in ruled
    ]
    pinned, asked = (exam["exam"] for exam in sorted(free, key=lambda exam: exam["students"])[:2])
    period = drag_undo_move_and_pin(page, pinned)
    for name in ("Who is affected", "Use of rooms", "Mon 10 May 09:00", "Publish"):
        follow(page, name)
    press(page, "Publish the draft")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the private links").click()
    links = {
        row["student"]: row
        for row in csv.DictReader(download.value.path().read_text().splitlines())
    }

    # A room that is in use closes for a day.
    labels = [each["label"] for each in server.api.call("GET", f"{season}/grid")["periods"]]
    day = labels[exams()[asked]["period"] - 1][:10]
    room = next(name for name in exams()[asked]["rooms"] if name != "Quiet room")
    open_table(page, "Rooms")
    page.get_by_label("Room to close").select_option(room)
    page.get_by_label("First day closed").fill(f"2027-05-{day[4:6]}")
    press(page, "Close the room")
    expect(page.locator("#outcome")).to_contain_text(f"closed the room {room}")
    mend(page)
    assert not [
        e for e in exams().values() if room in e["rooms"] and day in labels[e["period"] - 1]
    ]

    # A late student takes the pinned exam and one beside it, which must give way.
    beside = next(
        e["exam"] for e in exams().values() if e["period"] == period and e["exam"] != pinned
    )
    taker = next(
        r["student"]
        for r in server.api.call("GET", f"{season}/tables/enrolments")
        if r["exam"] == beside
    )
    before = events_of(links[taker]["calendar"])
    open_table(page, "Students")
    page.get_by_text("Add a late student").click()
    page.locator("#student").fill("LATE1")
    page.get_by_label("Their exams").fill(f"{pinned}; {beside}")
    press(page, "Add the late student")
    expect(page.locator("#outcome")).to_contain_text("1 student now clashes: ")
    mend(page)
    expect(page.locator(".changes")).to_contain_text(beside)

    # A contact asks for an exam to leave its day.
    day = labels[exams()[asked]["period"] - 1][:10]
    office = invite_a_contact(page, server, exams()[asked]["department"])
    press(page, "Make a request")
    page.get_by_label("Kind of rule").select_option(label="Not at certain times")
    page.locator("#pick-exams").fill(asked)
    page.keyboard.press("Enter")
    page.get_by_label(day, exact=True).check()
    press(page, "Send the request")
    expect(page.locator("#own-requests")).to_contain_text(f"{asked} must not sit")
    assert taker not in page.content()
    audit(page)
    page.context.add_cookies(office)
    page.goto(f"{server.url}/{season}")
    follow(page, "Answer the requests")
    expect(page.locator("main")).to_contain_text("now breaks a hard rule")
    press(page, "Accept")
    mend(page)
    assert day not in labels[exams()[asked]["period"] - 1]
    assert exams()[pinned]["period"] == period

    follow(page, "Review and publish")
    expect(page.locator(".changes")).to_contain_text(asked)
    press(page, "Publish the draft")
    public = page.locator(".public-link").inner_text()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the private links").click()
    late = next(
        r
        for r in csv.DictReader(download.value.path().read_text().splitlines())
        if r["student"] == "LATE1"
    )
    follow(page, "History")
    expect(page.locator("#history")).to_contain_text("accepted a request from faculty")

    page.context.clear_cookies()
    page.goto(public)
    expect(page.locator("tbody tr")).to_have_count(60)
    audit(page)
    page.goto(late["page"])
    expect(page.locator("tbody tr")).to_have_count(2)
    audit(page)
    after = events_of(links[taker]["calendar"])
    assert after.keys() == before.keys()
    moved = [after[uid] for uid, event in before.items() if after[uid].start != event.start]
    assert (beside, 1) in [(event["summary"][:7], event["sequence"]) for event in moved]


def test_two_editors_meet_and_a_chain_makes_way(signed_in, server):
    page, files = signed_in, [("all.csv", b"student,exam\nann,A\nann,B\nann,C\nbob,D\n")]
    instance = server.api.upload_files(files, {"periods": 3})["id"]
    page.goto(f"{server.url}/problems/{instance}")
    follow(page, "Search")
    page.get_by_label("Its file").set_input_files(
        as_upload("a.csv", b"exam,period\nA,1\nB,2\nC,3\nD,1")
    )
    press(page, "Check it")
    follow(page, "Calendar")
    chip(page, "A").drag_to(page.locator('.period[data-period="2"]'))
    expect(page.locator("#picked")).to_contain_text("Clash with B: ann")
    expect(page.locator(".chip.troubled")).to_have_text(["A", "B"])
    audit(page)
    page.keyboard.press("Control+z")
    expect(page.locator("#said")).to_contain_text("Undone")
    page.get_by_role("button", name="Make these moves").first.click()
    expect(page.locator(".chip.moved")).to_have_count(2)
    chip(page, "D").drag_to(page.locator('.period[data-period="2"]'))
    expect(page.locator(".chip.moved")).to_have_count(3)

    theirs = {"moves": [{"exam": "D", "period": 3}], "pins": ["D"]}
    draft = server.api.call("GET", season_of(page))["draft"]
    server.api.call("POST", f"timetables/{draft}/edit", json=theirs)
    press(page, "Save the draft")
    expect(page.get_by_role("alert")).to_contain_text("so nothing was saved")
    press(page, "Try my changes on theirs")
    expect(page.locator("#said")).to_contain_text("not saved yet. Yours to D were left out")
    save_the_draft(page)
    assert (period_of(page, "A") != 1, period_of(page, "D")) == (True, 3)
    follow(page, "History")
    expect(page.locator("#history li").first).to_contain_text("adjusted the draft: moved ")


def test_the_other_pages_pass_the_audit_light_and_dark(signed_in, server):
    instance = server.api.upload_files([("a.csv", b"student,exam\nann,A")], {"periods": 2})["id"]
    batch = server.api.call("POST", "batches", json={"instances": [instance], "iterations": 10})
    lists = (
        "",
        "runs",
        "help/guide",
        "batches",
        "batches/new",
        "status",
        "people",
        "account",
        "nowhere",
    )
    for number, path in enumerate((*lists, f"problems/{instance}/rules", f"batches/{batch['id']}")):
        signed_in.emulate_media(color_scheme=("light", "dark")[number % 2])
        signed_in.goto(f"{server.url}/{path}")
        audit(signed_in)
    signed_in.context.clear_cookies()
    signed_in.goto(server.url)
    audit(signed_in)
