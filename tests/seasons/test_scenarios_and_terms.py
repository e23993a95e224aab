import json

import pytest

from tests.seasons.office import STUDENTS, THURSDAY


@pytest.mark.searches
def test_a_scenario_changes_nothing_until_it_is_adopted_with_its_draft(season):
    season.search()
    before, scenario = (season.tables(), season["draft"]), season.branch()
    scenario.add_rule("not", "HIST3000", str(season.periods()["HIST3000"]))
    scenario.mend()
    scenario.publish(409)
    scenario.call("POST", "adopt", preview=True)
    assert (season.tables(), season["draft"]) == before
    season.enrol("Latecomer", "HIST3000")
    assert not scenario.call("POST", "adopt")["needs_mending"]
    periods = scenario.periods()
    scenario.call("DELETE")
    assert season.periods() == periods
    assert ("Latecomer", "HIST3000") in season.enrolments()


def test_a_second_adoption_brings_only_what_is_new(season):
    scenario = season.branch()
    scenario.add_rule("not", "HIST3000", "Fri")
    scenario.call("POST", "adopt")
    scenario.set_room("Lab", seats=5)
    assert [each["table"] for each in scenario.call("POST", "adopt")["tables"]] == ["rooms"]


def test_a_scenario_wins_a_disputed_cell_only_if_told_to(season):
    scenario = season.branch()
    scenario.set_room("Hall", seats=5)
    scenario.set_room("Lab", seats=7)
    season.set_room("Hall", seats=6)
    season.change("rooms", remove=[{"room": "Lab"}])
    scenario.call("POST", "adopt", 409)
    scenario.call("POST", "adopt", anyway=True)
    assert season.column("rooms", "seats") == {"Hall": "5", "Lab": "7"}


def test_removing_an_exam_that_has_gained_a_student_is_disputed(season):
    scenario = season.branch()
    scenario.change("exams", remove=[{"exam": "HIST3000"}])
    season.enrol("Zebedee", "HIST3000")
    assert "HIST3000" in scenario.call("POST", "adopt", 409)["error"]
    scenario.call("POST", "adopt", anyway=True)
    assert "HIST3000" not in json.dumps(season.tables())


def test_an_adopted_rule_means_the_period_that_it_did_in_the_scenario(season):
    scenario = season.branch()
    scenario.add_rule("only", "HIST3000", "1")
    season.change("periods", add=[THURSDAY])
    scenario.call("POST", "adopt")
    assert season.rows("rules")[0]["value"] == "2027-01-08 09:00"


@pytest.mark.searches
def test_next_term_is_searched_once_it_has_its_own_students(season, bob):
    season.change("exams", update=[{"exam": "HIST3000", "title": "Rome", "duration": 90}])
    season.set_room("Hall", unavailable="2027-01-08;Tue")
    season.add_rule("only", "HIST3000", "Tue")
    season.add_rule("only", "ECON1005", "2027-01-11 14:00")
    season.change("rules", add=[{"rule": "not", "students": "Zebedee", "value": "Fri"}])
    term = season.branch("next", name="May", first_day="2027-05-05").seen_by(bob)
    assert not any(name in json.dumps(term.tables()) for name in STUDENTS)
    assert term.rows("periods")[0]["date"] == "2027-05-07"
    assert term.column("rooms", "unavailable")["Hall"] == "Tue"
    rules = [(rule["value"], rule["review"]) for rule in term.rows("rules")]
    assert rules == [("Tue", ""), ("2027-05-10 14:00", "yes")]
    term.api("POST", "runs", 409, season=term.id)

    term.bring_in({"enrolments": "student,exam\nNew,HIST3000\nNew,ECON1005\nNew,GEOG4000\n"})
    assert term.column("exams", "title") == {"ECON1005": "", "HIST3000": "Rome", "GEOG4000": ""}
    term.change("rules", update=[{"id": 2, "review": ""}])
    term.search()
    assert (term.periods()["HIST3000"], term.periods()["ECON1005"]) == (5, 4)
    term.publish()


def test_a_contacts_request_waits_for_review_next_term(season, cat):
    season.call("PUT", "members/cat", role="contact", departments=["HIST"])
    request = season.seen_by(cat).call(
        "POST", "requests", rule="not", exams="HIST3000", value="Mon"
    )
    season.call("POST", f"requests/{request['id']}/accept")
    term = season.branch("next", first_day="2027-05-05")
    assert [rule["review"] for rule in term.rows("rules")] == ["yes"]


def test_a_draft_that_changed_since_the_scenario_began_is_replaced_only_if_told_to(drafted):
    scenario = drafted.branch()
    scenario.place(HIST3000=4)
    drafted.place(BIOL2001=5)
    drafted.enrol("Latecomer", "ECON1005")
    page = scenario.page("publish")
    assert "own draft has changed" in page
    assert "2 exams moved; 3 students affected" in page
    assert "own draft has changed" in scenario.call("POST", "adopt", preview=True)["warnings"][0]
    scenario.call("POST", "adopt", 409)
    scenario.person.submit(f"/seasons/{scenario.id}/adopt", anyway="on")
    assert drafted.periods()["BIOL2001"] == 5
    scenario.call("POST", "adopt", anyway=True)
    assert drafted.periods() == scenario.periods()


def test_publishing_an_undone_move_and_an_earlier_adoption_are_no_change_of_draft(drafted):
    drafted.enrol("Latecomer", "ECON1005")
    drafted.publish()
    scenario = drafted.branch()
    scenario.place(HIST3000=4)
    drafted.place(BIOL2001=5)
    drafted.undo(drafted["revision"])
    drafted.enrol("Later", "ECON1005")
    drafted.publish()
    scenario.call("POST", "adopt")
    scenario.place(HIST3000=5)
    scenario.call("POST", "adopt")
    drafted.place(HIST3000=2)
    scenario.call("POST", "adopt", 409)
