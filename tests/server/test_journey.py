"""A season in real Chromium, from an export to a student's calendar. Every page is audited."""

import csv
import re

import pytest
import requests
from icalendar import Calendar
from playwright.sync_api import expect

from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_files
from tests.support.browser import audit
from tests.support.problems import OFFICE_DATES

pytestmark = pytest.mark.xdist_group("shared server")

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


def version_id(page):
    return int(re.search(r"timetables/(\d+)/", page.url)[1])


def events_of(address):
    feed = Calendar.from_ical(requests.get(address, timeout=60).content)
    return {str(event["uid"]): event for event in feed.walk("VEVENT")}


def upload_and_solve(page, server):
    page.goto(f"{server.url}/problems/new")
    files = csv_files(office_tables(Recipe(exams=60, students=500)))
    page.locator("#files").set_input_files([as_upload(*each) for each in files.items()])
    for name, label in LABELS.items():
        page.get_by_label(label, exact=True).fill(OFFICE_DATES[name])
    page.keyboard.press("Tab")
    expect(page.locator("#preview .figure").last).to_have_text("24")
    audit(page)
    press(page, "Save the problem")
    page.get_by_text("More settings").click()
    page.get_by_label("Most iterations").fill("20000")
    audit(page)
    press(page, "Start the search")
    expect(page.locator("#state")).to_have_text("Finished", timeout=240_000)  # it may compile
    audit(page)
    press(page, "Adjust and publish")
    expect(page.locator(".chip")).to_have_count(60)
    audit(page)


def drag_undo_move_and_pin(page, exam):
    home, counts = period_of(page, exam), page.locator("#counts").text_content()
    chip(page, exam).click()
    expect(page.locator(".period .verdict:not(:empty)")).to_have_count(24)
    audit(page)
    target = page.locator('.period[data-outcome="clean"]').first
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
    press(page, "Save as a new version")
    expect(page.locator("h1")).to_contain_text("Lecturer away")
    assert period_of(page, exam) == number
    return number


def test_a_season_goes_from_an_export_to_a_students_feed(signed_in, server):
    page = signed_in
    upload_and_solve(page, server)
    grid = server.api.call("GET", f"timetables/{version_id(page)}/grid")
    leaders = [exam["leader"] for exam in grid["exams"]]
    single = [exam for exam in grid["exams"] if leaders.count(exam["leader"]) == 1]
    pinned = min(single, key=lambda exam: exam["students"])["exam"]
    period = drag_undo_move_and_pin(page, pinned)
    for name in ("Who is affected", "Rooms", "Mon 10 May 09:00", "Publish"):
        follow(page, name)
    edited = version_id(page)
    press(page, f"Publish version {edited}")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the private links").click()
    links = {
        row["student"]: row
        for row in csv.DictReader(download.value.path().read_text().splitlines())
    }

    # A student of an exam beside the pinned one takes that up too, so theirs must give way.
    seats = csv.DictReader(
        server.api.fetch("GET", f"timetables/{edited}/doors.csv").text.splitlines()
    )
    late = next(row for row in seats if row["period"] == str(period) and row["exam"] != pinned)
    before = events_of(links[late["student"]]["calendar"])
    follow(page, "Mend or re-solve")
    enrolment = f"student,exam\n{late['student']},{pinned}\n".encode()
    page.get_by_label("Newer enrolments").set_input_files(as_upload("late.csv", enrolment))
    page.get_by_label("Rows in the files").select_option("add")
    press(page, "Start the search")
    expect(page.locator(".changes")).to_contain_text(late["exam"])
    expect(page.locator("#figures")).to_contain_text("All kept")
    audit(page)
    follow(page, "Compare side by side")
    expect(page.locator(".sides thead th")).to_have_count(2)
    expect(page.locator(".changes")).to_contain_text(re.compile(r"[1-3] exams? moved"))
    page.go_back()
    press(page, "Adjust and publish")
    expect(chip(page, pinned)).to_have_class(re.compile("pinned"))
    assert period_of(page, pinned) == period
    page.get_by_role("searchbox").fill(late["student"])
    expect(page.locator(".chip:visible")).to_have_count(len(before) + 1)
    follow(page, late["student"])
    follow(page, "Publish")
    press(page, f"Publish version {version_id(page)} in its place")
    public = page.locator(".public-link").inner_text()
    audit(page)

    page.context.clear_cookies()
    page.goto(public)
    expect(page.locator("tbody tr")).to_have_count(60)
    audit(page)
    page.goto(links[late["student"]]["page"])
    expect(page.locator("tbody tr")).to_have_count(len(before) + 1)
    audit(page)
    after = events_of(page.get_by_label("Or add this address").input_value())
    assert [after[uid]["summary"][:7] for uid in after.keys() - before.keys()] == [pinned]
    moved = [after[uid] for uid, event in before.items() if after[uid].start != event.start]
    assert (late["exam"], 1) in [(event["summary"][:7], event["sequence"]) for event in moved]


def test_two_editors_meet_and_a_chain_makes_way(signed_in, server):
    page, files = signed_in, [("all.csv", b"student,exam\nann,A\nann,B\nann,C\nbob,D\n")]
    instance = server.api.upload_files(files, {"periods": 3})["id"]
    page.goto(f"{server.url}/problems/{instance}")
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
    server.api.call("POST", f"timetables/{version_id(page)}/edit", json=theirs)
    press(page, "Save as a new version")
    expect(page.get_by_role("alert")).to_contain_text("so nothing was saved")
    press(page, "Try my changes on theirs")
    expect(page.locator("#said")).to_contain_text("not saved yet. Yours to D were left out")
    press(page, "Save as a new version")
    expect(page.locator("h1")).to_contain_text("2 moves, 1 pin")
    assert (period_of(page, "A") != 1, period_of(page, "D")) == (True, 3)


def test_the_other_pages_pass_the_audit_light_and_dark(signed_in, server):
    instance = server.api.upload_files([("a.csv", b"student,exam\nann,A")], {"periods": 2})["id"]
    batch = server.api.call("POST", "batches", json={"instances": [instance], "iterations": 10})
    lists = ("", "problems", "batches", "batches/new", "status", "people", "account", "nowhere")
    for number, path in enumerate((*lists, f"problems/{instance}/rules", f"batches/{batch['id']}")):
        signed_in.emulate_media(color_scheme=("light", "dark")[number % 2])
        signed_in.goto(f"{server.url}/{path}")
        audit(signed_in)
    signed_in.context.clear_cookies()
    signed_in.goto(server.url)
    audit(signed_in)
