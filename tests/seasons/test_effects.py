"""What the office is told about a change."""

from tests.seasons.office import FRIDAY, FRIDAY_LATE


def test_an_effect_names_the_exams_and_the_new_ones_first(drafted):
    assert drafted.enrol("Quirinus", "ECON1005")["effect"] == [
        "1 student now clashes: ACCT1002 with ECON1005."
    ]
    assert drafted.add_rule("not", "BIOL2001", "Mon")["effect"] == [
        "1 case now breaks a hard rule: BIOL2001."
    ]
    assert drafted.add_rule("not", "HIST3000", "Mon")["effect"] == [
        "2 cases now break hard rules, where 1 did: HIST3000, BIOL2001."
    ]
    closed = [{"room": room, "unavailable": "Mon"} for room in ("Hall", "Lab")]
    assert drafted.change("rooms", update=closed)["effect"] == [
        "3 enrolments now have no seat: BIOL2001, HIST3000."
    ]


def test_removing_a_day_says_what_happened_before_what_is_provisional(drafted):
    drafted.add_rule("only", "ACCT1002", "2027-01-08 09:00")
    drafted.change("exams", update=[{"exam": "ECON1005", "duration": 180}])
    assert drafted.change("periods", remove=[FRIDAY, FRIDAY_LATE])["effect"] == [
        "2 exams lost their period: ACCT1002, ECON1005.",
        "1 Must rule is no longer in force.",
        "With provisional periods for now, 1 student now clashes: BIOL2001 with ECON1005.",
    ]


def test_the_history_names_the_exams_that_were_moved_and_pinned(drafted):
    def latest():
        return drafted.call("GET", "history")[0]["summary"]

    drafted.place(["ACCT1002"], HIST3000=5)
    assert latest() == "adjusted the draft: moved HIST3000 to Tue 12 Jan 09:00; pinned ACCT1002"
    drafted.call("POST", "edit", base=drafted["revision"], pins=[], note="Dean's wish")
    assert latest() == "adjusted the draft (Dean's wish): unpinned ACCT1002"
