from html import unescape

import pytest

from solver.rules.registry import RULE_KINDS
from solver.season.sentences import rule_words
from tests.pages.conftest import as_file

FILES = {
    "enrolments.csv": "student,exam\nzelda,ART1\nzelda,BIO1\nyusuf,ART2\nyusuf,BIO1\n",
    "students.csv": "student,group\nzelda,athletes\n",
    "periods.csv": "date,start,duration\n2027-05-10,09:00,120\n2027-05-14,14:00,120\n",
    "rooms.csv": "room,seats,group\nHall,50,\nAnnex,5,athletes\n",
    "rules.csv": "rule,exams,students,value,weight,note\nonly,BIO1,zelda,2,,<b>secret</b>\n",
}
SECRETS = ("zelda", "yusuf", "athletes", "Annex", "BIO1", "secret")


@pytest.fixture
def season(ann, bob):
    files = [as_file(content, name) for name, content in FILES.items()]
    key = ann.api("POST", "instances", data={"files": files}).json["season"]
    ann.api("PUT", f"seasons/{key}/members/bob", json={"role": "contact", "departments": ["ART"]})
    return f"seasons/{key}"


def text_of(person, path):
    response = person.browser.get(f"/{path}")
    assert response.status_code == 200
    return unescape(response.text)


def change(person, season, table, **rows):
    base = person.api("GET", season).json["revision"]
    answer = person.api("POST", f"{season}/changes", json={"base": base, "table": table, **rows})
    assert answer.status_code == 200, answer.json


@pytest.mark.parametrize("kind", RULE_KINDS.values(), ids=RULE_KINDS)
def test_each_kind_describes_itself_for_the_builder(kind):
    assert [each.title for each in RULE_KINDS.values()].count(kind.title) == 1
    assert kind.value_field or not kind.examples
    value = kind.examples[0] if kind.examples else ""
    cells = {"rule": kind.name, "exams": "A1;B1", "students": "ann", "value": value, "weight": "5"}
    assert all(word in rule_words(cells) for word in ("A1 and B1", "ann", "should"))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("only,A,,1..3;7", "A must sit from period 1 to period 3 or in period 7"),
        ("not,,,Fri pm", "all exams must not sit on Friday afternoon"),
        ("not,A,,Fri 2 pm", "A must not sit on Friday 2 pm"),
        ("early,>9,,2027-05-10", "exams with over 9 students must sit on Mon 10 May or earlier"),
        ("at most,,,1 per day", "a student must sit at most 1 exam in 1 day"),
        ("room,A,,Lab;Hall", "A must be held in Lab or Hall"),
    ],
)
def test_a_rule_is_a_sentence(row, words):
    columns = "rule", "exams", "students", "value"
    assert rule_words(dict(zip(columns, row.split(","), strict=True))) == words


def test_rules_are_read_back_with_what_they_cover(ann, season):
    page = text_of(ann, f"{season}/rules")
    assert "BIO1, if taken by zelda, must sit on Fri 14 May 14:00." in page
    assert "Allows 1 period: Fri 14 May 14:00." in page
    assert "<b>" not in ann.browser.get(f"/{season}/rules").text


def test_idle_rules_and_those_for_review_say_so(ann, season):
    change(ann, season, "rules", add=[{"rule": "not", "value": "1", "review": "yes"}])
    change(ann, season, "exams", remove=[{"exam": "BIO1"}])
    page = text_of(ann, f"{season}/rules")
    assert "It is not in force, as the season does not have BIO1 now." in page
    assert page.count('data-verb="confirm"') == 1


def test_a_viewer_only_reads(ann, bob, season):
    ann.api("PUT", f"{season}/members/bob", json={"role": "viewer"})
    page = text_of(bob, f"{season}/rules")
    assert "data-verb" not in page
    assert 'id="builder"' not in page
    assert bob.submit(f"/{season}/rules/effect", rule="early").status_code == 403
    assert bob.submit(f"/{season}/requests/1", answer="accept").status_code == 403


def test_a_contact_learns_nothing_of_students_or_other_rules(bob, season):
    seen = [text_of(bob, f"{season}/requests"), text_of(bob, f"{season}/rules/choices")]
    assert all("ART1" in text for text in seen)
    for given in (
        {"exams": ""},
        {"exams": "BIO11"},
        {"students": "zeld"},
        {"students": "athlete"},
        {"value": "99"},
        {"rule": "together", "value": ""},
        {"rule": "room", "value": "Annexe"},
        {"rule": "room", "value": "An*"},
        {"rule": "room", "value": "*a*"},
        {"exams": "B*"},
        {"exams": "all except ART2"},
        {"students": "z*"},
    ):
        rule = {"rule": "only", "exams": "ART1", "value": "1"} | given
        seen.append(bob.submit(f"/{season}/rules/reading", **rule).text)
        seen.append(bob.api("POST", f"{season}/requests", json=rule).text)
    seen = [text.replace("BIO11", "").replace("Annexe", "") for text in seen]
    assert [secret for secret in SECRETS if secret in "".join(seen)] == []
    assert bob.browser.get(f"/{season}/rules").status_code == 403
    assert bob.submit(f"/{season}/rules/effect", rule="early").status_code == 403


def test_a_contacts_list_reaches_only_their_own_exams(ann, bob, season):
    staffed = [{"exam": exam, "staff": "Li"} for exam in ("ART2", "BIO1")]
    change(ann, season, "exams", update=staffed)
    for given, exams in (
        ({"exams": "all except ART2"}, "ART1"),
        ({"exams": "*", "staff": "li"}, "ART2"),
    ):
        asked = bob.api("POST", f"{season}/requests", json={"rule": "not", "value": "1"} | given)
        assert asked.json["rule"]["exams"] == exams


def test_requests_are_answered_even_if_one_no_longer_makes_sense(ann, bob, season):
    first, second = (
        bob.api("POST", f"{season}/requests", json={"rule": "not", "exams": n, "value": "Mon"}).json
        for n in ("ART1", "ART2")
    )
    change(ann, season, "exams", remove=[{"exam": "ART2"}])
    assert "It no longer fits" in text_of(ann, f"{season}/requests")
    for _ in range(2):
        ann.submit(f"/{season}/requests/{first['id']}", answer="accept", reply="Done")
    ann.submit(f"/{season}/requests/{second['id']}", answer="decline", reply="It is gone")
    assert len(ann.api("GET", f"{season}/tables/rules").json) == 2
    page = text_of(bob, f"{season}/requests")
    assert all(text in page for text in ("Accepted", "Reply: Done", "Reply: It is gone"))
    assert "added the rule “ART1 must not sit on Monday”" in text_of(ann, f"{season}/history")


def test_rules_show_the_numbers_that_proofs_use(ann, season):
    change(ann, season, "rules", add=[{"rule": "not", "exams": "ART1", "value": "1"}])
    change(ann, season, "together", add=[{"codes": "ART1;ART2"}])
    assert "Rule 3:</span> ART1 and ART2" in text_of(ann, f"{season}/rules")
    change(ann, season, "rules", remove=[{"id": "1"}])
    page = text_of(ann, f"{season}/rules")
    assert 'Rule 1:</span> <span id="rule-2">ART1 must not' in page
    assert "Rule 2:</span> ART1 and ART2" in page


def test_a_rule_for_everyone_takes_the_place_of_a_priority(ann, season):
    wish = {"rule": "avoid", "value": "back to back", "weight": "100"}
    change(ann, season, "rules", add=[wish | {"students": "zelda"}])
    assert 'id="avoid-same-day"' in text_of(ann, f"{season}/rules")
    change(ann, season, "rules", add=[wish])
    page = text_of(ann, f"{season}/rules")
    assert "Rule 3 covers this" in page
    assert 'id="avoid-same-day"' not in page
    change(ann, season, "settings", update=[{"setting": "weights", "value": "same-day=16"}])
    assert 'id="avoid-same-day"' in text_of(ann, f"{season}/rules")
