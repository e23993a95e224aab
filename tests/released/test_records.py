"""A release's database and its backup open whole under a real server, and work goes on in them."""

import re
from copy import deepcopy

import pytest
import requests

from benchmarks.local_server import wait_for
from solver import InputError
from tests.released.recorded import losses
from tests.released.server_answers import ask, event_uids, get, resumed_from, student_links, submit

pytestmark = pytest.mark.xdist_group("released records")

OTHER_CALENDARS_ID = re.compile(r"(runs/\d|timetables/[124])/timetable.ics\]\[\d+\]\[UID\]")
# Workbooks keep the old costs by a new weight of 0, new cross-listings are one paper, and the
# report counts an `early` wish as the score does.
MENDED = re.compile(
    r"room_overruns=0|same paper|\(early: |\[broken_rules\]\[0\]\[count\] was 8, and is 46"
)


def test_every_recorded_answer_holds(opened):
    answers = deepcopy(opened.answers)
    # The release lost S90, who has no enrolments in these problems, from their workbooks.
    for problem in (1, 3):
        students = answers["member"][f"/api/v1/instances/{problem}/problem.xlsx"]["students"]
        assert students.pop() == "S90|quiet|50%"
    # It gave each revision's events new ids. All now have those of the published version, 3.
    found = losses(opened.record["answers"], answers)
    assert [
        each for each in found if not (OTHER_CALENDARS_ID.search(each) or MENDED.search(each))
    ] == []


def test_a_family_of_revisions_is_one_season_and_its_fork_a_scenario(opened):
    api = opened.member
    first, late, dropped = (api.call("GET", f"instances/{n}") for n in (1, 2, 3))
    season = api.call("GET", f"seasons/{first['season']}")
    assert (season["name"], season["draft"], season["published"]) == ("Summer", 3, 3)
    assert {late["season"], dropped["season"]} == {season["id"]}
    assert (late["scenario"], [dropped["scenario"]]) == (None, season["scenarios"])

    def students(key):
        return {row["student"] for row in api.call("GET", f"seasons/{key}/tables/enrolments")}

    assert students(season["id"]) & {"S90", "S91"} == {"S90"}
    assert students(dropped["scenario"]) & {"S90", "S91"} == {"S91"}
    assert api.call("GET", f"seasons/{season['id']}/review")["changes"] == []
    # The administrator's private problem stays private.
    assert [each["shared"] for each in api.call("GET", "seasons")] == [True, False]


def test_student_links_and_event_uids_are_unchanged(opened):
    assert opened.links == opened.record["links"]
    assert opened.uids == opened.record["uids"]


def test_the_published_pages_open_without_signing_in(opened):
    publication = opened.record["answers"]["member"]["/api/v1/publications/1"]
    assert "GEO1" in get(opened.server, publication["url"]).text
    own = get(opened.server, opened.record["links"]["S90"]["page"]).text
    assert "GEO1" in own
    assert "LAW1" not in own


def test_a_password_still_signs_in(opened):
    with requests.Session() as browser:
        password = opened.record["passwords"]["member"]
        submit(browser, f"{opened.server.url}/sign-in", name="member", password=password)
        assert "member@example.org" in browser.get(f"{opened.server.url}/account").text


def test_paused_runs_go_on_from_their_checkpoints_and_finish(opened):
    server, api = opened.server, opened.member
    paused = {run["id"]: run for run in opened.record["answers"]["admin"]["/api/v1/runs"]}
    for key, expected in opened.record["resumed"].items():
        api.call("POST", f"runs/{key}/resume")
        run = api.wait_to_end(key)
        timetable = ask(server, f"/api/v1/runs/{key}/timetable.csv", api.token)
        assert losses(expected, run | {"timetable": timetable}) == []
        assert run["feasible"]
        assert run["cost"] <= paused[run["id"]]["cost"]

    # A search that started again would end the same way. Only the log tells them apart.
    expected = opened.record["resumed_from"]
    wait_for(lambda: len(resumed_from(server)) >= len(expected), seconds=10)
    assert resumed_from(server) == expected


def test_publishing_the_other_branch_keeps_links_and_uids(opened):
    server, api, record = opened.server, opened.member, opened.record
    try:
        with pytest.raises(InputError, match="3 students would lose an exam"):
            api.call("PATCH", "publications/1", json={"timetable": 4})
        api.call("PATCH", "publications/1", json={"timetable": 4, "anyway": True})
        links = student_links(server, api.token)
        assert losses(record["links"], links) == ["[S90] is gone"]
        assert ask(server, record["links"]["S90"]["calendar"]) == []
        assert links.keys() - record["links"].keys() == {"S91"}
        assert event_uids(server, {"S1": links["S1"]}) == {"S1": record["uids"]["S1"]}
    finally:
        api.call("PATCH", "publications/1", json={"timetable": 3, "anyway": True})


def test_a_new_revision_finds_what_was_kept_for_late_enrolments(opened):
    api, old = opened.member, opened.record["answers"]
    late = {"files": ("late.csv", (opened.release / "tables" / "late.csv").read_bytes())}
    revision = api.call("POST", "instances/1/revisions", files=late, data={"rows": "add"})["id"]
    assert revision > max(each["id"] for each in old["admin"]["/api/v1/instances"])
    # The release made problem 2 from the same file, with S90's group and GEO1's cross-listing.
    workbook = ask(opened.server, f"/api/v1/instances/{revision}/problem.xlsx", api.token)
    found = losses(old["member"]["/api/v1/instances/2/problem.xlsx"], workbook)
    assert [each for each in found if not MENDED.search(each)] == []
