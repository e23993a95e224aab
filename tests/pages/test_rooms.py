"""Rooms by the API and the pages."""

from solver import Timetable
from tests.pages.conftest import as_file, finish
from tests.support.problems import ENROLMENTS


def test_a_run_shows_its_rooms_and_door_lists(ann, database):
    files = [as_file(ENROLMENTS), as_file("room,seats,unavailable\n<b>,2,5\nLab,1,", "rooms.csv")]
    assert ann.api("POST", "instances", data={"files": files, "periods": 5}).json["rooms"] == 2
    ann.api("POST", "runs", json={"instance": 1})
    finish(database, 1, Timetable((0, 1, 0), (((0, 2),), ((0, 2), (1, 1)), ((1, 1),))))
    hall = ann.api("GET", "runs/1/rooms").json[0]["periods"]
    assert hall[1] == {"period": 2, "seats": 2, "taken": 2, "exams": {"BIO": 2}}
    assert hall[4]["seats"] == 0
    page = ann.browser.get("/runs/1/rooms").text
    assert ("&lt;b&gt;" in page, "<b>" in page, "Unavailable" in page) == (True, False, True)
    door = ann.browser.get("/runs/1/doors?period=2&room=2").text
    assert ("<li>cat</li>" in door, "<li>bob</li>" in door) == (True, False)
    assert "2,period 2,Lab,BIO,cat," in ann.api("GET", "runs/1/doors.csv").text
    assert "exactly one room" in ann.api("GET", "runs/1/timetable.sln").json["error"]
