import pytest
from playwright.sync_api import expect

from solver.rules.registry import RULE_KINDS
from store.config import sqlite_url
from store.db.database import Database
from store.people import accounts
from tests.support.browser import audit

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("shared server")]

FILES = {
    "enrolments_csv": "student,exam\ns1,ART1\ns1,BIO1\ns2,ART2\ns2,BIO1\n",
    "periods_csv": "date,start,duration\n2027-05-10,09:00,120\n2027-05-10,14:00,120\n"
    "2027-05-14,14:00,120\n",
    "rooms_csv": "room,seats\nHall,50\nLab,20\n",
    "exams_csv": "exam,staff\nART1,Dr Li\nART2,Dr Li\nBIO1,Dr Oz\n",
}


@pytest.fixture
def season_url(signed_in, server, write):
    signed_in.goto(f"{server.url}/problems/{server.api.upload(write(**FILES))}")
    return signed_in.url


def pick(page, picker, *names):
    for name in names:
        page.fill(f"#pick-{picker}", name)
        page.keyboard.press("Enter")


def test_every_kind_of_rule_is_built_without_syntax(signed_in, season_url):
    page = signed_in
    page.goto(f"{season_url}/rules")
    for count, kind in enumerate(RULE_KINDS.values(), start=1):
        page.click("#add-rule")
        page.get_by_label("Kind of rule").select_option(label=kind.title)
        pick(page, "exams", "art1", "bio")
        if kind.value_field and kind.value_field.picker == "times":
            page.get_by_label("Mon 10 May 14:00").check()
        elif kind.value_field and kind.value_field.picker == "rooms":
            pick(page, "rooms", "lab")
        page.click("#rule-save")
        expect(page.locator("#builder")).to_be_hidden()
        expect(page.locator("#rule-list li")).to_have_count(count)

    page.fill("#rule-search", "Rule 1")
    expect(page.locator("#rule-list li:visible")).to_contain_text(["Rule 1:"])
    expect(page.locator("#rules-found")).to_have_text("1 rule found.")
    page.fill("#rule-search", "must not 14:00")
    expect(page.locator("#rules-found")).to_have_text("1 rule found.")
    page.get_by_role("button", name="Change").click()
    page.get_by_label("Priority", exact=True).select_option(label="Wish")
    expect(page.locator("#rule-reading")).to_contain_text("should not sit on Mon 10 May 14:00.")
    page.click("#rule-try")
    expect(page.locator("#rule-effect")).to_contain_text("no draft yet")
    audit(page)
    page.click("#rule-save")
    expect(page.locator("#rules-found")).to_have_text("0 rules found.")
    page.fill("#rule-search", "should not")
    page.get_by_role("button", name="Remove").click()
    expect(page.locator("#rule-count")).to_have_text(f"{len(RULE_KINDS) - 1} rules")

    page.locator("#avoid-same-day").select_option(label="Avoid")
    page.click("#save-priorities")
    expect(page.locator("#outcome")).to_contain_text("weights")
    page.reload()
    expect(page.locator("#weight-same-day")).to_have_value("16")


def test_lists_and_values_are_picked_and_come_back_as_they_were(signed_in, season_url):
    page = signed_in
    page.goto(f"{season_url}/rules")

    def begin(kind):
        page.click("#add-rule")
        page.get_by_label("Kind of rule").select_option(value=kind)

    def save(sentence):
        expect(page.locator("#rule-reading")).to_contain_text(sentence)
        page.click("#rule-save")
        page.locator("#rule-list li", has_text=sentence).get_by_role(
            "button", name="Change"
        ).click()
        expect(page.locator("#builder-title")).to_have_text("Change the rule")
        page.fill("#rule-note", "again")
        page.click("#rule-save")
        expect(page.locator("#rule-list li", has_text=sentence)).to_contain_text("Note: again")

    begin("room")
    page.fill("#pick-exams", "ar")
    page.get_by_role("button", name="All starting with AR · 2 exams").click()
    page.locator("#rule-exams").get_by_text("All except some").click()
    pick(page, "exams-except", "art2")
    page.get_by_label("No room is needed").check()
    audit(page)
    save("Exams starting with AR except ART2 must take a period and no room.")

    begin("room")
    page.locator("#rule-value").get_by_text("All except some").click()
    pick(page, "rooms-except", "lab")
    save("All exams must be held in any room except Lab.")

    begin("at most")
    page.get_by_text("Only for some students").click()
    pick(page, "staff", "li")
    page.get_by_label("Of what").select_option(index=1)
    page.get_by_label("At most").fill("5.5")
    save("at most 5.5 hours of exams in a day, among the exams of Dr Li.")

    begin("rest")
    page.fill("#rule-length", "100")
    page.get_by_label("Counted in").select_option("minutes")
    save("A student must have at least 100 minutes between two exams.")

    begin("gap")
    page.get_by_text("Only for some students").click()
    pick(page, "staff", "li")
    page.fill("#rule-length", "1")
    save("The exams of Dr Li must sit at least 1 day apart.")

    begin("avoid")
    page.locator("#rule-example").select_option("two in a day")
    save("No student may have two exams in a day.")


def test_periods_that_a_rule_names_by_number_are_ticked(signed_in, server, write):
    page, rules = signed_in, "rule,exams,value\nonly,ART1,2..3\n"
    page.goto(f"{server.url}/problems/{server.api.upload(write(**FILES, rules_csv=rules))}")
    page.goto(f"{page.url}/rules")
    page.get_by_role("button", name="Change").click()
    for period in ("Mon 10 May 14:00", "Fri 14 May 14:00"):
        expect(page.get_by_label(period)).to_be_checked()
    expect(page.locator("#rule-value :checked")).to_have_count(2)


def test_a_contact_asks_and_the_office_accepts(signed_in, season_url, server):
    page, database = signed_in, Database(sqlite_url(server.data / "examplan.sqlite3"), pooled=False)
    with database.transaction() as session:
        link = accounts.issue_link(session, accounts.add_user(session, "artist"))
    role = {"role": "contact", "departments": ["ART"]}
    server.api.call("PUT", f"seasons/{season_url.rpartition('/')[2]}/members/artist", json=role)
    office = page.context.cookies()
    page.context.clear_cookies()
    page.goto(f"{server.url}/sign-in/{link}")
    page.get_by_role("button").click()
    expect(page.get_by_role("link", name="Account")).to_be_visible()
    page.goto(season_url)
    page.click("#add-request")
    page.get_by_label("Kind of rule").select_option(label="Not at certain times")
    page.locator("#rule-exams").get_by_text("All except some").click()
    pick(page, "exams-except", "ART2")
    page.get_by_label("Fridays", exact=True).check()
    audit(page)
    page.click("#rule-save")
    expect(page.locator("#own-requests")).to_contain_text("ART1 must not sit on Friday.")

    page.context.add_cookies(office)
    page.goto(f"{season_url}/requests")
    audit(page)
    page.get_by_label("Reply").fill("Gladly")
    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#decided")).to_contain_text("Reply: Gladly")
