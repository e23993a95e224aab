"""What-ifs through the API, with the scheduler's and a worker's steps taken by hand."""

import re

import pytest
from sqlalchemy import func, select, update

from dashboard.actions.seasons.what_if_adoption import AnswerAdoption
from examplan.remote.what_ifs import print_what_if
from store.db.clock import read_clock
from store.db.tables import Run, WhatIf, WhatIfQuestion
from store.hours import Hours
from store.queue.turns import read_queue
from store.seasons import what_if_searches
from tests.seasons.office import PLACES
from worker.slice import SliceRunner

pytestmark = pytest.mark.searches


@pytest.fixture
def work(config, database):
    runner = SliceRunner(config, "worker", lambda: False)

    def work_through(what_if, rounds=99):
        for _ in range(rounds):
            for run in searches_of(database, what_if):
                runner.run(run.id, run.token)
            with database.transaction() as session:
                if what_if["id"] not in what_if_searches.due(session):
                    return
                what_if_searches.advance(session, what_if["id"])

    yield work_through
    runner.database.engine.dispose()


@pytest.fixture
def ask(work):
    def answered(season, *topics, **more):
        started = season.call("POST", "what-ifs", 201, iterations=50, topics=topics, **more)
        work(started)
        return season.api("GET", f"what-ifs/{started['id']}")

    return answered


def searches_of(database, what_if):
    with database.transaction() as session:
        return session.scalars(select(Run).where(Run.what_if_id == what_if["id"])).all()


def path_of(what_if, title):
    (number,) = (each["number"] for each in what_if["answers"] if each["title"] == title)
    return f"what-ifs/{what_if['id']}/answers/{number}"


def test_an_answer_is_adopted_with_its_timetable_and_undone(drafted, ask, database):
    drafted.place(pins=["ACCT1002"])
    tables, what_if = drafted.tables(), ask(drafted, "rooms")
    assert what_if["state"] == "finished"
    assert "Any one of these rooms is not needed" in what_if["summary"][1]
    assert not searches_of(database, what_if)
    path = path_of(what_if, "Without the room Hall")
    assert "Adopt this answer" in drafted.read(f"/{path}")
    found = {row["exam"]: int(row["period"]) for row in drafted.csv(f"{path}/timetable.csv")}
    assert found["ACCT1002"] == PLACES["ACCT1002"]
    assert drafted.api("POST", f"{path}/adopt", preview=True)["entry"] is None
    outcome = drafted.api("POST", f"{path}/adopt")
    assert (list(drafted.column("rooms", "seats")), drafted.periods()) == (["Lab"], found)
    assert drafted.call("GET", "grid")["pins"] == ["ACCT1002"]
    assert drafted.api("GET", f"what-ifs/{what_if['id']}")["outdated"]
    assert "data has changed since" in drafted.page("what-if")
    drafted.undo(outcome["entry"])
    drafted.undo(outcome["revision"])
    assert (drafted.tables(), drafted.periods()) == (tables, PLACES)


def test_adopting_is_refused_where_the_season_has_changed_too(drafted, ask):
    what_if = ask(drafted, "rooms")
    hall, lab = (
        f"{path_of(what_if, f'Without the room {room}')}/adopt" for room in ("Hall", "Lab")
    )
    drafted.set_room("Hall", seats=50)
    drafted.place(HIST3000=4)
    revision = drafted["revision"]
    assert "ann changed the seats of the room Hall" in drafted.api("POST", hall, 409)["error"]
    assert "The draft has changed" in drafted.api("POST", lab, 409)["error"]
    assert drafted["revision"] == revision
    drafted.api("POST", lab, timetable=False)
    assert (drafted.column("rooms", "seats"), drafted.periods()["HIST3000"]) == ({"Hall": "50"}, 4)


def test_a_change_that_has_no_timetable_can_be_adopted_without_one(drafted, ask):
    drafted.set_room("Lab", seats=1)
    path = path_of(ask(drafted, "rooms"), "Without the room Hall")
    drafted.api("POST", f"{path}/adopt", 409)
    drafted.api("POST", f"{path}/adopt", timetable=False)
    assert list(drafted.column("rooms", "seats")) == ["Lab"]


def test_an_own_scenario_is_tried_adopted_once_and_forgotten_when_deleted(season, ask, database):
    idle, scenario = season.branch(name="Idle"), season.branch(name="Same day")
    season.call("POST", "what-ifs", 400, scenarios=[idle.id])
    season.call("POST", "what-ifs", 400, scenarios=[season.id])
    scenario.add_rule("same day", "ACCT1002;BIOL2001")
    scenario.enrol("Latecomer", "HIST3000")
    what_if = ask(season)
    assert [each["title"] for each in what_if["answers"][1:]] == ["Same day"]
    assert what_if["answers"][1]["timetable"]["two_in_a_day"] == 1
    season.api("POST", f"{path_of(what_if, 'Same day')}/adopt")
    assert season.tables() == scenario.tables()
    assert scenario.call("POST", "adopt")["entry"] is None
    scenario.call("DELETE")
    assert len(season.api("GET", f"what-ifs/{what_if['id']}")["answers"]) == 1


def test_its_searches_are_hidden_take_one_turn_together_and_go_with_it(season, database, cat):
    runs = [run["id"] for run in season.api("GET", "runs")]
    what_if = season.call("POST", "what-ifs", time="1h", priority="low")
    season.call("POST", "what-ifs", 409)
    path, searches = f"what-ifs/{what_if['id']}", searches_of(database, what_if)
    assert len(searches) == 2
    assert [run["id"] for run in season.api("GET", "runs")] == runs
    season.api("GET", f"runs/{searches[0].id}", 404)
    with database.transaction() as session:
        queue = read_queue(session, Hours(), read_clock(session))
    (terms,) = {each.terms for each in queue.entries if each.id in {run.id for run in searches}}
    assert terms.priority == -1
    season.call("PUT", "members/cat", role="contact")
    season.seen_by(cat).api("GET", path, 404)
    season.api("POST", f"{path}/answers/2/adopt", 409)
    assert season.api("POST", f"{path}/cancel")["state"] == "cancelled"
    assert not searches_of(database, what_if)
    again = season.call("POST", "what-ifs")
    assert searches_of(database, again)
    season.call("DELETE")
    assert not searches_of(database, again)
    with database.transaction() as session:
        left = select(func.count()).where(
            WhatIfQuestion.what_if_id.in_((what_if["id"], again["id"]))
        )
        assert session.scalar(left) == 0


def test_a_search_that_the_deadline_cut_short_does_not_count(season, work, database):
    season.call("POST", "what-ifs", 400, time="2s")
    what_if = season.call("POST", "what-ifs", time="1h")
    with database.transaction() as session:
        session.execute(update(WhatIf).where(WhatIf.id == what_if["id"]).values(finish_by=1))
        own = update(Run).where(Run.what_if_id == what_if["id"])
        session.execute(own.values(state="finished", seconds=0.5, seconds_limit=0.5))
    work(what_if)
    ended = season.api("GET", f"what-ifs/{what_if['id']}")
    assert (ended["state"], ended["summary"]) == ("finished", ["Nothing was searched."])


def test_adopting_only_a_timetable_gives_its_entry_and_a_better_draft_is_kept(
    drafted, ask, monkeypatch
):
    what_if = ask(drafted, "rooms")
    for is_better, choice in ((True, "keep"), (False, "take")):
        monkeypatch.setattr(AnswerAdoption, "is_draft_better", is_better)
        page = drafted.read(f"/{path_of(what_if, 'Without the room Hall')}")
        assert re.findall(r'name="draft" value="(\w+)" checked', page) == [choice]
    drafted.undo(drafted.api("POST", f"what-ifs/{what_if['id']}/answers/1/adopt")["entry"])
    assert drafted.periods() == PLACES


def test_a_cancelled_one_is_not_said_to_be_done(season, capsys):
    what_if = season.call("POST", "what-ifs", time="1h")
    print_what_if(season.api("POST", f"what-ifs/{what_if['id']}/cancel"))
    assert capsys.readouterr().out.startswith(f"What-if {what_if['id']} is cancelled.\n")
