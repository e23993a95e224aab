"""Versions, drafts, mending and comparing, by the API and the pages."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from solver import Progress, Timetable
from store.db.tables import Run
from store.queue import slices
from tests.pages.conftest import as_file, finish
from tests.support.problems import ENROLMENTS, PERIODS
from worker.loaded_run import LoadedRun

pytestmark = pytest.mark.searches

TIMETABLE = "exam,period\nART,1\nBIO,3\nCHE,5"
CLASH = [{"exam": "ART", "period": 3}]


def with_a_version(person, enrolments=ENROLMENTS, **more):
    files = [as_file(text, f"{name}.csv") for name, text in {"periods": PERIODS, **more}.items()]
    person.api("POST", "instances", data={"files": [as_file(enrolments), *files]})
    return person.api("POST", "instances/1/timetables", data={"file": as_file(TIMETABLE)}).json


def search(database, run_id):
    job = LoadedRun.load(database, run_id)
    while not job.search.advance().done:
        pass
    with database.transaction() as session:
        slices.release(session, slices.claim(session, run_id, 0, "worker", 60), job.report(), b"")


def test_a_hand_made_timetable_is_shown_beside_the_draft(ann, database):
    with_a_version(ann)
    ann.api("POST", "runs", json={"instance": 1})
    finish(database, 1, Timetable((4, 0, 4)))
    ann.api("POST", "runs/1/keep")
    by_hand = "exam,date,start\nART,8 Jan 2027,09:00\nBIO,8 Jan 2027,2pm\nCHE,2027-01-11,09:00"
    location = ann.submit("/problems/1/timetables", file=as_file(by_hand)).location
    assert "3 exams moved; 3 students affected" in ann.browser.get(location).text
    theirs, ours = ann.api("GET", location[1:]).json
    assert [side["hardships"]["back_to_back"] for side in (theirs, ours)] == [2, 0]
    assert ours["changes"][0]["old_time"] == "Fri 8 Jan 09:00–12:00"
    refused = ann.submit("/problems/1/timetables", file=as_file("exam,period\nART,9"))
    assert (refused.status_code, "line 2: the period is" in refused.text) == (400, True)


def test_a_draft_is_previewed_and_saved_as_a_new_version(ann):
    with_a_version(ann)
    effect = ann.api("POST", "timetables/1/preview", json={"exam": "art"}).json[2]
    assert (effect["is_clean"], effect["clashes"]) == (
        False,
        [{"exam": "BIO", "students": ["ann", "cat"]}],
    )
    grid = ann.api("POST", "timetables/1/grid", json={"moves": CLASH}).json
    assert [period["taken"] for period in grid["periods"]] == [0, 0, 5, 0, 1]
    assert [exam["breaks_hard_rules"] for exam in grid["exams"]] == [True, True, False]
    saved = ann.api("POST", "timetables/1/edit", json={"moves": CLASH, "pins": ["ART"]}).json
    assert (saved["id"], saved["violations"], saved["cost"]) == (2, 2, effect["cost"])
    assert ann.api("GET", "timetables/2/grid").json == grid | {"pins": ["ART"]}
    assert ann.api("GET", "timetables/2/burdens").json["exams"][0]["clashes"] == 2
    assert ann.api("GET", "timetables/1").json["violations"] == 0
    bad = ann.api("POST", "timetables/2/edit", json={"moves": [{"exam": "ARTS", "period": 1}]})
    assert 'Move 1: exam "ARTS" is not in the problem' in bad.json["error"]


def test_of_edits_made_at_once_only_one_is_saved_unasked(ann, admin):
    with_a_version(ann)

    def edit(person, **more):
        return person.api("POST", "timetables/1/edit", json={"moves": CLASH, **more})

    with ThreadPoolExecutor(2) as threads:
        first, second = sorted(threads.map(edit, (ann, admin)), key=lambda each: each.status_code)
    assert (first.status_code, second.status_code) == (201, 409)
    assert f"{first.json['author']} has saved version 2" in second.json["error"]
    assert len(ann.api("GET", "timetables?instance=1").json) == 2
    assert edit(ann, branch=True).json["parent"] == 1
    ann.api("DELETE", "timetables/2")
    assert edit(ann).status_code == 201


def test_two_people_who_keep_a_run_get_one_version(ann, admin, database):
    ann.start_run()
    finish(database, 1, Timetable((0, 4, 0)))
    assert [each.api("POST", "runs/1/keep").json["id"] for each in (ann, admin)] == [1, 1]


@pytest.mark.parametrize(
    ("text", "exams", "students"),
    [
        ("ar t", ["ART"], []),
        ("science", ["BIO", "CHE"], []),
        ("BOB", ["BIO", "CHE"], ["bob"]),
        ("lab", ["CHE"], []),
    ],
)
def test_a_search_finds_exams_departments_students_and_rooms(ann, text, exams, students):
    with_a_version(
        ann, exams="exam,department\nBIO,Science\nCHE,Science", rooms="room,seats\nHall,9\nLab,1"
    )
    assert ann.api("POST", "timetables/1/search", json={"q": text}).json == {
        "exams": exams,
        "students": students,
    }
    own = ann.api("GET", "timetables/1/student?name=Bob").json
    assert [(each["start"], each["room"]) for each in own] == [("09:00", "Hall"), ("09:00", "Lab")]


def test_newer_enrolments_keep_the_other_tables_but_for_what_is_withdrawn(ann, database):
    rules = "rule,exams,students,value\napart,ART;BIO;CHE,,\nonly,CHE,,5\nnot,,bob,2"
    with_a_version(ann, exams="exam,title\nART,Drawing\nCHE,Acids", rules=rules)
    newer = "student,exam\nann,ART\nann,BIO\ncat,BIO\ncat,NEW"
    revision = ann.api("POST", "instances/1/revisions", data={"files": as_file(newer)}).json
    assert (revision["name"], revision["exams"], revision["periods"]) == ("term, revision 2", 3, 5)
    warnings = " ".join(revision["warnings"])
    assert "Dropped, for exams, students, rooms or periods that are gone: rule 2" in warnings
    assert [rule["exams"] for rule in ann.api("GET", "instances/2/rules").json["rules"]] == [
        "ART;BIO"
    ]
    ann.api("POST", "runs", json={"instance": 2, "origin": 1, "iterations": 2000})
    search(database, 1)
    assert ann.api("GET", "runs/1/grid").json["exams"][0]["title"] == "Drawing"
    _, mended = ann.api("GET", "compare?of=timetables/1&of=runs/1").json
    assert [(c["exam"], c["kind"]) for c in mended["changes"]] == [
        ("NEW", "new"),
        ("CHE", "withdrawn"),
    ]
    assert mended["students_to_tell"] == ["cat", "bob"]
    assert (
        "bob,CHE,withdrawn" in ann.api("GET", "compare/notices.csv?of=timetables/1&of=runs/1").text
    )
    assert ann.api("POST", "runs/1/copy", json={}).json["origin"] == 1


def test_a_few_enrolments_do_not_replace_them_all_unasked(ann):
    with_a_version(ann)
    late = "student,exam\nann,CHE"
    refused = ann.submit("/timetables/1/mend", files=as_file(late), time="1s")
    assert (refused.status_code, "would leave 1 of 6 enrolments" in refused.text) == (400, True)
    ann.submit("/timetables/1/mend", files=as_file(late), rows="add", time="soon")
    assert len(ann.api("GET", "instances").json) == 1
    ann.submit("/timetables/1/mend", files=as_file(late), rows="add", time="1s")
    assert ann.api("GET", "instances/2").json["enrolments"] == 7


def test_newer_rules_alone_keep_the_enrolments(ann, database):
    with_a_version(ann)
    ann.submit("/timetables/1/mend", files=as_file("rule,exams,value\nnot,ART,1"), time="1s")
    search(database, 1)
    assert "1 exam moved; 2 students affected" in ann.browser.get("/runs/1").text
    ann.api("POST", "publications", json={"timetable": 1, "anyway": True})
    assert "1 exam moved; 2 students must be told" in ann.browser.get("/runs/1").text


def test_a_mending_run_keeps_fewer_moves_before_a_lower_cost(ann, database):
    ann.start_run()
    score = LoadedRun.load(database, 1).scorer.score
    with database.transaction() as session:
        lease = slices.claim(session, 1, 0, "worker", 60)
        for periods, move_penalty in (((0, 4, 0), 2000), ((0, 1, 0), 1000), ((4, 0, 4), 2000)):
            best = Timetable(periods)
            news = slices.SliceUpdate(
                Progress(1, 1, 0, False), best, score(best), score(best), None, move_penalty
            )
            slices.report(session, lease, news)
        assert list(session.get_one(Run, 1).timetable["periods"]) == [0, 1, 0]


def test_rules_under_a_version_are_changed_in_a_copy(ann):
    with_a_version(ann)
    assert ann.api("POST", "instances/1/rules", json={"weights": {"wishes": 2}}).json["id"] == 2
    assert ann.api("GET", "instances/1/rules").json["weights"]["wishes"] == 1
