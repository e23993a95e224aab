from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from tests.seasons.office import FRIDAY, THURSDAY


def test_only_a_change_of_the_same_cell_is_refused(season, bob):
    base, colleague = season["revision"], season.seen_by(bob)
    season.set_room("Hall", base=base, seats=50)
    colleague.set_room("Hall", base=base, building="North")
    colleague.set_room("Lab", base=base, seats=25)
    error = colleague.set_room("Hall", 409, base, seats=60)["error"]
    assert "ann changed the seats of the room Hall from 40 to 50" in error
    colleague.change("rooms", 409, base, remove=[{"room": "Hall"}])
    assert season.column("rooms", "seats") == {"Hall": "50", "Lab": "25"}


def test_a_removal_conflicts_with_an_enrolment_that_its_author_has_not_seen(season):
    base = season["revision"]
    season.enrol("Zebedee", "HIST3000")
    season.change("exams", 409, base, remove=[{"exam": "HIST3000"}])
    season.change("exams", remove=[{"exam": "ECON1005"}])
    season.enrol("Quirinus", "ECON1005", status=409, base=base)


@pytest.mark.parametrize(
    ("rooms", "statuses"), [(("Hall", "Lab"), [200, 200]), (("Hall", "Hall"), [200, 409])]
)
def test_changes_at_the_same_moment(season, bob, rooms, statuses):
    barrier = Barrier(2)

    def save(desk, room, seats, base):
        barrier.wait()
        rows = [{"room": room, "seats": seats}]
        return desk.send("POST", "changes", base=base, table="rooms", update=rows).status_code

    with ThreadPoolExecutor(2) as pool:
        for seats in ((n, n + 1) for n in range(100, 110, 2)):
            desks, bases = (season, season.seen_by(bob)), [season["revision"]] * 2
            answers = list(pool.map(save, desks, rooms, seats, bases))
            assert sorted(answers) == statuses
            saved = season.column("rooms", "seats")
            for room, wanted, status in zip(rooms, seats, answers, strict=True):
                assert (saved[room] == str(wanted)) == (status == 200)


def test_a_period_number_means_the_period_that_its_author_saw(season):
    base = season["revision"]
    season.change("periods", add=[THURSDAY])
    season.add_rule("only", "HIST3000", "1", base)
    assert season.rows("rules")[0]["value"] == "2027-01-08 09:00"


def test_a_rule_that_an_undo_brings_back_means_the_same_period(season):
    season.add_rule("only", "HIST3000", "1")
    removal = season.change("rules", remove=[{"id": "1"}])["entry"]
    season.change("periods", add=[THURSDAY])
    season.undo(removal)
    assert season.rows("rules")[0]["value"] == "2027-01-08 09:00"


def adopt_a_room(season):
    scenario = season.branch()
    scenario.change("rooms", add=[{"room": "Gym", "seats": 90}])
    scenario.call("POST", "adopt")


DEEDS = {
    "cell": lambda season: season.set_room("Hall", seats=5),
    "exam": lambda season: season.change("exams", remove=[{"exam": "BIOL2001"}]),
    "student": lambda season: season.enrol("Latecomer", "GEOG4000"),
    "period": lambda season: season.change("periods", remove=[FRIDAY]),
    "files": lambda season: season.bring_in({"rooms": "room,seats\nHall,9\nGym,90\n"}),
    "adoption": adopt_a_room,
    "name": lambda season: season.call("PATCH", name="May"),
    "sharing": lambda season: season.call("PATCH", shared=True),
    "member": lambda season: season.call("PUT", "members/bob", role="viewer"),
    "draft": lambda season: season.search(),
}


@pytest.mark.searches
@pytest.mark.parametrize("deed", DEEDS)
def test_an_entry_is_undone_and_so_is_the_undo(season, deed):
    def state():
        described = season.call("GET") | {"revision": None, "scenarios": None}
        return described, season.tables(), season.call("GET", "members")

    season.add_rule("not", "BIOL2001", "1;2")
    before = state()
    DEEDS[deed](season)
    entry, after = season["revision"], state()
    assert after != before
    undo = season.undo(entry)["entry"]
    assert state() == before
    season.undo(entry, 409)
    season.undo(undo)
    assert state() == after
    season.undo(entry)
    assert state() == before


@pytest.mark.parametrize(
    "deed",
    [
        lambda season, n: season.set_room("Hall", seats=n + 1),
        lambda season, n: season.call("PATCH", name=f"Term {n}"),
        lambda season, n: season.call("PUT", "members/bob", role=("viewer", "contact")[n]),
    ],
    ids=["cell", "name", "member"],
)
def test_an_undo_takes_back_a_later_change_only_if_told_to(season, deed):
    deed(season, 0)
    first = season["revision"]
    deed(season, 1)
    assert "would be lost too" in season.undo(first, 409)["error"]
    season.undo(season.undo(first, anyway=True)["entry"])
    season.undo(first + 1)
    season.undo(first)


def test_an_undo_keeps_a_student_who_was_enrolled_again_later(season):
    first = season.enrol("Latecomer", "HIST3000")["entry"]
    season.enrol("Latecomer", "ECON1005")
    assert "Latecomer" in season.undo(first)["warnings"][0]
    assert {e for s, e in season.enrolments() if s == "Latecomer"} == {"ECON1005"}


def test_an_undo_does_not_quietly_bring_back_a_removed_exam(season):
    row = {"student": "Zebedee", "exam": "BIOL2001"}
    first = season.change("enrolments", remove=[row])["entry"]
    season.change("exams", remove=[{"exam": "BIOL2001"}])
    assert "BIOL2001" in season.undo(first, 409)["error"]


@pytest.mark.searches
def test_undoing_a_publication_warns_of_whoever_loses_by_it(season):
    season.search()
    first, entry = season.publish()["timetable"], season["revision"]
    season.enrol("Latecomer", "HIST3000")
    second, latest = season.publish()["timetable"], season["revision"]
    season.undo(entry, 409, anyway=True)
    assert "Latecomer" in season.undo(latest, 409)["error"]
    undo = season.undo(latest, anyway=True)["entry"]
    assert season["published"] == first
    season.undo(season.undo(undo)["entry"], anyway=True)
    assert season["published"] == first != second
    season.undo(entry, 409)
    withdrawal = season.undo(entry, anyway=True)["entry"]
    assert season["published"] is None
    for lasting in (1, withdrawal):
        season.undo(lasting, 409, anyway=True)


def test_a_request_is_accepted_only_while_its_rule_is_there(season, cat):
    season.call("PUT", "members/cat", role="contact", departments=["HIST"])
    contact = season.seen_by(cat)
    asked = contact.call("POST", "requests", rule="not", exams="HIST3000", value="Mon")

    def state():
        return contact.call("GET", "requests")[0]["state"]

    undone = season.undo(season.call("POST", f"requests/{asked['id']}/accept")["entry"])
    assert state() == "removed"
    assert all("Rule since removed" in each.page("requests") for each in (season, contact))
    season.undo(undone["entry"])
    assert state() == "accepted"
    season.change("rules", remove=[{"exams": "HIST3000"}])
    assert state() == "removed"
