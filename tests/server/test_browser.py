import pytest
from playwright.sync_api import expect

from benchmarks.local_server import wait_for
from tests.support.browser import audit
from tests.support.servers import EXAMPLE_FILES

pytestmark = pytest.mark.xdist_group("shared server")

DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "export.csv"));
  const zone = document.getElementById("drop-zone");
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def tab_to(page, text):
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.textContent").strip() == text:
            return
    pytest.fail(f"Tab never reaches {text!r}")


def test_the_example_is_run_watched_and_cancelled_by_keyboard(signed_in, server):
    page = signed_in
    page.goto(f"{server.url}/seasons/new")
    for button, next_heading in [
        ("Try the example", "generated data"),
        ("Search for a timetable", "generated data"),
        ("Start the search", "Run"),
    ]:
        tab_to(page, button)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        expect(page.locator("h1")).to_contain_text(next_heading)
    expect(page.locator(".chart canvas")).to_be_visible()
    expect(page.locator("#time-left")).to_contain_text("of search left")

    tab_to(page, "Cancel and keep the best")
    shown = page.locator("#progress progress").get_attribute("value")
    expect(page.locator("#progress progress")).not_to_have_attribute("value", shown)
    page.keyboard.press("Enter")  # the live update has left the focus where it was
    expect(page.locator("#state")).to_have_text("Cancelled")
    expect(page.get_by_role("link", name="Download timetable")).to_be_visible()


def test_an_export_is_previewed_corrected_and_dated(signed_in, server):
    page, save = signed_in, signed_in.get_by_role("button", name="Start the season")
    page.goto(f"{server.url}/seasons/new")
    page.evaluate(DROP, "Wer,<i>,Was\n01,x,ART1\n01,x,BIO1\n02,y,BIO1\n")
    expect(page.locator(".question label").first).to_contain_text('"Wer" is the student')
    for header, role in (("<i>", "student"), ("Wer", "student"), ("Was", "exam")):
        page.get_by_label(header, exact=True).select_option(role)
    expect(page.locator("#preview .figure")).to_have_text(["2", "2", "3", "–"])
    expect(page.get_by_label("<i>", exact=True)).to_have_value("unused")
    save.click()
    expect(page.get_by_role("alert")).to_contain_text("export.csv does not say how many periods")
    page.get_by_label("First day", exact=True).fill("2027-05-10")
    page.get_by_label("Last day").fill("2027-05-10")
    page.get_by_label("Times of each day").fill("9am-11am")
    page.keyboard.press("Tab")
    expect(page.locator("#preview")).to_contain_text("Use at least 2 periods")
    page.get_by_label("Last day").fill("2027-05-11")
    expect(page.locator("#preview .figure").last).to_have_text("2")
    save.click()
    expect(page.locator("h1")).to_have_text("export")


def test_a_question_is_answered_on_the_page_and_remembered_for_newer_files(
    signed_in, server, write
):
    page, hours = signed_in, "exam,hours\nART1,2.45\nBIO1,1.30\n"
    page.goto(f"{server.url}/seasons/new")
    page.set_input_files("#files", write(a_csv="student,exam\nS1,ART1\nS1,BIO1", exams_csv=hours))
    question = page.locator(".question")
    expect(question).to_contain_text("What are the digits after the point?")
    expect(question.locator(".answer").first).to_contain_text("165")
    assert "--" not in question.inner_text()
    audit(page)
    page.get_by_label("They are minutes").check()
    page.get_by_label("First day", exact=True).fill("2027-05-10")
    page.get_by_label("Last day").fill("2027-05-11")
    page.get_by_label("Times of each day").fill("9am-12pm")
    page.get_by_role("button", name="Start the season").click()
    page.get_by_role("link", name="Newer files").first.click()
    newer = write(exams_csv=hours.replace("1.30", "1.45"), b_csv="student,extra time\nS1,150%")
    page.set_input_files("#files", newer)
    expect(question).to_have_count(1)
    page.get_by_label("It is the whole time").check()
    expect(page.locator("#differences")).to_contain_text("105")
    expect(page.locator("#differences")).to_contain_text("50%")


def test_no_page_scrolls_sideways_on_a_phone(signed_in, server):
    instance = server.api.upload(EXAMPLE_FILES, name="W" * 100)
    batch = server.api.call("POST", "batches", json={"instances": [instance], "iterations": 1000})
    run = server.api.wait_to_end(batch["runs"][0]["id"])["id"]
    signed_in.set_viewport_size({"width": 360, "height": 700})
    lists = (
        "",
        "runs",
        "seasons/new",
        "batches",
        "batches/new",
        "status",
        "people",
        "account",
    )
    records = (f"problems/{instance}", f"runs/{run}", f"batches/{batch['id']}")
    for path in (*lists, *records, f"{records[0]}/rules", f"{records[1]}/report"):
        assert signed_in.goto(f"{server.url}/{path}").ok
        assert signed_in.evaluate("document.documentElement.scrollWidth") <= 360, path


def test_a_batch_is_started_compared_and_deleted(signed_in, server):
    page = signed_in
    page.goto(f"{server.url}/problems/{server.api.upload(EXAMPLE_FILES)}")
    page.get_by_role("link", name="Search", exact=True).click()
    page.get_by_role("link", name="Or start a batch").click()
    page.get_by_label("Number of seeds").fill("2")
    page.get_by_label("Other weights to try").fill("wishes=9")
    page.get_by_text("More settings").click()
    page.get_by_label("Most iterations").fill("20000")
    page.get_by_role("button", name="Start the batch").click()
    expect(page.locator("#progress")).to_contain_text("4 finished")
    expect(page.locator(".chart .u-series")).to_have_count(1 + 4)
    costs = [
        int(cell.split()[0].replace(",", ""))
        for cell in page.locator("td.number").all_inner_texts()
    ]
    assert costs == sorted(costs)
    page.get_by_role("link", name="Runs", exact=True).click()
    expect(page.locator("article").first).to_contain_text(f"Best: cost {costs[0]:,}")
    page.locator("article").first.get_by_role("link").first.click()
    page.get_by_text("Delete this batch").click()
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_text("is deleted")).to_be_visible()


def test_files_chosen_before_the_script_has_loaded_are_kept(signed_in, server):
    page, held = signed_in, []
    page.route("**/upload.js*", lambda route: held.append(route))
    page.goto(f"{server.url}/seasons/new", wait_until="commit")
    wait_for(lambda: page.wait_for_timeout(10) or held)
    file = {"name": "early.csv", "mimeType": "text/csv", "buffer": b"student,exam\nann,A"}
    page.locator("#files").set_input_files(file)
    held[0].continue_()
    expect(page.locator("#chosen")).to_contain_text("early.csv")


def open_calendar(page, server, timetable, **tables):
    files = [(f"{name}.csv", text.encode()) for name, text in tables.items()]
    instance = server.api.upload_files(files, {})["id"]
    sent = {"file": ("timetable.csv", timetable.encode())}
    version = server.api.call("POST", f"instances/{instance}/timetables", files=sent)["id"]
    page.goto(f"{server.url}/timetables/{version}/grid")


def test_a_large_season_fits_one_screen_and_opens_to_its_days(signed_in, server):
    page, days = signed_in, range(10, 20)
    exams = [f"{'ABCDEF'[n % 6]}{'UVWXY'[n % 5]}{n}" for n in range(720)]
    sizes = {exam: 1 + n * 7 % 13 for n, exam in enumerate(exams)}
    open_calendar(
        page,
        server,
        "exam,period\n" + "".join(f"{exam},{n // 24 + 1}\n" for n, exam in enumerate(exams)),
        enrolments="student,exam\n"
        + "".join(f"{exam}-{n},{exam}\n" for exam in exams for n in range(sizes[exam])),
        periods="date,start,duration\n"
        + "".join(f"2027-05-{day},{hour}:00,90\n" for day in days for hour in (10, 13, 16)),
    )
    expect(page.locator(".chip:visible")).to_have_count(720)
    expect(page.locator("#days")).to_be_in_viewport(ratio=1)
    small, large = (page.locator(f'[data-exam="{exam}"]').first for exam in exams[:2])
    assert large.bounding_box()["width"] > 2 * small.bounding_box()["width"]
    expect(page.locator("#legend .swatch")).to_have_count(18 + 1)
    page.get_by_role("button", name="AU", exact=True).click()
    expect(page.locator("#shown")).to_have_text("24 of 720 exams")
    audit(page)
    page.get_by_role("button", name="Wed 19 May").press("Enter")
    expect(page.get_by_role("heading", name="Wednesday 19 May 2027")).to_be_in_viewport()
    expect(page.locator(".day").last.locator(".chip:focus")).to_be_visible()
    page.reload()
    expect(page.get_by_role("button", name="Day by day")).to_have_attribute("aria-pressed", "true")


def test_the_calendar_is_filtered_and_lists_moves_best_first(signed_in, server):
    page, shown = signed_in, signed_in.locator(".chip:visible")
    open_calendar(
        page,
        server,
        "exam,period,room\nA,1,Lab\nB,2,Hall\nC,2,Lab\nD,3,Hall",
        enrolments="student,exam\nann,A\nann,B\nann,C\n" + "".join(f"s{n},D\n" for n in range(20)),
        exams="exam,department\nA,<i>Art\nB,<i>Art\nC,Law\nD,",
        rooms="room,seats,building\nHall,30,North\nLab,5,South",
        periods="date,start,duration\n" + "".join(f"2027-05-1{n},09:00,90\n" for n in range(5)),
    )
    expect(page.locator("#legend .swatch")).to_have_text(["<i>Art", "D", "Law"])
    for label, choice, expected in [
        ("Department", "<i>Art (2)", ["A", "B"]),
        ("Room or building", "North", ["B", "D"]),
        ("Room or building", "Lab", ["A", "C"]),
        ("Size", "20 to 99 students", ["D"]),
    ]:
        page.get_by_label(label, exact=True).select_option(label=choice)
        expect(shown).to_have_text(expected)
        page.get_by_role("button", name="Clear filters").click()
    page.get_by_label("Breaks a hard rule").check()
    expect(shown).to_have_text(["B", "C"])
    page.get_by_label("Department", exact=True).select_option("Law")
    expect(shown).to_have_text(["C"])
    page.get_by_role("button", name="Clear filters").click()

    page.get_by_role("button", name="Whole season").click()
    shown.first.click()
    moves = page.locator(".options > li")
    expect(moves).to_have_count(4)
    assert [move.get_attribute("data-period") for move in moves.all()] == ["5", "4", "3", "2"]
    page.emulate_media(color_scheme="dark")
    audit(page)
    shown.first.drag_to(page.locator('.period[data-period="5"]'))
    expect(page.locator("#said")).to_contain_text("A is now in Fri 14 May")
    page.get_by_role("button", name="Pin", exact=True).click()
    page.get_by_role("checkbox", name="Pinned").check()
    expect(shown).to_have_text(["A"])
